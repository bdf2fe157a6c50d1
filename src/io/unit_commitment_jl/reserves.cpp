#include <algorithm>

#include "io/text/words.hpp"
#include "io/unit_commitment_jl/instance.hpp"
#include "model/limits.hpp"
#include "model/name_index.hpp"

namespace penstock::io::unit_commitment_jl {
namespace {

struct NamedReserve {
  std::string name;
  ReserveProduct product;
  bool is_spinning = true;
  std::string parent_name{};
  int parent = -1;  // whose amount this reserve counts towards
};

std::vector<NamedReserve> read_named_reserves(JsonObject& root, Instance& instance) {
  std::vector<NamedReserve> reserves;
  for (const auto* value : root.named_objects("Reserves")) {
    JsonObject object(*value, instance.faults, "reserve");
    const std::string name(value->key());
    std::string type;
    const bool has_type = object.read_required("Type", type);
    NamedReserve reserve{name,
                         {name, Direction::up, instance.series(object, "Amount (MW)"),
                          instance.penalty(object, "Shortfall penalty ($/MW)", -1)},
                         lower_case(type) == "spinning"};
    object.read("Parent", reserve.parent_name);
    if (!instance.reserves.try_emplace(name).second) {
      object.reject("the name", "appears twice");
    } else if (is_one_of(lower_case(type), {"spinning", "non-spinning"})) {
      reserves.push_back(std::move(reserve));
    } else if (lower_case(type).ends_with("flexiramp")) {
      instance.passed_over.add("flexiramp reserves, in the default formulation", object.subject());
    } else if (has_type) {
      object.expected("Type", *object.find("Type"), "Spinning, Non-spinning or Flexiramp");
    }
    instance.finish(object);
  }
  return reserves;
}

void link_parents(std::vector<NamedReserve>& reserves, Instance& instance) {
  const model::NameIndex index(reserves);
  for (int child = 0; child < std::ssize(reserves); ++child) {
    auto& reserve = reserves[child];
    const auto subject = "reserve " + model::in_quotes(reserve.name);
    const int parent = index.find(reserve.parent_name);
    int ancestor = parent;
    while (ancestor >= 0 && ancestor != child) {
      ancestor = reserves[ancestor].parent;
    }
    if (reserve.parent_name.empty()) {
      continue;
    }
    if (parent < 0 || ancestor == child) {
      instance.faults.add("{}: Parent is {}, which {}", subject,
                          model::in_quotes(reserve.parent_name),
                          parent < 0 ? "names no reserve" : "leads back to this reserve");
    } else if (reserve.product.shortfall_price || !reserve.is_spinning) {
      instance.unmodelled.add("parents of reserves that are priced or not spinning", subject);
    } else {
      reserve.parent = parent;
    }
  }
}

/// A MW counts towards one product only here. So a parent asks for what its children leave of its
/// amount, and whoever may serve a child may serve the parent. Returns the two parts together.
std::vector<double> net_of_children(std::vector<NamedReserve>& reserves, int parent, int steps) {
  std::vector<double> total(steps);
  bool has_children = false;
  for (int child = 0; child < std::ssize(reserves); ++child) {
    if (reserves[child].parent == parent) {
      has_children = true;
      std::ranges::transform(total, net_of_children(reserves, child, steps), total.begin(),
                             std::plus());
    }
  }
  Series& amount = reserves[parent].product.amount_mw;
  std::vector<double> rest(steps);
  for (int t = 0; t < steps; ++t) {
    rest[t] = std::max(0.0, amount[t] - total[t]);
    total[t] += rest[t];
  }
  if (has_children) {
    amount = std::move(rest);
  }
  return total;
}

void add_products(std::vector<NamedReserve> reserves, Instance& instance) {
  for (int k = 0; k < std::ssize(reserves); ++k) {
    if (reserves[k].parent < 0) {
      net_of_children(reserves, k, instance.problem.hours);
    }
  }
  for (const auto& reserve : reserves) {
    instance.problem.reserve_products.push_back(reserve.product);
    auto& eligibility = instance.reserves[reserve.name];
    (reserve.is_spinning ? eligibility.online_products : eligibility.offline_products)
        .push_back(reserve.name);
    for (int above = reserve.parent; above >= 0; above = reserves[above].parent) {
      eligibility.online_products.push_back(reserves[above].name);
    }
  }
}

void read_unnamed_reserves(JsonObject reserves, Instance& instance) {
  instance.problem.reserve_mw = instance.series(reserves, "Spinning (MW)", 0.0);
  for (const char* key : {"Up-flexiramp (MW)", "Down-flexiramp (MW)"}) {
    if (!is_zero(instance.series(reserves, key, 0.0))) {
      instance.passed_over.add("flexiramp reserves, in the default formulation", key);
    }
  }
  instance.finish(reserves);
}

void offer(std::vector<ReserveOffer>& offers, const std::vector<std::string>& products, double mw) {
  for (const auto& product : products) {
    if (mw > 0 && std::ranges::count(offers, product, &ReserveOffer::product) == 0) {
      offers.push_back({product, mw});
    }
  }
}

}  // namespace

void read_reserves(JsonObject& root, Instance& instance) {
  const auto* section = root.find("Reserves");
  const bool is_old = section != nullptr && section->is_object() && section->size() > 0 &&
                      !(*section->begin()).is_object();
  instance.has_named_reserves =
      !is_old && (instance.version > std::pair(0.0, 0.0) || section != nullptr);
  if (is_old) {
    read_unnamed_reserves(root.inner(*section, "Reserves"), instance);
    return;
  }
  auto reserves = read_named_reserves(root, instance);
  if (reserves.size() > model::limits::reserve_products) {
    root.reject("Reserves", fmt::format("has {} products, beyond the limit of {}", reserves.size(),
                                        model::limits::reserve_products));
    return;
  }
  link_parents(reserves, instance);
  instance.problem.reserve_shortfall_price.reset();
  if (reserves.size() == 1 && reserves[0].is_spinning) {
    instance.reserves[reserves[0].name].is_system_reserve = true;
    instance.problem.reserve_mw = reserves[0].product.amount_mw;
    instance.problem.reserve_shortfall_price = reserves[0].product.shortfall_price;
  } else {
    add_products(std::move(reserves), instance);
  }
}

void read_eligibility(JsonObject& object, Instance& instance, ThermalUnit& unit) {
  constexpr std::string_view key = "Reserve eligibility";
  const auto provides = instance.flags(object, "Provides spinning reserves?");
  const auto* names = object.find(key);
  double offline_mw = 0;
  object.read("Non-spinning reserve capacity (MW)", offline_mw);
  object.find("Provides flexible capacity?");
  if (!instance.has_named_reserves) {
    const auto hours_without = std::ranges::count(provides, std::optional(false));
    unit.provides_reserve = hours_without == 0;
    if (hours_without > 0 && hours_without < instance.problem.hours) {
      instance.unmodelled.add("reserve offers in some hours only", object.subject());
    }
    return;
  }
  unit.provides_reserve = false;
  if (names != nullptr && !names->is_list()) {
    object.expected(key, *names, "a list of names of reserves");
  }
  if (names == nullptr || !names->is_list()) {
    return;
  }
  for (const auto& name : *names) {
    const auto found = instance.reserves.find(name.text());
    if (found == instance.reserves.end()) {
      object.reject(key, fmt::format("holds {}, which names no reserve", name.description()));
      continue;
    }
    const Eligibility& eligibility = found->second;
    unit.provides_reserve = unit.provides_reserve || eligibility.is_system_reserve;
    offer(unit.reserve_offers, eligibility.online_products,
          std::ranges::max(unit.maximum_mw.values()));
    offer(unit.offline_reserves, eligibility.offline_products, offline_mw);
  }
  const double offered_mw = offline_mw * static_cast<double>(unit.offline_reserves.size());
  if (offered_mw > 0 && (offered_mw > std::ranges::min(unit.maximum_mw.values()) ||
                         !unit.must_not_run_periods.empty())) {
    instance.departures.add(
        "non-spinning reserve is at most a unit's maximum, and none while it is held off",
        object.subject());
  }
}

}  // namespace penstock::io::unit_commitment_jl
