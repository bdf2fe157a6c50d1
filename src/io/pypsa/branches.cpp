// Lines and transformers.

#include <algorithm>
#include <numbers>

#include "io/grids/loops.hpp"
#include "io/pypsa/import.hpp"
#include "io/pypsa/standard_types.hpp"
#include "model/name_index.hpp"
#include "network/topology.hpp"

namespace penstock::io::pypsa {
namespace {

struct Branch {
  Component component;
  std::string name;
  double nominal_mw = 0;
  double reactance = 0;  ///< per unit of 1 MVA
  double resistance = 0;
  double shift_degrees = 0;
  bool is_direct_current = false;

  /// What its flow is weighed by around a loop.
  double impedance() const { return is_direct_current ? resistance : reactance; }
};

/// The network's own type of that name, or else the standard one.
template <typename Type>
Type type_of(const Component& branch, Components& own_types, std::optional<Type> standard,
             Type (*read)(const Component&)) {
  const std::string name = branch.text("type");
  if (const auto own = own_types.find(name)) {
    return read(*own);
  }
  if (!standard) {
    branch.fault("type", fmt::format("is {}, which is neither a standard type nor the network's",
                                     model::in_quotes(name)));
  }
  return standard.value_or(Type{});
}

LineType read_line_type(const Component& type) {
  return {type.number("r_per_length", 0), type.number("x_per_length", 0)};
}

TransformerType read_transformer_type(const Component& type) {
  return {type.number("s_nom", 0),       type.number("vsc", 0),      type.number("vscr", 0),
          type.number("phase_shift", 0), type.number("tap_step", 0), type.number("tap_neutral", 0)};
}

Branch from_line(const Component& line, Components& types, Import& import) {
  LineType ohms{line.number("r", 0), line.number("x", 0)};
  if (!line.text("type").empty()) {
    const LineType per_km =
        type_of(line, types, standard_line_type(line.text("type")), read_line_type);
    const double km = line.number("length", 0) / line.number("num_parallel", 1);
    ohms = {per_km.resistance * km, per_km.reactance * km};
  }
  const auto bus = import.buses.find(line.text("bus0"));
  const double kv = bus ? bus->number("v_nom", 1) : 1;
  return {line, line.name(), line.capacity("s_nom"), ohms.reactance / (kv * kv),
          ohms.resistance / (kv * kv)};
}

Branch from_transformer(const Component& transformer, Components& types, Import& import) {
  Branch branch{transformer,
                "transformer " + transformer.name(),
                transformer.capacity("s_nom"),
                transformer.number("x", 0),
                transformer.number("r", 0),
                transformer.steady("phase_shift", 0)};
  double tap_ratio = transformer.number("tap_ratio", 1);
  if (!transformer.text("type").empty()) {
    const TransformerType type =
        type_of(transformer, types, standard_transformer_type(transformer.text("type")),
                read_transformer_type);
    branch.nominal_mw = type.rating_mva;
    branch.shift_degrees = type.shift_degrees;
    branch.reactance =
        std::sqrt(std::pow(type.short_circuit_percent, 2) - std::pow(type.real_percent, 2)) / 100 /
        transformer.number("num_parallel", 1);
    branch.resistance = type.real_percent / 100 / transformer.number("num_parallel", 1);
    tap_ratio =
        1 + (transformer.number("tap_position", 0) - type.neutral_tap) * type.tap_percent / 100;
  }
  branch.reactance *= tap_ratio / branch.nominal_mw;
  branch.resistance *= tap_ratio / branch.nominal_mw;
  if (branch.shift_degrees != 0 &&
      import.keeps_rule_before({1, 3, 0}, "phase shifts move no flow")) {
    branch.shift_degrees = 0;
  }
  if (transformer.number("phase_shift_min", 0) < transformer.number("phase_shift_max", 0)) {
    transformer.refuse("phase_shift_max", "a phase shift that is chosen");
  }
  return branch;
}

Series thermal_limit_of(const Branch& branch, int steps) {
  return share_of(branch.nominal_mw, branch.component.series("s_max_pu", 1), steps);
}

Series limit_of(const Branch& branch, Import& import) {
  const int steps = import.problem.hours;
  Series thermal = thermal_limit_of(branch, steps);
  const double degrees =
      branch.is_direct_current ? unlimited : branch.component.number("v_ang_max", unlimited);
  if (degrees == unlimited || import.keeps_rule_before({1, 4, 0}, "v_ang_max limits nothing")) {
    return thermal;
  }
  if (branch.shift_degrees != 0) {
    branch.component.refuse("v_ang_max", "a limit on the angle across a phase shift");
  }
  const double by_angle = degrees * std::numbers::pi / 180 / std::abs(branch.reactance);
  return by_step(steps, [&](int t) { return std::fmin(thermal[t], by_angle); });
}

/// Empty if an end is no bus, or both ends are one.
std::vector<network::Ends> ends_of(const std::vector<Branch>& branches, Import& import) {
  const model::NameIndex buses(import.problem.buses);
  std::vector<network::Ends> ends;
  for (const Branch& branch : branches) {
    const int from = buses.find(import.bus_of(branch.component, "bus0"));
    const int to = buses.find(import.bus_of(branch.component, "bus1"));
    if (from >= 0 && from == to) {
      branch.component.fault("bus0", "and bus1 must be two buses");
    } else if (from >= 0 && to >= 0) {
      ends.push_back({from, to});
    }
  }
  return ends.size() == branches.size() ? ends : std::vector<network::Ends>();
}

/// A sub-network has the carrier of its first bus, and any but AC goes by resistances.
void settle_carriers(std::vector<Branch>& branches, Import& import) {
  const std::vector<network::Ends> ends = ends_of(branches, import);
  const auto topology = network::topology_of(static_cast<int>(import.problem.buses.size()), ends);
  const bool keeps_blanks =
      !import.saved.has_defaults_for_blanks() && import.saved.column("buses", "carrier").size() > 0;
  for (std::size_t k = 0; k < ends.size(); ++k) {
    const int first = topology.reference_of_island[topology.island_of_bus[ends[k].from]];
    const auto bus = import.buses.find(import.problem.buses[first].name);
    branches[k].is_direct_current = bus && bus->text("carrier", keeps_blanks ? "" : "AC") != "AC";
  }
}

/// Outside loops, neither an impedance nor a shift changes any flow. The branches that have no
/// impedance or a shift come last, so that one of them closes any loop that it lies in.
void check_loops(std::vector<Branch> branches, Import& import) {
  std::ranges::stable_sort(branches, {}, [](const Branch& branch) {
    return std::pair(branch.impedance() == 0, branch.shift_degrees != 0);
  });
  const std::vector<network::Ends> ends = ends_of(branches, import);
  grids::Loops loops(import.problem.buses.size());
  for (std::size_t k = 0; k < ends.size(); ++k) {
    const Branch& branch = branches[k];
    const auto around = loops.join(ends[k].from, ends[k].to, branch.shift_degrees);
    if (around && branch.impedance() == 0) {
      branch.component.fault(branch.is_direct_current ? "r" : "x",
                             "is 0 in a loop with branches that have one, which Penstock does not "
                             "model; make its two buses one");
    } else if (around && std::abs(*around) > 1e-9) {
      branch.component.refuse("phase_shift", "a phase shift that drives a flow around a loop");
    }
  }
}

/// Where no branch of a mesh has an impedance, no law ties their flows. Returns the other branches.
std::vector<Branch> without_free_meshes(const std::vector<Branch>& branches, Import& import) {
  const auto topology = network::topology_of(static_cast<int>(import.problem.buses.size()),
                                             ends_of(branches, import));
  std::set<int> tied;
  for (std::size_t k = 0; k < branches.size(); ++k) {
    if (branches[k].impedance() != 0 || branches[k].shift_degrees != 0) {
      tied.insert(topology.mesh_of_line[k]);
    }
  }
  std::vector<Branch> others;
  for (std::size_t k = 0; k < branches.size(); ++k) {
    const Branch& branch = branches[k];
    if (topology.is_bridge[k] || tied.contains(topology.mesh_of_line[k])) {
      others.push_back(branch);
    } else {
      const Series limit = limit_of(branch, import);
      import.problem.links.push_back({"branch " + branch.name, branch.component.text("bus0"),
                                      branch.component.text("bus1"), limit, limit});
    }
  }
  if (others.size() < branches.size()) {
    import.options.note(fmt::format(
        "{} branch(es) lie in loops without any impedance, so their flows are chosen freely, as "
        "links; a sub-network goes by r unless its first bus has the carrier AC",
        branches.size() - others.size()));
  }
  return others;
}

}  // namespace

void add_lines_and_transformers(Import& import) {
  Components lines = import.list("lines", "Line");
  Components line_types = import.list("line_types", "LineType");
  Components transformers = import.list("transformers", "Transformer");
  Components transformer_types = import.list("transformer_types", "TransformerType");
  std::vector<Branch> branches;
  for (const Component& line : lines.active()) {
    branches.push_back(from_line(line, line_types, import));
  }
  for (const Component& transformer : transformers.active()) {
    branches.push_back(from_transformer(transformer, transformer_types, import));
  }
  if (ends_of(branches, import).empty()) {
    return;
  }
  settle_carriers(branches, import);
  // One that is not built, with no circuit or no rating, carries nothing and ties no angles.
  std::erase_if(branches, [](const Branch& branch) { return !std::isfinite(branch.impedance()); });
  branches = without_free_meshes(branches, import);
  double largest_impedance = 0;
  for (const Branch& branch : branches) {
    largest_impedance = std::max(largest_impedance, std::abs(branch.impedance()));
  }
  for (const Branch& branch : branches) {
    Line& line = import.problem.lines.emplace_back();
    line.name = branch.name;
    line.from = branch.component.text("bus0");
    line.to = branch.component.text("bus1");
    line.susceptance = 1 / (branch.impedance() != 0 ? branch.impedance()
                            : largest_impedance > 0 ? largest_impedance
                                                    : 1);
    line.limit_mw = limit_of(branch, import);
    if (import.options.all_outages) {
      line.emergency_limit_mw = thermal_limit_of(branch, import.problem.hours);
    }
  }
  check_loops(std::move(branches), import);
}

}  // namespace penstock::io::pypsa
