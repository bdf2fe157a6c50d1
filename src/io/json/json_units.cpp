#include "io/json/json_units.hpp"

#include <algorithm>
#include <cmath>

#include "model/limits.hpp"
#include "model/names.hpp"
#include "model/shorthands.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

/// Keeps the worst error made in replacing quadratic fuel curves, to state it once.
class QuadraticErrors {
 public:
  void add(const std::string& unit, double dollars_per_hour);
  void tell(const ReadOptions& options) const;

 private:
  int count_ = 0;
  double largest_ = 0;
  std::string unit_;
};

void QuadraticErrors::add(const std::string& unit, double dollars_per_hour) {
  count_ += dollars_per_hour > 0 ? 1 : 0;
  if (dollars_per_hour > largest_) {
    largest_ = dollars_per_hour;
    unit_ = unit;
  }
}

void QuadraticErrors::tell(const ReadOptions& options) const {
  if (count_ > 0) {
    options.note(fmt::format(
        "{} quadratic fuel curve(s) became piecewise linear; the largest error is {:.3g} $/h, for "
        "thermal unit {}",
        count_, largest_, model::in_quotes(unit_)));
  }
}

/// An object of two numbers, such as {"mw": 10, "cost": 250}.
bool read_pair(JsonObject& parent, std::string_view key, const JsonValue& value,
               std::string_view x_key, double& x, std::string_view y_key, double& y) {
  if (!value.is_object()) {
    return parent.reject(key, fmt::format(R"(holds {}, but must hold objects with "{}" and "{}")",
                                          value.description(), x_key, y_key));
  }
  const auto* x_value = value.find(x_key);
  const auto* y_value = value.find(y_key);
  if (value.size() == 2 && x_value && x_value->is_number() && y_value && y_value->is_number()) {
    x = x_value->number();
    y = y_value->number();
    return true;  // most of a large file is such pairs, so the sound ones take a short cut
  }
  auto pair = parent.inner(value, key);
  const bool has_x = pair.read_required(x_key, x);
  const bool has_y = pair.read_required(y_key, y);
  pair.finish();
  return has_x && has_y;
}

bool read_element(JsonObject& unit, std::string_view key, const JsonValue& value, CostPoint& to) {
  return read_pair(unit, key, value, "mw", to.mw, "cost", to.cost);
}

bool read_element(JsonObject& unit, std::string_view key, const JsonValue& value,
                  TurbinePoint& to) {
  return read_pair(unit, key, value, "flow", to.flow, "mw", to.mw);
}

bool read_element(JsonObject& unit, std::string_view key, const JsonValue& value, StartupCost& to) {
  double lag = 0;
  if (!read_pair(unit, key, value, "lag", lag, "cost", to.cost)) {
    return false;
  }
  if (!(lag >= 0 && lag <= model::limits::duration_hours)) {
    return unit.reject(key, fmt::format("has the lag {}, but lags must be from 0 to {}", lag,
                                        model::limits::duration_hours));
  }
  to.lag = static_cast<int>(std::ceil(lag));  // hours off are whole, so this changes no cost
  return true;
}

bool read_element(JsonObject& unit, std::string_view key, const JsonValue& value, Period& to) {
  if (!value.is_list() || value.size() != 2) {
    return unit.reject(key, "must be a list of pairs of hours: [[first, last], ...]");
  }
  return unit.convert(key, *value.begin(), to.first) &&
         unit.convert(key, *++value.begin(), to.last);
}

template <typename Target>
void read_value(JsonObject& object, std::string_view key, const JsonValue& value, Target& target) {
  object.convert(key, value, target);
}

template <typename Element>
requires std::is_class_v<Element>
void read_value(JsonObject& object, std::string_view key, const JsonValue& value,
                std::vector<Element>& target) {
  if (!value.is_list()) {
    object.expected(key, value, "a list");
    return;
  }
  target.reserve(value.size());
  for (const auto& element : value) {
    if (!read_element(object, key, element, target.emplace_back())) {
      target.clear();
      return;
    }
  }
}

void read_value(JsonObject& object, std::string_view key, const JsonValue& value, Rules& rules) {
  if (value.text() == "pglib" || value.text() == "nepool") {
    rules = model::parse_rules(value.text());
  } else {
    object.expected(key, value, R"("pglib" or "nepool")");
  }
}

/// Reads every field but those that the caller reads in its own way.
template <typename Part>
void read_fields(JsonObject& object, Part& part,
                 std::initializer_list<std::string_view> except = {}) {
  model::Schema<Part>::fields([&](const model::Field& field, auto member) {
    if (std::ranges::find(except, field.key) != except.end()) {
      return;
    }
    const bool required = field.need == model::Need::required;
    if (const auto* value = required ? object.require(field.key) : object.find(field.key)) {
      read_value(object, field.key, *value, part.*member);
    }
  });
}

