#pragma once

#include <functional>
#include <vector>

#include "resources/site_table.hpp"
#include "resources/wiring.hpp"

namespace penstock::resources {

/// Takes what a subproblem gives of one channel at one site, by hour.
using Give = std::function<void(int site, int channel, std::span<const double> amounts)>;

/// An LP whose blocks answer to prices alone. Each solve starts from the last one's answer.
class PricedBlock final : public Wiring {
 public:
  lp::Simplex& lp() override { return lp_; }
  int add_column(std::span<const Gift> gifts, std::span<const lp::Entry> own,
                 const lp::Range& range, double unit_cost) override;
  void add_fixed(const Gift& gift) override { fixed_.push_back(gift); }

  /// A proven lower bound on cost less earnings, or infinity if no operation keeps the limits.
  double solve(const SiteTable& prices, const Give& give);
  std::int64_t work() const { return lp_.work(); }

 private:
  struct Paid {
    int column = 0;
    double own_cost = 0;
    std::vector<Gift> gifts;
  };

  lp::Simplex lp_;
  std::vector<Paid> paid_;
  std::vector<Gift> fixed_;
};

}  // namespace penstock::resources
