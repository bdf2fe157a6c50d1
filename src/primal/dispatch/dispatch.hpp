#pragma once

#include <array>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "lp/simplex.hpp"
#include "penstock/result.hpp"
#include "primal/dispatch/coupled_lp.hpp"
#include "primal/dispatch/holding.hpp"
#include "primal/dispatch/operating_range.hpp"
#include "resources/offers/schedule.hpp"

namespace penstock::primal {

/// The cheapest way to run a given commitment, fuel and water together, as one LP that follows the
/// commitment as it changes. It relaxes what is not convex (resources' discrete decisions, concave
/// corners of fuel curves); `complete` settles those. Imbalance is allowed, at a price.
class Dispatch {
 public:
  using Flexible = resources::Flexible;

  /// A schedule that keeps every rule, with the duals of its dispatch.
  struct Completed : resources::Operation {
    Prices prices;
    ShadowPrices shadow_prices{};
    std::vector<resources::Plan> plans{};
    std::int64_t work = 0;
    double cost = 0;  ///< as the LP has it
  };

  /// One hour of an offer that is rare.
  struct RareOffer {
    int offer = 0;
    int hour = 0;
  };

  /// Begins with every unit off, and imbalance at its full price.
  explicit Dispatch(const System& system, Held held = {});
  /// The same with the rows of a pool that has not grown, which dispatches can share.
  explicit Dispatch(std::shared_ptr<const couplings::Pool> pool, Held held = {});

  /// The commitment must be one that the unit can run.
  void commit(int unit, OnOff on);
  void commit_first(const Commitment& commitment);
  /// Shortens the first solve, by first letting each resource answer to prices near the right ones.
  void start_from(const RowPrices& prices);
  /// Lets imbalance be bought and sold at `margin` either side of the given prices, which thus
  /// keeps the dispatch's own prices that near them.
  void price_imbalance(const RowPrices& centre, double margin) {
    coupled_.price_imbalance(centre, margin);
  }
  /// A margin at which imbalance is almost never worth having.
  static double full_margin(const System& system) { return 100 * system.dearest_price; }

  /// For a trial. False if the cost is above `cutoff`, or the LP failed; then undo the trial.
  [[nodiscard]] bool solve(double cutoff = lp::infinity) {
    return simplex().solve(cutoff) == lp::Outcome::optimal;
  }
  /// Solves outside a trial. If the LP fails even from fresh factors, the dispatch is unsound.
  void reoptimise();
  /// Solves, and adds the rows that the answer breaks and the rare offers that it wants, until
  /// there are none. True if there were any. Not within a trial.
  bool enforce_all_rows(int threads = 1);
  /// An unsound dispatch has infinite cost and imbalance, so nothing is ever taken from it.
  bool is_sound() const { return is_sound_; }
  void begin_trial();
  void keep_trial();
  void undo_trial();

  const System& system() const { return *system_; }
  const Commitment& commitment() const { return commitment_; }
  const CoupledLp& coupled() const { return coupled_; }
  const couplings::Pool& pool() const { return coupled_.pool(); }
  const lp::Simplex& lp() const { return coupled_.lp(); }
  /// Start-ups and imbalance included.
  double cost() const { return is_sound_ ? lp().objective() : lp::infinity; }
  double cost_without_imbalance() const { return cost() - coupled_.imbalance_cost(); }
  std::int64_t work() const { return lp().work() + screening_work_; }
  Prices prices() const;
  double output_mw(int unit, int hour) const;
  /// What one more MW of rise into the hour would save; negative for a fall.
  double ramp_price(int unit, int hour) const;
  /// What one more MW of room would earn a unit from its products, if it is on and has any.
  std::optional<double> room_price(int unit, int hour, Direction direction) const;
  /// Hours have the same kinds in the same order, but for the rare offers at the end.
  const std::vector<Flexible>& flexible(int hour) const { return coupled_.flexible(hour); }
  const std::vector<Flexible>& links(int hour) const { return links_[hour]; }
  /// The room upwards that renewables could still give to products.
  double spare_offer_room_mw(int hour) const;
  double shortage_mw(int hour) const;  ///< negative for a surplus
  double reserve_shortage_mw(int hour) const;
  double total_imbalance_mw() const { return is_sound_ ? coupled_.imbalance_mw() : lp::infinity; }

  /// How every resource is run, held or not.
  std::vector<resources::Plan> plans() const;
  bool holds_any() const { return std::ranges::any_of(*blocks_, std::logical_not()); }
  double future_cost() const;

