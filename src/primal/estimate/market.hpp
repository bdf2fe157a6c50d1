#pragma once

#include <optional>
#include <vector>

#include "primal/dispatch/dispatch.hpp"
#include "primal/estimate/quotes.hpp"
#include "primal/estimate/side_books.hpp"

namespace penstock::primal {

/// A quick estimate of what a change of commitment would do to the dispatch's cost, within a window
/// of hours, in which each hour clears by itself. Changes pile up until `revert`; the dispatch
/// itself stays as it is, and must not change between `open` and the last use.
class Market {
 public:
  /// The market of eight hours.
  struct Sheet {
    PriceGrid grid;
    Book book, original_book;
    Clearing clearing, original_clearing;
    Clearing at_centre;
    Rays rays;
    std::vector<SideBook> sides, original_sides;  ///< by ray
    int first_hour = 0;
    int hours = 0;              ///< of the window; the other lanes mean nothing
    std::vector<Order> orders;  ///< by unit
    std::vector<Block> blocks;
    std::size_t original_blocks = 0;

    /// Writes the book without the unit. False, with nothing written, if the unit is not in it.
    bool take_out(int unit, Book& rest) const;
  };

  /// `centre` are prices near which good schedules clear. Both arguments must outlive the market.
  Market(const Dispatch& dispatch, const Prices& centre);

  /// The window must begin at a multiple of `lane_count`.
  void open(Hours window, double water_stiffness, int threads = 1);
  /// Makes the change, and returns what it adds to the cost, if that is below `limit`.
  std::optional<double> change(int unit, OnOff on, double limit = lp::infinity);
  /// Lets imbalance be traded in those hours at `margin` from the centre, in place of any earlier
  /// such terms. No hours restore the dispatch's own.
  void soften(Hours hours, double margin);
  void revert();
  /// Spreads a penalty over the hours that a change switches, for when the dispatch refutes it.
  void discourage(const Change& change, double penalty);
  void forget_penalties();

  const Dispatch& dispatch() const { return dispatch_; }
  const Quotes& quotes() const { return quotes_; }
  /// By hour of the window, or empty: what the unit is paid for a start.
  std::vector<double> start_prices(int unit) const;
  /// Of the unit's starts and stops, less those payments.
  double switching_cost(int unit, OnOff on) const;
  Hours window() const { return window_; }
  int openings() const { return openings_; }
  const std::vector<Sheet>& sheets() const { return sheets_; }
  OnOff commitment(int unit) const {
    return changed_on_[unit].empty() ? dispatch_.commitment()[unit] : changed_on_[unit];
  }
  /// By hour, or empty: what the dispatch has taught about being on rather than off.
  const std::vector<float>& penalties(int unit) const { return penalties_[unit]; }
  /// The units whose commitment differs from the dispatch's, and what that adds to the cost.
  std::vector<Change> changes() const;
  double added_cost() const;
  std::int64_t work() const { return work_; }

 private:
  struct ReplacedOrder {
    Order order;
    int sheet = 0;
    int unit = 0;
  };
  struct Draft {
    Book book;
    Clearing clearing;
    Order order;
    std::vector<SideBook> sides;  ///< of the rays that the unit feels
  };

  double draft_sides(int unit, const Sheet& sheet, Draft& draft);
  void open_sheet(Sheet& sheet, double water_stiffness) const;
  void write_order(int unit, OnOff on, Sheet& sheet, Order& order) const;
  double penalty_for(int unit, OnOff on) const;

  const Dispatch& dispatch_;
  const System& system_;
  const Prices& centre_;
  Quotes quotes_;
  Hours window_;
  int openings_ = 0;
  std::vector<Sheet> sheets_;
  std::vector<Draft> drafts_;
  std::vector<std::vector<std::uint8_t>> changed_on_;  ///< empty for an unchanged unit
  std::vector<int> changed_;
  std::vector<ReplacedOrder> replaced_;
  std::vector<std::pair<int, Block>> softeners_;
  double added_fixed_cost_ = 0;
  std::vector<std::vector<float>> penalties_;
  std::int64_t work_ = 0;
};

}  // namespace penstock::primal
