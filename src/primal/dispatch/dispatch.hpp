#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "lp/simplex.hpp"
#include "penstock/result.hpp"
#include "primal/dispatch/held_water.hpp"
#include "primal/dispatch/operating_range.hpp"
#include "resources/water_lp.hpp"

namespace penstock::primal {

/// The cheapest way to run a given commitment, fuel and water together, as one LP that follows the
/// commitment as it changes. It relaxes what is not convex (hydro minimums, storage modes, concave
/// corners of fuel curves); `complete` settles those. Imbalance is allowed, at a price.
class Dispatch {
 public:
  /// A column that moves one hour's supply and is not a thermal unit's.
  struct Flexible {
    int column = 0;
    double mw = 1;  ///< for each unit of the column
    bool takes_reserve = false;
    bool uses_water = false;
  };
  /// A schedule that keeps every rule, with the duals of its dispatch.
  struct Completed {
    Schedule schedule;
    Prices prices;
    HourlyTable hydro_water_values;
    HourlyTable reservoir_water_values;
    std::int64_t work = 0;
  };

  /// Begins with every unit off, and imbalance at its full price.
  explicit Dispatch(const System& system, HeldWater held = {});

  /// The commitment must be one that the unit can run.
  void commit(int unit, OnOff on);
  void commit_first(const Commitment& commitment);
  /// Shortens the first solve, by first letting each resource answer to prices near the right ones.
  void start_from(const Prices& prices);
  /// Lets imbalance be bought and sold at `margin` either side of the given prices, which thus
  /// keeps the dispatch's own prices that near them.
  void price_imbalance(const Prices& centre, double margin);
  /// A margin at which imbalance is almost never worth having.
  static double full_margin(const System& system) { return 100 * system.dearest_price; }

  /// False if the cost is above `cutoff`; then undo the trial.
  bool solve(double cutoff = lp::infinity) { return lp_.solve(cutoff) == lp::Outcome::optimal; }
  void begin_trial();
  void keep_trial();
  void undo_trial();

  const System& system() const { return *system_; }
  const Commitment& commitment() const { return commitment_; }
  const lp::Simplex& lp() const { return lp_; }
  double cost() const { return lp_.objective(); }  ///< start-ups and imbalance included
  double cost_without_imbalance() const;
  std::int64_t work() const { return lp_.work(); }
  Prices prices() const;
  double output_mw(int unit, int hour) const;
  /// What one more MW of rise into the hour would save; negative for a fall.
  double ramp_price(int unit, int hour) const;
  const std::vector<Flexible>& flexible(int hour) const { return flexible_[hour]; }
  /// The output of everything but thermal units, imbalance included.
  double other_output_mw(int hour) const;
  /// The reserve of everything but thermal units, imbalance included.
  double other_reserve_mw(int hour) const;
  double shortage_mw(int hour) const;  ///< negative for a surplus
  double reserve_shortage_mw(int hour) const;
  double total_imbalance_mw() const;

  /// The LP's own answer, which may break the rules that it relaxes.
  Completed read_out() const;
  /// Nothing if imbalance remains, or no way was found to keep the rules that the LP relaxes.
  std::optional<Completed> complete() const;

 private:
  /// A unit's output in one hour is its knee plus a column below it and a column above it, which
  /// differ in what they do to reserve. Columns and the ramp row are made when first needed.
  struct Slot {
    int below = -1;
    int above = -1;
    int ramp_row = -1;
    double knee_mw = 0;
  };
  struct Cell {
    bool on = false;
    double low_mw = 0;
    double knee_mw = 0;
    double high_mw = 0;
    double reserve_mw = 0;       ///< at the knee
    double next_reserve_mw = 0;  ///< what it adds to the next hour's
    bool operator==(const Cell&) const = default;
  };
  enum Imbalance { short_supply, surplus, supply_for_reserve, reserve_for_supply };
  class Completion;

  static Cell cell_of(const ThermalModel& unit, OnOff on, int hour);
  void add_offers();
  void hold(const std::vector<double>& mw, const Series& capacity_mw);
  void add_hydro();
  void add_water();
  void add_imbalance();
  void replace_cell(int unit, int hour, const Cell& old_cell, const Cell& cell);
  int add_output_column(int unit, int hour, bool below_knee);
  int ramp_row(int unit, int hour);
  void bound_ramp(int unit, int hour);
  void read_offers(Schedule& schedule) const;
  void read_water(Completed& completed) const;

  const System* system_;
  std::shared_ptr<const HeldWater> held_;
  lp::Simplex lp_;
  Commitment commitment_;
  std::vector<std::vector<Slot>> slots_;  ///< empty for a unit that has never been on
  std::vector<int> envelope_curves_;      ///< by model
  std::vector<std::vector<Flexible>> flexible_;
  std::vector<double> held_mw_;
  std::vector<double> water_reserve_mw_;  ///< with every free column at zero
  std::vector<std::vector<int>> offer_columns_;
  std::vector<std::vector<int>> hydro_columns_;
  std::vector<std::vector<int>> budget_rows_;
  std::vector<resources::StorageBlock> storage_;
  std::vector<resources::ReservoirBlock> reservoirs_;
  std::vector<std::array<int, 4>> imbalance_;

  bool in_trial_ = false;
  std::vector<Change> earlier_commitments_;
  std::vector<std::pair<std::pair<int, int>, double>> earlier_knees_;
};

}  // namespace penstock::primal
