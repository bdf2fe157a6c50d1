#pragma once

#include <array>
#include <optional>
#include <vector>

#include "primal/estimate/market.hpp"
#include "resources/thermal/commitment_dp.hpp"

namespace penstock::primal {

/// Hours in which a unit is made to be on, or off.
struct Push {
  Hours hours;
  bool on = false;
};

/// Finds one unit's best answer to a market, all others fixed. It only reads the market, so each
/// thread can have its own.
class alignas(128) Responder {
 public:
  /// Where an hour stands in its run, as `operating_range` takes it.
  struct Role {
    int since_start, until_stop;
  };

  explicit Responder(const Market& market);

  /// The least that any change to the unit in the window would lose, at the centre's prices or at
  /// the present ones.
  double least_loss(int unit, bool at_centre);
  /// Finds the unit's best commitment in the window by DP, and leaves it in `proposal`. Returns the
  /// gain that the DP expects, or nothing if it finds no other commitment that the unit can run.
  std::optional<double> best_response(int unit, const Push& push = {});
  OnOff proposal() const { return proposal_; }

  // The same in two halves, so that the sums of several markets can be answered. What the first
  // half gives is by hour of the window, may run past it, and lasts until the next question.

  /// The regret, if prices do not matter to it: none for a unit that switches in the window.
  std::optional<double> evident_regret(int unit) const;
  /// What an hour on loses, at the centre's prices or at the present ones.
  std::span<const double> hourly_losses(int unit, bool at_centre);
  double least_loss(int unit, std::span<const double> losses);
  /// What an hour on adds to the cost of the others, by Place, less what a start is paid.
  const std::array<std::vector<double>, 4>& place_costs(int unit);
  /// `costs` holds the four places' hours one after another.
  std::optional<double> best_response_to(int unit, const Push& push, std::span<const double> costs);

  /// Frees the orders that are kept from one question to the next.
  void forget();
  std::int64_t work() const { return work_; }

 private:
  static constexpr int most_ramp_hours = 3;
  /// Where a unit's orders begin, one for each sheet: as a middle hour, as an only hour, then as
  /// each hour after a start and each before a stop.
  struct Roles {
    int generation = -1;
    std::array<int, 2 + 2 * most_ramp_hours> first_order{};
  };
  struct Others {
    Book book;
    Clearing clearing;
    bool differ = false;          ///< from the market's own book
    std::vector<SideBook> sides;  ///< of the rays that the unit feels
  };

  const Order* orders_in_role(int unit, Role role);
  void add_start_prices(int unit, double sign);
  std::optional<double> choose_runs(int unit);
  void cost_role(int unit, Role role, std::vector<double>& costs);
  void cost_places(int unit);
  void add_ramps_and_bars(int unit);
  bool set_duties(int unit, const Push& push);
  double dp_cost_of(int unit, OnOff on) const;

  const Market& market_;
  const System& system_;
  int opening_ = -1;
  int generation_ = 0;
  std::vector<Roles> roles_;
  std::vector<Order> orders_;
  std::vector<Block> blocks_;
  std::vector<Others> others_;

  resources::CommitmentDp dp_;
  std::array<std::vector<double>, 4> costs_;
  std::vector<double> role_costs_;
  std::vector<resources::Duty> duties_;
  std::vector<resources::Run> runs_;
  std::vector<std::uint8_t> proposal_;
  std::int64_t work_ = 0;
};

}  // namespace penstock::primal
