#pragma once

// The screening of one line: its worst state in each step, among outages that bounds leave open.

#include <span>
#include <vector>

#include "network/outage_factors.hpp"
#include "network/screen.hpp"

namespace penstock::network {

/// Outage factors from this size up are kept for every line. On European grids that is one or two
/// in a hundred, and one bound on the rest clears nearly every line.
inline constexpr double large_share = 0.01;

struct WatchedLine {
  int line = 0;
  Series limit_mw;
  Series emergency_limit_mw;
  /// Largest first. One outage that the line does not feel stands, last, for all such.
  std::vector<OutageFactor> large{};
  bool has_small = false;
  std::vector<OutageFactor> small{};  ///< empty until they are needed
};

/// Intact flows, with bounds on what the lost lines carry.
struct Flows {
  Flows(const Grid& grid, std::vector<double> intact_mw, int step_count);
  const double* of(int line) const { return &mw[static_cast<std::size_t>(line) * steps]; }

  int steps;
  std::vector<double> mw;            ///< [line * steps + step]
  std::vector<double> peak_mw;       ///< by lost line, over the steps
  std::vector<double> lost_peak_mw;  ///< by step, over the lost lines
  double largest_lost_mw = 0;
};

class WorstStates {
 public:
  void start_intact(const WatchedLine& watched, const Flows& flows, double threshold_mw);
  /// The factors must live until `report`. Of equal states the earlier stays.
  void try_outages(int line, std::span<const OutageFactor> factors, bool are_largest_first,
                   const Flows& flows);
  /// False if no outage whose factor is at most this large can be worse.
  bool might_be_worse(int line, double most_share, const Flows& flows) const;
  void report(const WatchedLine& watched, const Flows& flows, double threshold_mw,
              std::vector<Overload>& found) const;

 private:
  /// The flow that an outage must move in order to be the worst state of a step.
  double room_mw(const double* flow, int t) const;

  std::vector<double> emergency_limit_mw_;
  std::vector<double> excess_mw_;           // at least the threshold
  std::vector<const OutageFactor*> cause_;  // null: intact
  double least_room_mw_ = 0;
};

}  // namespace penstock::network
