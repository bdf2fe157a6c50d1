#include <algorithm>
#include <cmath>

#include "io/text/words.hpp"
#include "io/unit_commitment_jl/instance.hpp"
#include "model/buses.hpp"
#include "model/name_index.hpp"

namespace penstock::io::unit_commitment_jl {
namespace {

/// The section and its keys were renamed in version 0.5.
constexpr std::array line_sections{"Transmission lines", "Branches"};

void read_buses(JsonObject& root, Instance& instance) {
  root.require("Buses");
  for (const auto* value : root.named_objects("Buses")) {
    JsonObject bus(*value, instance.faults, "bus");
    if (!instance.buses.emplace(value->key(), std::ssize(instance.problem.buses)).second) {
      bus.reject("the name", "appears twice");
    }
    auto load = instance.series(bus, "Load (MW)");
    if (instance.problem.unserved_price && std::ranges::min(load.values()) < 0) {
      instance.departures.add("a negative load is never curtailed", bus.subject());
    }
    instance.problem.buses.push_back({std::string(value->key()), std::move(load)});
    for (const char* key :
         {"Load (MVAr)", "Minimum voltage (p.u.)", "Maximum voltage (p.u.)", "Bus type"}) {
      bus.find(key);
    }
    instance.finish(bus);
  }
}

double read_susceptance(JsonObject& line) {
  double susceptance = 0;
  double resistance = 0;
  double reactance = 0;
  line.read("Resistance (p.u.)", resistance);
  line.read("Reactance (ohms)", reactance);
  line.read("Reactance (p.u.)", reactance);
  if (line.read("Susceptance (S)", susceptance) || line.read("Susceptance (p.u.)", susceptance)) {
    return susceptance;
  }
  if (reactance == 0) {
    line.reject("Susceptance (S)", "or Reactance (p.u.) must be given, and not be 0");
    return 1;
  }
  return reactance / (resistance * resistance + reactance * reactance);
}

Series read_flow_limit(JsonObject& line, std::string_view in_mw, std::string_view in_mva,
                       const Instance& instance) {
  return instance.series(line, line.find(in_mw) != nullptr ? in_mw : in_mva, unlimited);
}

void read_line(const JsonValue& value, Instance& instance) {
  JsonObject object(value, instance.faults, "line");
  Line line{
      std::string(value.key()),
      instance.bus(object, "Source bus"),
      instance.bus(object, "Target bus"),
      read_susceptance(object),
      read_flow_limit(object, "Normal flow limit (MW)", "Normal flow limit (MVA)", instance),
      read_flow_limit(object, "Emergency flow limit (MW)", "Emergency flow limit (MVA)", instance),
      instance.penalty(object, "Flow limit penalty ($/MW)", 5000)};
  if (line.limit_mw == unlimited && line.emergency_limit_mw == unlimited) {
    line.overload_price.reset();
  }
  for (const char* key : {"Angle difference min (rad)", "Angle difference max (rad)"}) {
    if (double angle = 0; object.read(key, angle) && std::isfinite(angle)) {
      instance.unmodelled.add("limits on angles", object.subject());
    }
  }
  if (double shift = 0; object.read("Phase shift (rad)", shift) && shift != 0) {
    instance.passed_over.add("phase shifts, in the DC power flow", object.subject());
  }
  for (const char* key : {"Shunt conductance (p.u.)", "Shunt susceptance (p.u.)",
                          "Tap ratio (p.u.)", "Max number of parallel circuits"}) {
    object.find(key);
  }
  if (!instance.is_candidate(object)) {
    instance.problem.lines.push_back(std::move(line));
  }
  instance.finish(object);
}

std::vector<std::string_view> names_under(JsonObject& object,
                                          std::initializer_list<std::string_view> keys) {
  std::vector<std::string_view> names;
  for (const auto key : keys) {
    const auto* list = object.find(key);
    if (list != nullptr && !list->is_list()) {
      object.expected(key, *list, "a list of names");
    } else if (list != nullptr) {
      for (const auto& name : *list) {
        if (name.is_text()) {
          names.push_back(name.text());
        } else {
          object.reject(key, fmt::format("holds {}, which is no name", name.description()));
        }
      }
    }
  }
  return names;
}

bool names_a_line(JsonObject& root, std::string_view name) {
  return std::ranges::any_of(line_sections, [&](const char* key) {
    return root.find(key) != nullptr && root.find(key)->find(name) != nullptr;
  });
}

void read_contingencies(JsonObject& root, Instance& instance) {
  const model::NameIndex lines(instance.problem.lines);
  for (const auto* value : root.named_objects("Contingencies")) {
    JsonObject object(*value, instance.faults, "contingency");
    const auto lost = names_under(object, {"Affected lines", "Affected branches"});
    if (!names_under(object, {"Affected generators", "Affected units"}).empty()) {
      instance.unmodelled.add("losses of generators", object.subject());
    } else if (lost.size() > 1) {
      instance.unmodelled.add("losses of several lines at once", object.subject());
    } else if (const int line = lost.empty() ? -1 : lines.find(lost[0]); line >= 0) {
      instance.problem.lines[line].contingency = true;
    } else if (!lost.empty() && !instance.faults.is_full() && !names_a_line(root, lost[0])) {
      object.reject(
          object.find("Affected lines") != nullptr ? "Affected lines" : "Affected branches",
          fmt::format("holds {}, but no line has that name", model::in_quotes(lost[0])));
    }
    instance.finish(object);
  }
}

void read_interface(const JsonValue& value, JsonObject& root, const model::NameIndex& lines,
                    Instance& instance) {
  JsonObject object(value, instance.faults, "interface");
  grids::Interface interface {
    std::string(value.key()), {}, instance.series(object, "Net flow lower limit (MW)", -unlimited),
        instance.series(object, "Net flow upper limit (MW)", unlimited)
  };
  for (const char* key : {"Branches", "Lines"}) {
    const auto* weights = object.find(key);
    if (weights != nullptr && !weights->is_object() && !weights->is_empty_list()) {
      object.expected(key, *weights, "an object with a weight for each line");
    } else if (weights != nullptr) {
      for (const auto& weight : *weights) {
        if (!weight.is_number() || !std::isfinite(weight.number())) {
          object.inner(*weights, key).expected(model::in_quotes(weight.key()), weight, "a number");
        } else if (lines.find(weight.key()) >= 0) {
          interface.weights.emplace_back(weight.key(), weight.number());
        } else if (!instance.faults.is_full() && !names_a_line(root, weight.key())) {
          object.reject(key, fmt::format("holds {}, but no line has that name",
                                         model::in_quotes(weight.key())));
        }
      }
    }
  }
  const auto penalty = instance.penalty(object, "Flow limit penalty ($/MW)", 5000);
  interface.price = penalty ? std::optional((*penalty)[0]) : std::nullopt;
  if (penalty && !penalty->is_constant()) {
    instance.unmodelled.add("interfaces whose penalty changes", object.subject());
  } else if (!interface.weights.empty()) {
    instance.interfaces.push_back(std::move(interface));
  }
  instance.finish(object);
}

/// In the DC power flow a shunt is a load: its conductance at nominal voltage.
void read_shunt(const JsonValue& value, Instance& instance) {
  JsonObject object(value, instance.faults, "shunt device");
  const auto bus = instance.buses.find(instance.bus(object, "Bus"));
  const auto is_active = instance.flags(object, "Status");
  double conductance = 0;
  object.read("Conductance (p.u.)", conductance);
  object.find("Susceptance (p.u.)");
  instance.finish(object);
  if (conductance != 0 && bus != instance.buses.end()) {
    Series& demand = instance.problem.buses[bus->second].demand_mw;
    std::vector<double> with_shunt(instance.problem.hours);
    for (int t = 0; t < instance.problem.hours; ++t) {
      with_shunt[t] = demand[t] + (is_active[t] != false ? conductance * instance.base_mva : 0);
    }
    demand = std::move(with_shunt);
  }
}

}  // namespace

void read_network(JsonObject& root, bool with_grid, Instance& instance) {
  read_buses(root, instance);
  if (with_grid) {
    for (const char* key : line_sections) {
      for (const auto* value : root.named_objects(key)) {
        read_line(*value, instance);
      }
    }
    read_contingencies(root, instance);
    for (const auto* value : root.named_objects("Shunt devices")) {
      read_shunt(*value, instance);
    }
    const model::NameIndex lines(instance.problem.lines);
    for (const auto* value : root.named_objects("Interfaces")) {
      read_interface(*value, root, lines, instance);
    }
  } else {
    for (const char* key :
         {line_sections[0], line_sections[1], "Interfaces", "Shunt devices", "Contingencies"}) {
      for (const auto* value : root.named_objects(key)) {
        instance.left_out.add(lower_case(key), model::in_quotes(value->key()));
      }
    }
  }
  instance.problem.demand_mw = model::total_demand(instance.problem);
  if (instance.problem.lines.empty()) {
    instance.problem.buses.clear();  // it balances the system as a whole
  }
}

}  // namespace penstock::io::unit_commitment_jl
