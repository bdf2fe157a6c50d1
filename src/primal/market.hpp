#pragma once

#include <optional>
#include <vector>

#include "primal/dispatch.hpp"
#include "primal/order_book.hpp"
#include "subproblems/commitment_dp.hpp"

namespace penstock::primal {

/// A quick estimate of what a change of commitment would do to the dispatch's cost, within a window
/// of hours, in which each hour clears by itself. Changes pile up until `revert`; the dispatch
/// itself stays as it is, and must not change between `open` and the last use.
class Market {
 public:
  /// Hours in which a unit is made to be on, or off.
  struct Push {
    Hours hours;
    bool on = false;
  };

  /// `centre` are prices near which good schedules clear. Both arguments must outlive the market.
  Market(const Dispatch& dispatch, const Prices& centre);

  /// The window must begin at a multiple of `lane_count`.
  void open(Hours window, double water_stiffness);
  Hours window() const { return window_; }

  /// The least that any change to the unit in the window would lose at the centre's prices.
  double regret(int unit);
  /// False if the present prices show that no change to the unit can gain.
  bool may_gain(int unit);
  /// Finds the unit's best commitment in the window, all others fixed, by DP. Returns the gain
  /// that the DP expects, or nothing if it finds no other commitment that the unit can run.
  std::optional<double> best_response(int unit, const Push& push, std::vector<std::uint8_t>& on);
  /// Makes the change, and returns what it adds to the cost, if that is below `limit`.
  std::optional<double> change(int unit, OnOff on, double limit = lp::infinity);
  void revert();

  OnOff commitment(int unit) const;
  /// The units whose commitment differs from the dispatch's.
  std::vector<Change> changes() const;
  /// Spreads a penalty over the hours that the changes switch, for when the dispatch refutes them.
  void discourage(std::span<const Change> changes, double penalty);
  void forget_penalties();
  std::int64_t work() const { return work_; }

 private:
  /// An order for each block of the window.
  using Orders = std::size_t;
  static constexpr Orders unmade = ~Orders{0};
  static constexpr int most_ramp_hours = 3;
  struct Seller {
    Orders changed_orders = unmade;
    /// As a middle hour, an only hour, then each hour after a start and each before a stop.
    std::array<Orders, 2 + 2 * most_ramp_hours> roles{};
    std::vector<std::uint8_t> on;  ///< empty while it is the dispatch's
  };

  int blocks() const { return static_cast<int>(grids_.size()); }
  int first_hour_of(int block) const { return window_.begin + block * lane_count; }
  Order order_for(int unit, OnOff on, int block, std::vector<Block>& pool);
  const Order& present_order(int unit, int block) const;
  void take_out(int unit, int block, Book& rest) const;
  Orders orders_in_role(int unit, int role);
  double least_loss(const std::vector<Clearing>& prices, int unit);
  void cost_stages(int unit);
  void cost_role(int unit, int role, std::vector<double>& costs);
  bool set_duties(int unit, const Push& push);
  double dp_cost_of(int unit, OnOff on) const;
  double penalty_for(int unit, OnOff on) const;

  const Dispatch& dispatch_;
  const System& system_;
  const Prices& centre_;
  Hours window_;
  std::vector<PriceGrid> grids_;
  std::vector<Book> books_, original_books_, other_books_;
  std::vector<Clearing> clearings_, original_clearings_, other_clearings_, centre_clearings_;
  std::vector<Seller> sellers_;
  std::vector<Order> orders_, changed_orders_;
  std::vector<Block> blocks_, changed_blocks_;
  std::vector<int> changed_;
  /// [unit][hour], empty for most: what the dispatch has taught about being on rather than off.
  std::vector<std::vector<float>> penalties_;

  subproblems::CommitmentDp dp_;
  std::array<std::vector<double>, 4> costs_;
  std::vector<double> role_costs_;
  std::vector<subproblems::Duty> duties_;
  std::vector<subproblems::Run> runs_;
  std::int64_t work_ = 0;
};

}  // namespace penstock::primal
