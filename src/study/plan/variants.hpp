#pragma once

// The scenarios, lists, grids and samples of a plan, combined.

#include <cstddef>
#include <string>
#include <vector>

#include "study/plan/plan.hpp"
#include "study/store/summary.hpp"

namespace penstock::study {

/// One way to change a case.
struct Variant {
  std::vector<std::string> labels;  ///< such as "dry" and "demand=1.05"; none for the base
  std::vector<ParameterValue> parameters;
  std::vector<Change> changes;
};

/// Holds the choices along each axis of a plan, and combines them when asked.
class Variants {
 public:
  /// `candidates` has, for each of the plan's variations, the units that its outages choose from.
  /// Throws InputError if there are more than `most_members`.
  Variants(const Plan& plan, const std::vector<std::vector<std::string>>& candidates);

  const std::vector<std::string>& parameter_names() const { return names_; }
  std::size_t size() const { return count_; }
  /// The first is the base, which changes nothing.
  Variant operator[](std::size_t index) const;

 private:
  struct Setting {
    std::size_t parameter = 0;
    ParameterValue value;
  };
  struct Choice {
    std::string label;
    std::vector<Setting> settings;
    std::vector<Change> changes;
  };
  using Axis = std::vector<Choice>;

  std::size_t add_parameter(const std::string& name, ParameterValue base);
  void add_scenarios(const Plan& plan);
  void add_list(const Parameter& variation, const std::vector<std::string>& candidates);
  void add_samples(const Plan& plan, const std::vector<std::vector<std::string>>& candidates);
  void cross_axes();

  std::vector<std::string> names_;
  std::vector<ParameterValue> base_;
  std::vector<Axis> axes_;
  std::size_t count_ = 1;
  std::size_t unchanged_ = 0;  // the combination that is the base again; past the end if none is
};

}  // namespace penstock::study
