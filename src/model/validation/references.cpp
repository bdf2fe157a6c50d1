#include <array>
#include <set>

#include "model/name_index.hpp"
#include "model/names.hpp"
#include "model/rules.hpp"
#include "model/validation/whole_checks.hpp"

namespace penstock::model {
namespace {

class References {
 public:
  References(const Case& problem, Faults& faults)
      : case_(problem),
        faults_(faults),
        buses_(problem.buses),
        products_(problem.reserve_products) {
    for_each_resource_group(problem, [&]<typename Part>(const std::vector<Part>& parts) {
      resources_[static_cast<std::size_t>(Schema<Part>::kind)] = NameIndex(parts);
    });
  }

  void check_all() {
    for_each_named_group(case_, [this]<typename Part>(const std::vector<Part>& parts) {
      for (const Part& part : parts) {
        FieldChecks checks(faults_, {}, Schema<Part>::label, part.name);
        Schema<Part>::fields([&](const Field& field, auto member) {
          this->check(field, get(part, member), checks);
        });
      }
    });
    for (std::size_t k = 0; k < case_.future_cost.size(); ++k) {
      check_cut(case_.future_cost[k], k + 1);
    }
  }

 private:
  bool has_resource(ResourceKind kind, std::string_view name) const {
    return resources_.at(static_cast<std::size_t>(kind)).find(name) >= 0;
  }

  template <typename Value>
  void check(const Field& /*field*/, const Value& /*value*/, FieldChecks& /*checks*/) const {}

  void check(const Field& field, const std::string& name, FieldChecks& checks) const {
    // Without buses, a resource's bus is only a label.
    const bool needs_bus =
        field.names == Names::bus && (field.need == Need::required || !case_.buses.empty());
    if (needs_bus && name.empty()) {
      checks.fault("{} is missing, but must name one of the buses", field.key);
    } else if (needs_bus && buses_.find(name) < 0) {
      checks.fault("{} is {}, but no bus has that name", field.key, in_quotes(name));
    } else if (field.names == Names::reservoir && !has_resource(ResourceKind::reservoir, name)) {
      checks.fault("{} is {}, but no reservoir has that name", field.key, in_quotes(name));
    }
  }

  void check(const Field& field, const std::vector<ReserveOffer>& offers,
             FieldChecks& checks) const {
    std::set<int> seen;
    for (const ReserveOffer& offer : offers) {
      const int product = products_.find(offer.product);
      const char* fault = nullptr;
      if (product < 0) {
        fault = ", but no reserve product has that name";
      } else if (!seen.insert(product).second) {
        fault = " twice";
      } else if (field.key == "offline_reserves" &&
                 case_.reserve_products[product].direction == Direction::down) {
        fault = ", but a unit that is off can give only upward products";
      }
      if (fault != nullptr) {
        checks.fault("{} lists {}{}", field.key, in_quotes(offer.product), fault);
      }
    }
  }

  void check(const Field& field, const std::vector<ConstraintTerm>& terms,
             FieldChecks& checks) const {
    std::set<std::pair<ResourceKind, std::string_view>> seen;
    for (const ConstraintTerm& term : terms) {
      const bool is_known = has_resource(term.kind, term.resource);
      if (!is_known || !seen.emplace(term.kind, term.resource).second) {
        checks.fault("{} lists {} {}{}", field.key, name_of(term.kind), in_quotes(term.resource),
                     is_known ? " twice" : ", but none of that kind has that name");
      }
    }
  }

  void check_cut(const FutureCut& cut, std::size_t number) const {
    std::set<std::string_view> seen;
    for (const VolumeCost& term : cut.terms) {
      const bool is_known = has_resource(ResourceKind::reservoir, term.reservoir);
      if (!is_known || !seen.insert(term.reservoir).second) {
        faults_.add("future_cost, cut {}: per_volume lists {}{}", number, in_quotes(term.reservoir),
                    is_known ? " twice" : ", but no reservoir has that name");
      }
    }
  }

  const Case& case_;
  Faults& faults_;
  NameIndex buses_;
  NameIndex products_;
  std::array<NameIndex, static_cast<std::size_t>(ResourceKind::pump) + 1> resources_;
};

}  // namespace

void check_references(const Case& problem, Faults& faults) {
  References(problem, faults).check_all();
}

void check_rivers(const std::vector<Reservoir>& lakes, Faults& faults) {
  const auto downstream = downstream_indices(lakes);
  std::vector<bool> settled(lakes.size(), false);
  for (const int lake : upstream_first(downstream)) {
    settled[lake] = true;
  }
  for (std::size_t i = 0; i < lakes.size(); ++i) {
    if (downstream[i] < 0 && !lakes[i].downstream.empty()) {
      faults.add("{}: downstream is {}, but no reservoir has that name", subject(lakes[i]),
                 in_quotes(lakes[i].downstream));
    }
    std::string loop;
    for (std::size_t lake = i; !settled[lake]; lake = downstream[lake]) {
      settled[lake] = true;
      constexpr std::size_t longest = 400;
      if (loop.size() < longest) {
        loop += in_quotes(lakes[lake].name) + " -> ";
        loop += loop.size() < longest ? "" : "... -> ";
      }
    }
    if (!loop.empty()) {
      faults.add("{}: downstream makes the river loop: {}{}", subject(lakes[i]), loop,
                 in_quotes(lakes[i].name));
    }
  }
}

}  // namespace penstock::model