/// Reads the object under `key`, if there is one, with `expand`. `table` is the key it replaces.
template <typename Expand>
void read_shorthand(JsonObject& unit, std::string_view key, std::string_view table, bool is_set,
                    Expand expand) {
  const auto* value = unit.find(key);
  if (value == nullptr) {
    return;
  }
  if (is_set || unit.find(table) != nullptr) {
    unit.reject(key, fmt::format("is a second form of {}; give only one", table));
  } else if (!value->is_object()) {
    unit.expected(key, *value, "an object");
  } else {
    auto parameters = unit.inner(*value, key);
    try {
      expand(parameters);
    } catch (const InputError& error) {
      unit.reject(key, fmt::format("is wrong: {}", error.what()));
    }
    parameters.finish();
  }
}

std::optional<double> parameter(JsonObject& parameters, std::string_view key) {
  std::optional<double> value;
  parameters.read_required(key, value);
  return value;
}

void read_startup_shorthands(JsonObject& object, ThermalUnit& unit) {
  read_shorthand(object, "startup_linear", "startup", false, [&](JsonObject& line) {
    const auto hot = parameter(line, "hot_cost");
    const auto cold = parameter(line, "cold_cost");
    const auto cold_hours = parameter(line, "cold_hours");
    double hot_hours = 0;
    line.read("hot_hours", hot_hours);
    if (hot && cold && cold_hours) {
      unit.startup = model::linear_startup(*hot, hot_hours, *cold, *cold_hours);
    }
  });
  const bool is_set = !unit.startup.empty();
  read_shorthand(object, "startup_exponential", "startup", is_set, [&](JsonObject& curve) {
    const auto fixed = parameter(curve, "fixed_cost");
    const auto cooling = parameter(curve, "cooling_cost");
    const auto time_constant = parameter(curve, "time_constant");
    if (fixed && cooling && time_constant) {
      unit.startup = model::exponential_startup(*fixed, *cooling, *time_constant);
    }
  });
}

void read_quadratic(JsonObject& object, ThermalUnit& unit, QuadraticErrors& errors) {
  unit.production = {{}};  // a stand-in, so that a wrong formula is not also a missing table
  read_shorthand(object, "quadratic_production", "piecewise_production", false, [&](auto& terms) {
    model::Quadratic curve;
    std::optional<int> segments;
    terms.read_required("constant", curve.constant);
    terms.read_required("linear", curve.linear);
    terms.read_required("quadratic", curve.quadratic);
    terms.read("segments", segments);
    if (!unit.minimum_mw.values().empty() && !unit.maximum_mw.values().empty()) {
      auto chords = model::chords_of(curve, std::ranges::min(unit.minimum_mw.values()),
                                     std::ranges::max(unit.maximum_mw.values()), segments);
      unit.production = std::move(chords.points);
      errors.add(unit.name, chords.largest_error);
    }
  });
}

void read_unit(JsonObject& object, ThermalUnit& unit, QuadraticErrors& errors) {
  if (object.find("quadratic_production") != nullptr) {
    read_fields(object, unit, {"piecewise_production"});
    read_quadratic(object, unit, errors);
  } else {
    read_fields(object, unit);
  }
  read_startup_shorthands(object, unit);
  if (unit.initially_on) {
    object.require("time_up_t0");
    object.require("power_output_t0");
  } else if (const auto* state = object.find("unit_on_t0"); state && !state->is_text()) {
    object.require("time_down_t0");
  }
}

void read_unit(JsonObject& object, HydroUnit& unit, QuadraticErrors& /*errors*/) {
  constexpr int default_period_hours = 24;
  unit.period_hours = default_period_hours;
  read_fields(object, unit, {"energy"});
  Series energy;
  object.read_required("energy", energy);
  unit.energy_mwh = energy.values();
  if (energy.is_constant()) {
    unit.period_hours = 0;
  } else if (unit.period_hours == 0) {
    object.reject("energy_period", "is 0, but must be at least 1");
  }
}

template <typename Unit>
void read_unit(JsonObject& object, Unit& unit, QuadraticErrors& /*errors*/) {
  read_fields(object, unit);
}

template <typename Unit>
void read_group(JsonObject& root, ReadingFaults& faults, QuadraticErrors& errors,
                std::vector<Unit>& units) {
  const auto values = root.named_objects(model::Schema<Unit>::group);
  units.reserve(units.size() + values.size());
  for (const auto* value : values) {
    JsonObject object(*value, faults, model::Schema<Unit>::label);
    auto& unit = units.emplace_back();
    unit.name = value->key();
    object.find("name");  // pglib-uc repeats the key here
    read_unit(object, unit, errors);
    object.finish();
  }
}

}  // namespace

void read_case_fields(JsonObject& root, bool from_tables, Case& problem) {
  if (from_tables) {
    read_fields(root, problem, {"time_periods", "demand"});
    root.read("time_periods", problem.hours);
    root.read("demand", problem.demand_mw);
  } else {
    read_fields(root, problem);
  }
}

void read_units(JsonObject& root, ReadingFaults& faults, const ReadOptions& options,
                Case& problem) {
  QuadraticErrors errors;
  model::for_each_group(problem, [&](auto& units) { read_group(root, faults, errors, units); });
  if (faults.empty()) {
    errors.tell(options);
  }
}

}  // namespace penstock::io
