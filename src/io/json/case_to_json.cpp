#include <algorithm>
#include <map>

#include "io/json/case_json.hpp"
#include "io/json/json_writer.hpp"
#include "model/buses.hpp"
#include "model/fields.hpp"
#include "model/format_version.hpp"
#include "model/names.hpp"

namespace penstock::io {
namespace {

/// The entries gathered by a key, with keys and entries in the order in which they first appear.
template <typename Entry, typename KeyOf>
std::vector<std::vector<const Entry*>> gathered(const std::vector<const Entry*>& entries,
                                                KeyOf key_of) {
  std::vector<std::vector<const Entry*>> heaps;
  std::map<std::string_view, std::size_t> places;
  for (const Entry* entry : entries) {
    const auto [place, is_new] = places.try_emplace(key_of(*entry), heaps.size());
    (is_new ? heaps.emplace_back() : heaps[place->second]).push_back(entry);
  }
  return heaps;
}

template <typename Entry>
std::vector<const Entry*> addresses(const std::vector<Entry>& entries) {
  std::vector<const Entry*> all;
  for (const Entry& entry : entries) {
    all.push_back(&entry);
  }
  return all;
}

class CaseWriter {
 public:
  std::string write(const Case& problem) {
    json_.begin_object();
    json_.key("format_version").number(model::format_version(problem));
    write_fields(problem);
    model::for_each_named_group(problem, [this](const auto& parts) { this->write_group(parts); });
    write_contingencies(problem.lines);
    json_.end_object();
    return json_.finish();
  }

 private:
  template <typename Part>
  void write_group(const std::vector<Part>& parts) {
    if (parts.empty() && !std::is_same_v<Part, ThermalUnit>) {
      return;
    }
    json_.key(model::Schema<Part>::group).begin_object();
    for (const auto& part : parts) {
      json_.key(part.name);
      put(part);
    }
    json_.end_object();
  }

  void write_contingencies(const std::vector<Line>& lines) {
    const auto count = std::ranges::count(lines, true, &Line::contingency);
    if (count == 0) {
      return;
    }
    json_.key("contingencies");
    if (count == std::ssize(lines)) {
      json_.text("all");
      return;
    }
    json_.begin_list();
    for (const Line& line : lines) {
      if (line.contingency) {
        json_.text(line.name);
      }
    }
    json_.end_list();
  }

  template <typename Part>
  auto field_writer(const Part& part) {
    return [this, &part](const model::Field& field, auto member) {
      static const Part defaults{};
      if (field.need != model::Need::optional ||
          model::get(part, member) != model::get(defaults, member)) {
        this->write_field(part, member, field);
      }
    };
  }

  template <typename Part>
  void write_fields(const Part& part) {
    model::Schema<Part>::fields(field_writer(part));
  }

  template <typename Part, typename Member>
  void write_field(const Part& part, Member member, const model::Field& field) {
    json_.key(field.key);
    put(model::get(part, member));
  }

  /// pglib-uc's own flags are 0 or 1.
  template <typename Part>
  void write_field(const Part& part, bool Part::*member, const model::Field& field) {
    if (field.need == model::Need::optional) {
      json_.key(field.key).flag(part.*member);
    } else {
      json_.key(field.key).number(part.*member ? 1 : 0);
    }
  }

  /// Outages are one list of the case.
  void write_field(const Line& /*line*/, bool Line::* /*contingency*/, const model::Field&) {}

  void write_field(const Case& problem, std::vector<double> Case::*demand,
                   const model::Field& field) {
    if (problem.buses.empty() || problem.*demand != model::total_demand(problem)) {
      json_.key(field.key).numbers(problem.*demand);
    }
  }

  void write_field(const HydroUnit& unit, std::vector<double> HydroUnit::*energy,
                   const model::Field& field) {
    if (unit.period_hours == 0 && unit.period_fraction == 0 && (unit.*energy).size() == 1) {
      json_.key(field.key).number((unit.*energy).front());
    } else {
      json_.key(field.key).numbers(unit.*energy);
    }
  }

  void write_field(const Constraint& constraint, double Constraint::*period,
                   const model::Field& field) {
    if (constraint.*period == unlimited) {
      json_.key(field.key).text("horizon");
    } else {
      json_.key(field.key).number(constraint.*period);
    }
  }

  void write_field(const Scenario& scenario, std::vector<Variation> Scenario::*variations,
                   const model::Field& /*field*/) {
    const auto group_of = [](const Variation& change) -> std::string_view { return change.group; };
    const auto name_of = [](const Variation& change) -> std::string_view { return change.name; };
    for (const auto& group : gathered(addresses(scenario.*variations), group_of)) {
      if (group[0]->group.empty()) {
        write_variations(group);
        continue;
      }
      json_.key(group[0]->group).begin_object();
      for (const auto& part : gathered(group, name_of)) {
        json_.key(part[0]->name).begin_object();
        write_variations(part);
        json_.end_object();
      }
      json_.end_object();
    }
  }

  void write_variations(const std::vector<const Variation*>& variations) {
    for (const Variation* variation : variations) {
      json_.key(variation->key);
      put(variation->values);
    }
  }

  void put(double number) { json_.number(number); }
  void put(int number) { json_.number(number); }
  void put(const std::string& text) { json_.text(text); }
  void put(Rules rules) { json_.text(model::name_of(rules)); }
  void put(Direction direction) { json_.text(model::name_of(direction)); }
  void put(const Period& period) { json_.numbers(std::vector{period.first, period.last}); }
  void put(const std::vector<ReserveOffer>& offers) { put_named_numbers(offers); }
  void put(const std::vector<VolumeCost>& costs) { put_named_numbers(costs); }

  void put(const Series& series) {
    if (series.is_constant()) {
      json_.number(series[0]);
    } else {
      json_.numbers(series.values());
    }
  }

  void put(const std::vector<ConstraintTerm>& terms) {
    const auto kind_of = [](const ConstraintTerm& term) { return model::name_of(term.kind); };
    json_.begin_object();
    for (const auto& group : gathered(addresses(terms), kind_of)) {
      json_.key(kind_of(*group[0])).begin_object();
      for (const ConstraintTerm* term : group) {
        json_.key(term->resource).begin_object();
        model::Schema<ConstraintTerm>::weights(field_writer(*term));
        json_.end_object();
      }
      json_.end_object();
    }
    json_.end_object();
  }

  template <typename Value>
  void put(const std::optional<Value>& value) {
    put(value.value_or(Value{}));
  }

  template <typename Entry>
  void put(const std::vector<Entry>& entries) {
    json_.begin_list();
    for (const auto& entry : entries) {
      put(entry);
    }
    json_.end_list();
  }

  template <typename Part>
  void put(const Part& part) {
    json_.begin_object();
    write_fields(part);
    json_.end_object();
  }

  template <typename Entry>
  void put_named_numbers(const std::vector<Entry>& entries) {
    json_.begin_object();
    for (const auto& [name, number] : entries) {
      json_.key(name).number(number);
    }
    json_.end_object();
  }

  JsonWriter json_;
};

}  // namespace

std::string case_to_json(const Case& problem) { return CaseWriter().write(problem); }

}  // namespace penstock::io
