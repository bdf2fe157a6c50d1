#pragma once

#include <array>
#include <map>
#include <memory>
#include <vector>

#include "couplings/pool.hpp"
#include "resources/wiring.hpp"

namespace penstock::primal {

using couplings::RowPrices;
using resources::Channels;
using resources::Gift;
using resources::SiteTable;

/// An LP with the rows of a pool. Resources add their blocks, and each gift finds its way into the
/// rows that weigh it. Every such row can be missed at a price, its *imbalance*, so the LP always
/// has an answer. The balance and spinning reserve have the same numbers here as in the pool.
class CoupledLp final : public resources::Wiring {
 public:
  /// The columns of a step's imbalance in the balance and spinning reserve.
  enum Imbalance { short_supply, surplus, supply_for_reserve, reserve_for_supply };
  /// A column's part in a row.
  struct Feed {
    int column = 0;
    int site = 0;
    int channel = 0;
    double amount = 0;
  };

  /// Imbalance begins at `margin` either side of zero.
  CoupledLp(std::shared_ptr<const couplings::Pool> pool, double margin);

  lp::Simplex& lp() override { return lp_; }
  const lp::Simplex& lp() const { return lp_; }
  const couplings::Pool& pool() const { return *pool_; }

  int add_column(std::span<const Gift> gifts, std::span<const lp::Entry> own,
                 const lp::Range& range, double unit_cost) override;
  void add_fixed(const Gift& gift) override;
  void add_flexible(int step, const resources::Flexible& flexible) override {
    flexible_[step].push_back(flexible);
  }
  const std::vector<resources::Flexible>& flexible(int step) const { return flexible_[step]; }
  /// For a thermal unit's output, which `others_in` leaves out. A column begins fixed at zero.
  int add_thermal_column(std::span<const Gift> gifts, std::span<const lp::Entry> own,
                         double unit_cost);
  /// Changes what a thermal unit gives with its columns at zero.
  void shift(const Gift& gift);

  /// Adds what columns and fixed gifts, but not shifts, give to the rows that are found late.
  void add_output_to(SiteTable& given) const;
  /// Adds the rows that are missing. `given` is what they weigh now, shifts included.
  void add_rows(std::span<const couplings::RowId> ids, const SiteTable& given);

  /// Lets imbalance be bought and sold at `margin` either side of the given prices, which thus
  /// keeps the duals that near them.
  void price_imbalance(const RowPrices& centre, double margin);
  /// Solves with the pool's rows paying these prices instead of binding. The next solve starts from
  /// there, which is short if the prices are nearly right. False if the LP failed.
  [[nodiscard]] bool start_from(const RowPrices& prices);

  // By row of the pool.
  int number_in_lp(int row) const { return rows_[row].number; }
  double dual(int row) const { return lp_.dual(rows_[row].number); }
  std::vector<double> duals() const;
  /// The least and most that imbalance lets the dual be.
  std::pair<double, double> dual_range(int row) const;
  /// The row's sum, without its breach and imbalance. Not for the balance or spinning reserve.
  double activity(int row) const;
  /// The imbalance of such a row; negative if its sum is too high.
  double missing_mw(int row) const;
  /// What all but thermal output puts into the balance or spinning reserve, imbalance included.
  double others_in(int row) const;

  int imbalance_column(int hour, Imbalance kind) const {
    return first_imbalance_ + 4 * hour + kind;
  }
  double imbalance_mw() const;
  double imbalance_cost() const;

 private:
  struct Placed {
    int number = 0;    ///< in the LP
    int raising = -1;  ///< its columns of imbalance
    int lowering = -1;
    int breach = -1;  ///< the column of a priced breach that raises it, then one that lowers it
    int breach_down = -1;
  };

  void gather_entries(std::span<const Gift> gifts, std::span<const lp::Entry> own);
  double reach_of(const couplings::Row& row) const;
  void bound(int row);
  void add_slacks(int row, bool has_shared_breach);
  void add_basic_imbalance();
  void price_imbalance_of(int row, double centre);

  std::shared_ptr<const couplings::Pool> pool_;
  lp::Simplex lp_;
  std::vector<Placed> rows_;
  std::vector<std::vector<Feed>> outputs_;  ///< by step; kept only if there are other rows
  std::vector<Gift> fixed_outputs_;
  std::vector<std::vector<resources::Flexible>> flexible_;
  std::vector<std::vector<lp::Entry>> others_;  ///< by basic row
  std::vector<double> fixed_others_;
  std::map<couplings::RowId, int> shared_breaches_;
  int first_imbalance_ = 0;
  double margin_ = 0;
  std::vector<lp::Entry> entries_;
};

}  // namespace penstock::primal
