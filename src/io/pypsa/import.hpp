#pragma once

// A network on its way to being a case. docs/pypsa.md gives the meaning of each attribute.

#include <algorithm>
#include <array>
#include <set>

#include "io/case_file.hpp"
#include "io/pypsa/components.hpp"

namespace penstock::io::pypsa {

/// What a generator or store has become, for the constraints that weigh it.
struct Placed {
  Component component;
  ResourceKind kind;
  std::vector<std::string> names;  ///< several for the modules of a generator
  double sign = 1;                 ///< MW of its output for each unit of PyPSA's `p`
};

using Version = std::array<int, 3>;

struct Import {
  Import(const SavedNetwork& network, const ReadOptions& read_options);

  Components list(const std::string& name, const std::string& label) {
    return {saved, name, label, problem.hours, faults};
  }
  double step_hours() const { return problem.step_minutes / 60; }
  /// A price as the objective weighs it.
  Series weighed(const Series& price) const {
    return by_step(problem.hours, [&](int t) { return price[t] * cost_weight[t]; });
  }
  /// The name in an attribute such as bus0.
  std::string bus_of(const Component& component, const std::string& attribute);
  /// An attribute such as p_set, with NaN where it fixes nothing. It binds from `since` on.
  Series set_point(const Component& component, const std::string& attribute, Version since = {});
  /// True if an earlier PyPSA wrote the file. The user is then told of `old_rule`.
  bool keeps_rule_before(Version changed, std::string_view old_rule);

  const SavedNetwork& saved;
  const ReadOptions& options;
  model::Faults faults;
  Version version;
  std::set<std::string> old_rules;
  /// The snapshots' weights, each over the hours of a step.
  Series cost_weight = 1.0;
  Series store_weight = 1.0;
  Series generator_weight = 1.0;
  Case problem;
  Components buses;
};

/// A share of a capacity, by step. None of an infinite capacity is none.
Series share_of(double capacity, const Series& share, int steps);
/// Narrows limits to a set point, in the steps that have one. They may cross.
void hold_at(const Series& set_point, int steps, Series& low, Series& high);

/// True if it is a number in any step.
bool is_ever_set(const Series& set_point);
inline double largest(const Series& series) { return std::ranges::max(series.values()); }
inline double smallest(const Series& series) { return std::ranges::min(series.values()); }

/// `most_taken_mw` is more than the network can take in any step.
std::vector<Placed> add_generators(Components& generators, double most_taken_mw, Import& import);
/// Storage units, then stores. Returns those that are not cyclic.
std::vector<Placed> add_storage(Components& storage_units, Components& stores, Import& import);
void add_lines_and_transformers(Import& import);
void add_links(Import& import);
void add_constraints(const std::vector<Placed>& generators, const std::vector<Placed>& stores,
                     Import& import);

}  // namespace penstock::io::pypsa
