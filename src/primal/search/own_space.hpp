#pragma once

#include <optional>
#include <vector>

#include "parallel/crew.hpp"
#include "primal/search/search_space.hpp"

namespace penstock::primal {

/// The units that one scenario commits by itself: all of them, if it is the only one.
class OwnSpace final : public SearchSpace {
 public:
  /// `centre` are the best multipliers. With a crew, every rank must make the same calls on an
  /// equal dispatch, and shares the work, which `work` then does not count. All arguments must
  /// outlive it.
  OwnSpace(Dispatch& dispatch, const RowPrices& centre, parallel::Crew* crew = nullptr);

  std::span<const int> units() const override { return units_; }
  double work() const override;

  const Dispatch& dispatch() const override { return dispatch_; }
  double cost() const override { return dispatch_.cost(); }
  Score score() const override { return score_of(dispatch_); }
  void price_imbalance(double margin) override;
  void enforce_all_rows() override { dispatch_.enforce_all_rows(threads()); }
  bool try_changes(std::span<const Change> changes, double cutoff) override;
  bool try_market(double cutoff) override;
  void remember() override { remembered_ = dispatch_.commitment(); }
  void recall() override;

  void open(Hours window, double water_stiffness) override {
    market_.open(window, water_stiffness, threads());
  }
  void revert() override { market_.revert(); }
  void soften(Hours hours, double margin) override { market_.soften(hours, margin); }
  void discourage(const Change& change, double penalty) override {
    market_.discourage(change, penalty);
  }
  void forget_penalties() override { market_.forget_penalties(); }
  std::vector<double> least_losses(std::span<const int> units, bool at_centre) override;
  std::vector<double> gains(std::span<const int> units, const Pushes& pushes) override;
  std::vector<double> gains_of_all() override;
  bool respond(int unit, const Push& push, double limit) override;
  double estimate(const Change& change) override;
  std::vector<Change> changes() const override { return market_.changes(); }
  double added_cost() const override { return market_.added_cost(); }

  Market& market() { return market_; }
  Responder& responder() { return responders_.front(); }

 private:
  int threads() const { return crew_ == nullptr ? 1 : crew_->useful_threads(); }

  Dispatch& dispatch_;
  const RowPrices& centre_;
  parallel::Crew* crew_;
  std::vector<int> units_;
  Market market_;
  std::vector<Responder> responders_;
  Commitment remembered_;
  std::int64_t work_before_;
};

}  // namespace penstock::primal
