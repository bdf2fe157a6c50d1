#pragma once

// The audit's own solution of the DC power flow equations.

#include <array>
#include <memory>
#include <vector>

namespace penstock::model::flows {

/// A line, by the indices of its buses.
struct Branch {
  int from = 0;
  int to = 0;
  double susceptance = 0;
};

/// Right-hand sides that are solved at once. Eight fill a cache line, and those of 10,000 buses
/// still fit a core's own cache.
inline constexpr int lanes = 8;
using Lanes = std::array<double, lanes>;

/// The factors of the susceptance matrix, with the first bus of each island at angle zero.
class Angles {
 public:
  Angles(const std::vector<int>& island_of_bus, const std::vector<Branch>& branches);
  ~Angles();

  /// True if the injections do not settle the angles. Nothing may then be solved.
  bool is_singular() const;
  /// Where a bus stands in the vectors that `solve` takes.
  int place(int bus) const { return place_[bus]; }
  /// Turns injections into angles. Many threads may do so at once.
  void solve(std::vector<Lanes>& values) const;

 private:
  struct Factors;
  std::unique_ptr<Factors> factors_;
  std::vector<int> place_;
  std::vector<int> references_;  // as places
};

}  // namespace penstock::model::flows
