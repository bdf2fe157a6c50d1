#pragma once

#include <compare>
#include <span>
#include <vector>

namespace penstock::dual {

/// A running estimate of how the subgradient's entries jump together from round to round, kept only
/// between nearby steps.
class BandedMetric {
 public:
  /// A row's part in one step. A row over several steps has one in each, and they move as one.
  struct Entry {
    int step = 0;
    int row = 0;
    bool is_whole_row = true;
    auto operator<=>(const Entry&) const = default;
  };

  /// Entries must be in order. What is known of those that stay is kept.
  void arrange(std::vector<Entry> entries, int steps);
  const std::vector<Entry>& entries() const { return entries_; }
  /// The entries of a step are [first_of(step), first_of(step + 1)).
  int first_of(int step) const { return first_of_step_[step]; }

  /// Begins a round: what was observed before counts for less.
  void fade();
  /// Takes the jump, by entry, of something that moves independently of all else observed.
  void observe(std::span<const double> jump, double weight);
  /// Solves (estimate + diag(damping)) x = gradient, by row. Rows with no gradient stay at zero.
  /// The estimate's own diagonal counts `loading` times.
  std::vector<double> solve(std::span<const double> gradient, std::span<const double> damping,
                            double loading);
  /// Of all calls so far, in about nanoseconds.
  double work() const { return work_; }

 private:
  struct Band;
  class Equations;

  /// The entries from `entry` to this one are within its band.
  int band_end(int entry) const {
    return first_of_step_[std::min(entries_[entry].step + band_steps_, steps_)];
  }

  std::vector<Entry> entries_;
  std::vector<int> first_of_step_;
  int steps_ = 0;
  int band_steps_ = 0;
  int width_ = 0;
  double weight_ = 0;
  double work_ = 0;
  std::vector<double> band_;  ///< [entry][distance to a later entry]
  std::vector<double> factor_;
};

}  // namespace penstock::dual