  // For an interior-point method, which solves `lp().program()`. After any of these, `solve` no
  // more.
  /// Takes out what units cost and give while off, and the tie-breakers that add to the cost. With
  /// no unit committed, that leaves a relaxation of everything but thermal units.
  void leave_out_thermal();
  resources::Wiring& wiring() { return coupled_; }
  void show(std::span<const double> values, std::span<const double> duals) {
    simplex().show(values, duals);
  }
  /// The rows that are broken, or within `margin_mw` of it.
  std::vector<couplings::RowId> broken_rows(double margin_mw) const;
  void add_rows(std::span<const couplings::RowId> ids);
  /// The rare offers that would gain at these multipliers and have no column, the best of each
  /// hour. Adds what they all would gain to `gain`.
  std::vector<RareOffer> wanted_offers(std::span<const double> multipliers, double& gain) const;
  void add_offers(std::span<const RareOffer> offers);

  /// The LP's own answer, which may break the rules that it relaxes.
  Completed read_out() const;
  /// Only its prices and water values.
  Completed read_prices() const;
  /// Nothing if imbalance remains, or no way was found to keep the rules that the LP relaxes.
  std::optional<Completed> complete() const;
  /// Keeps those rules, but may miss rows. It serves only for `choose_like`.
  std::optional<Schedule> complete_with_imbalance() const;
  /// Confines resources and curves that are not convex to the sides that they take
  /// in a schedule with this commitment. After it, `commit` no more.
  void choose_like(const Schedule& guide);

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
    bool starts = false;
    double low_mw = 0;
    double knee_mw = 0;
    double high_mw = 0;
    double reserve_mw = 0;       ///< at the knee
    double next_reserve_mw = 0;  ///< what it adds to the next hour's
    bool operator==(const Cell&) const = default;
  };
  /// The rows of a unit's room in one hour, and the first of its columns for products.
  struct Rooms {
    int up_row = -1;
    int down_row = -1;
    int first_product = -1;
    int first_offline = -1;
  };
  /// One hour of an offer that has a column.
  struct Taken {
    int offer = 0;
    int hour = 0;
    int column = -1;
    int first_product = -1;
  };
  class Completion;

  lp::Simplex& simplex() { return coupled_.lp(); }
  static Cell cell_of(const ThermalModel& unit, OnOff on, int hour);
  void replace_cell(int unit, int hour, const Cell& old_cell, const Cell& cell);
  int curve_of(int unit, int hour);
  int add_fuel_curve(const resources::Curve& convex_curve, double factor);
  int add_output_column(int unit, int hour, bool below_knee);
  int ramp_row(int unit, int hour);
  void bound_ramp(int unit, int hour);

  double holding_cost(int site, int channel, int hour) const;
  int add_product_columns(int site, int hour, std::span<const resources::ProductOffer> offers,
                          int up_row, int down_row, bool is_offline);
  void open_products(int first_column, std::span<const resources::ProductOffer> offers,
                     double room_mw);
  Rooms& rooms_of(int unit, int hour);
  void add_offline_products();
  void replace_rooms(int unit, int hour, const Cell& old_cell, const Cell& cell);

  void add_offers();
  int add_offer_column(const resources::Offer& offer, int hour, std::span<const lp::Entry> own);
  bool add_rare_offers(std::span<const double> multipliers);
  SiteTable outputs() const;

  void add_resources();
  void read_thermal(Schedule& schedule, resources::Holdings& holdings) const;

  const System* system_;
  std::shared_ptr<const Held> held_;
  CoupledLp coupled_;
  bool is_sound_ = true;
  Commitment commitment_;
  std::vector<std::vector<Slot>> slots_;   ///< empty for a unit that has never been on
  std::vector<std::vector<Rooms>> rooms_;  ///< empty too for one without products
  std::vector<int> envelope_curves_;       ///< by model
  std::map<std::pair<int, double>, int> scaled_curves_;  ///< by model and cost factor
  std::vector<std::vector<Flexible>> links_;
  std::vector<std::vector<int>> offer_rooms_;
  std::vector<Taken> taken_;
  bool has_rare_offers_ = false;
  std::set<std::pair<int, int>> rare_taken_;
  std::int64_t screening_work_ = 0;
  /// By resource; null if it is held.
  std::shared_ptr<const std::vector<std::unique_ptr<const resources::Block>>> blocks_;

  bool in_trial_ = false;
  std::vector<Change> earlier_commitments_;
  std::vector<std::pair<std::pair<int, int>, double>> earlier_knees_;
};

}  // namespace penstock::primal
