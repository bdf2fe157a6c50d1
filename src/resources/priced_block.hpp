#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "resources/system.hpp"

namespace penstock::resources {

/// The subproblem of any resource: its block of the dispatch, alone in an LP and paid by prices.
class PricedBlock final : public Wiring, public Subproblem {
 public:
  /// Both must outlive it.
  PricedBlock(const System& system, const Resource& resource);

  /// Of one solve, for so many stores times steps. Both the pivots and their reach grow with that.
  static double estimated_work(double nodes) { return 1000 * nodes * std::max(1.0, nodes / 300); }

  lp::Simplex& lp() override { return lp_; }
  int add_column(std::span<const Gift> gifts, std::span<const lp::Entry> own,
                 const lp::Range& range, double unit_cost) override;
  void add_fixed(const Gift& gift) override { fixed_.push_back(gift); }

  double solve(const SiteTable& prices, const Give& give) override;
  Plan plan() const override { return block_->plan(lp_); }
  std::int64_t work() const override { return lp_.work(); }

 private:
  struct Paid {
    int column = 0;
    double own_cost = 0;
    std::vector<Gift> gifts;
  };

  lp::Simplex lp_;
  std::vector<Paid> paid_;
  std::vector<Gift> fixed_;
  std::unique_ptr<const Block> block_;
};

}  // namespace penstock::resources
