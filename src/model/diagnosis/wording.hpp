#pragma once

// Proofs are found on the case in steps, and told in the user's own units.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "model/faults.hpp"

namespace penstock::model {

/// An amount for a message, to the precision of the audit: 12.5, not 12.499999999.
std::string amount(double value);

/// Steps count from 0 here, and from 1 in the words.
class Wording {
 public:
  explicit Wording(double step_hours) : step_hours_(step_hours) {}

  double step_hours() const { return step_hours_; }
  std::string_view step() const { return step_hours_ == 1 ? "hour" : "step"; }
  /// "hour 3"
  std::string at(int step) const { return span(step, step + 1); }
  /// "hours 3-7", for [begin, end).
  std::string span(int begin, int end) const;
  /// The first few runs, such as "hours 3-5, 9".
  std::string listed(const std::vector<int>& steps) const;
  /// A number of steps as hours; or MW or a flow, summed over steps, as MWh or a volume.
  std::string in_hours(double per_step) const { return amount(per_step * step_hours_); }

 private:
  double step_hours_;
};

/// The proofs against one scenario.
class Proofs : public Faults {
 public:
  Proofs(int steps, Wording wording) : say(wording), steps_(steps) {}

  /// Adds the steps in which `excess_mw` is positive, with the detail of the worst. True if any.
  bool report(std::string_view what, const std::function<double(int)>& excess_mw,
              const std::function<std::string(int)>& detail);

  Wording say;

 private:
  int steps_;
};

}  // namespace penstock::model
