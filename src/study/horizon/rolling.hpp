#pragma once

// A long case solved window by window, each starting from the state that the last one left.

#include <optional>
#include <vector>

#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::study {

class RollingHorizon {
 public:
  /// `whole` must be valid. Each window keeps `kept_hours`, and sees `look_ahead_hours` more.
  /// Both end with the case.
  RollingHorizon(Case whole, int kept_hours, int look_ahead_hours);

  const Case& whole() const { return whole_; }
  bool is_finished() const { return done_hours_ == whole_.hours; }

  Case next_window() const;
  /// The last window's multipliers, fitted to the next one; nothing for the first.
  std::optional<Prices> warm_start() const;
  /// Keeps the first hours of `result`, which must hold a schedule for `window`, the next window.
  void keep(const Case& window, const Result& result);

  /// Once finished: the kept hours as one schedule, if that passes the audit of the whole case.
  /// It has no lower bound.
  Result stitched() const;

 private:
  int next_end() const;
  void carry_thermal(Case& window) const;
  void carry_hydro(Case& window) const;
  void carry_water(Case& window) const;

  Case whole_;
  int kept_hours_;
  int look_ahead_hours_;
  int done_hours_ = 0;
  Schedule schedule_;  // of the hours done
  Prices multipliers_;
  Prices marginal_prices_;
  double seconds_ = 0;
  // What the last window left behind.
  Prices last_multipliers_;
  std::vector<bool> stop_was_planned_;
  std::vector<double> levels_mwh_;
  std::vector<double> volumes_;
};

/// What the first `hours` of a schedule cost.
double cost_of_first_hours(const Case& problem, const Schedule& schedule, int hours);

}  // namespace penstock::study
