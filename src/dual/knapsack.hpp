#pragma once

// What rows ask of the commitment alone, once everything else gives all that it can.

#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "dual/tally.hpp"

namespace penstock::dual {

/// What one model's units can give in an hour, and how often the mixture has them do so.
struct Item {
  static constexpr double least_waver = 0.03;  ///< of a unit

  std::array<double, 4> most_mw{};  ///< by place
  std::array<double, 4> units{};
  double copies = 0;
  bool counted_on = false;  ///< the cut measures it from a middle hour rather than from off

  double reference_mw() const { return counted_on ? most_mw[0] : 0; }
  double units_on() const { return units[0] + units[1] + units[2] + units[3]; }
  bool wavers() const { return std::abs(units_on() - std::round(units_on())) > least_waver; }
};

/// The items together give at least `need_mw` in every schedule, less any shortfall.
struct Knapsack {
  std::vector<Item> items;
  double need_mw = 0;
};

/// The knapsacks of one hour. It refers to the pool and the tally.
class Knapsacks {
 public:
  Knapsacks(const couplings::Pool& pool, const Tally& tally, int hour);

  /// Of demand and upward reserve together, or of that reserve alone.
  Knapsack capacity(bool reserve_only) const;
  /// Of the row's lower limit if `side` is 1, and of its upper limit if -1. Nothing for a row that
  /// spans hours, or weighs room or levels.
  std::optional<Knapsack> of_row(const couplings::Row& row, double side) const;

 private:
  Knapsack with(double need_mw, const auto& most_mw) const;

  const resources::System& system_;
  int hour_;
  std::vector<Item> items_;
};

}  // namespace penstock::dual
