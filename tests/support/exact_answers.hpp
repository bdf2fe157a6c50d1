#pragma once

// Each resource's least cost less earnings at given prices, by enumeration and an LP. Written from
// docs/model.md, and sharing nothing with the solver. A resource without a schedule gives infinity.

#include <cstdint>
#include <map>
#include <vector>

#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::test {

class ExactThermal {
 public:
  ExactThermal(ThermalUnit unit, Rules rules, Prices prices);

  /// With the best outputs for this commitment.
  double value_of(const std::vector<std::uint8_t>& on);
  double least_value();

 private:
  double end_cap(int hour, double limit, double ramp) const;
  double switching_cost(const std::vector<std::uint8_t>& on) const;
  double run_value(int begin, int end);
  double run_value(int begin, const std::vector<int>& regions) const;

  ThermalUnit unit_;
  Rules rules_;
  Prices prices_;
  int hours_;
  std::vector<std::vector<CostPoint>> regions_;  ///< the curve, cut at its concave corners
  std::map<std::pair<int, int>, double> known_runs_;
};

/// Every commitment over these hours.
std::vector<std::vector<std::uint8_t>> all_commitments(int hours);

double exact_hydro(const HydroUnit& unit, const Prices& prices);
double exact_storage(const StorageUnit& unit, const Prices& prices);
double exact_river(const std::vector<Reservoir>& lakes, const Prices& prices);

}  // namespace penstock::test
