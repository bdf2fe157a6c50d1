// Lines and transformers.

#include <algorithm>
#include <numbers>
#include <numeric>

#include "io/pypsa/import.hpp"
#include "io/pypsa/standard_types.hpp"
#include "model/name_index.hpp"

namespace penstock::io::pypsa {
namespace {

struct Branch {
  Component component;
  std::string name;
  double nominal_mw = 0;
  double reactance = 0;  ///< per unit of 1 MVA; in a DC network, the resistance
  double shift_degrees = 0;
  bool is_direct_current = false;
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
  const bool is_direct = bus && bus->text("carrier", "AC") != "AC";
  return {line,
          line.name(),
          line.capacity("s_nom"),
          (is_direct ? ohms.resistance : ohms.reactance) / (kv * kv),
          0,
          is_direct};
}

Branch from_transformer(const Component& transformer, Components& types) {
  Branch branch{transformer, "transformer " + transformer.name(), transformer.capacity("s_nom"),
                transformer.number("x", 0), transformer.steady("phase_shift", 0)};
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
    tap_ratio =
        1 + (transformer.number("tap_position", 0) - type.neutral_tap) * type.tap_percent / 100;
  }
  branch.reactance *= branch.nominal_mw > 0 ? tap_ratio / branch.nominal_mw : 0;
  if (transformer.number("phase_shift_min", 0) < transformer.number("phase_shift_max", 0)) {
    transformer.refuse("phase_shift_max", "a phase shift that is chosen");
  }
  return branch;
}

Series limit_of(const Branch& branch, int steps) {
  const Series thermal = share_of(branch.nominal_mw, branch.component.series("s_max_pu", 1), steps);
  const double degrees =
      branch.is_direct_current ? unlimited : branch.component.number("v_ang_max", unlimited);
  if (degrees < unlimited && branch.shift_degrees != 0) {
    branch.component.refuse("v_ang_max", "a limit on the angle across a phase shift");
  }
  const double by_angle = degrees * std::numbers::pi / 180 / std::abs(branch.reactance);
  return by_step(steps, [&](int t) { return std::fmin(thermal[t], by_angle); });
}

/// Joins buses, and keeps the phase shift between any two that are joined.
class Loops {
 public:
  explicit Loops(std::size_t buses) : parent_(buses), shift_(buses) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  /// The shift around the loop that the branch closes, if it closes one.
  std::optional<double> join(int from, int to, double shift) {
    const int first = root_of(from);
    const int second = root_of(to);
    const double around = shift_[from] + shift - shift_[to];
    if (first == second) {
      return around;
    }
    parent_[second] = first;
    shift_[second] = around;
    return std::nullopt;
  }

 private:
  int root_of(int bus) {
    std::vector<int> path;
    for (; parent_[bus] != bus; bus = parent_[bus]) {
      path.push_back(bus);
    }
    for (std::size_t k = path.size(); k-- > 0;) {
      shift_[path[k]] += shift_[parent_[path[k]]];
      parent_[path[k]] = bus;
    }
    return bus;
  }

  std::vector<int> parent_;
  std::vector<double> shift_;  ///< from its parent
};

/// Outside loops, neither a reactance nor a shift changes any flow. The branches that have no
/// reactance or a shift come last, so that one of them closes any loop that it lies in.
void check_loops(std::vector<Branch> branches, const Case& problem) {
  std::ranges::stable_sort(branches, {}, [](const Branch& branch) {
    return std::pair(branch.reactance == 0, branch.shift_degrees != 0);
  });
  const model::NameIndex buses(problem.buses);
  Loops loops(problem.buses.size());
  for (const Branch& branch : branches) {
    const int from = buses.find(branch.component.text("bus0"));
    const int to = buses.find(branch.component.text("bus1"));
    const auto around =
        from < 0 || to < 0 ? std::nullopt : loops.join(from, to, branch.shift_degrees);
    if (around && branch.reactance == 0) {
      branch.component.fault(branch.is_direct_current ? "r" : "x",
                             "is 0 in a loop, which leaves its flow unsettled");
    } else if (around && std::abs(*around) > 1e-9) {
      branch.component.refuse("phase_shift", "a phase shift that drives a flow around a loop");
    }
  }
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
    branches.push_back(from_transformer(transformer, transformer_types));
  }
  double largest_reactance = 0;
  for (const Branch& branch : branches) {
    largest_reactance = std::max(largest_reactance, std::abs(branch.reactance));
  }
  for (const Branch& branch : branches) {
    Line& line = import.problem.lines.emplace_back();
    line.name = branch.name;
    line.from = import.bus_of(branch.component, "bus0");
    line.to = import.bus_of(branch.component, "bus1");
    line.susceptance = 1 / (branch.reactance != 0   ? branch.reactance
                            : largest_reactance > 0 ? largest_reactance
                                                    : 1);
    line.limit_mw = limit_of(branch, import.problem.hours);
  }
  check_loops(std::move(branches), import.problem);
}

}  // namespace penstock::io::pypsa
