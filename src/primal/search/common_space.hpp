#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "primal/search/own_space.hpp"
#include "resources/scenarios/scenario_set.hpp"

namespace penstock::primal {

/// The units that all scenarios commit alike. Each scenario has its dispatch and its market on its
/// own rank. A unit's response is one DP on its costs in all the markets together, and the weighted
/// sum of the dispatches judges it. Construct it on every rank; the functions are for root.
class CommonSpace final : public SearchSpace {
 public:
  /// Gives a slot's dispatch and centre, on its own rank.
  using Source = std::function<std::pair<Dispatch*, const RowPrices*>(int slot)>;

  CommonSpace(resources::ScenarioSet& scenarios, Source source);
  ~CommonSpace() override;

  /// Before any other call, and again once the dispatches are others or have been changed.
  void attach();

  std::span<const int> units() const override { return units_; }
  double work() const override { return work_; }

  const Dispatch& dispatch() const override;
  double cost() const override { return score_.cost; }
  Score score() const override { return score_; }
  void price_imbalance(double margin) override { order({.verb = Verb::price, .amount = margin}); }
  void enforce_all_rows() override { order({.verb = Verb::enforce}); }
  bool try_changes(std::span<const Change> changes, double cutoff) override;
  bool try_market(double cutoff) override { return judge({.verb = Verb::try_market}, cutoff); }
  void remember() override { order({.verb = Verb::remember}); }
  void recall() override { order({.verb = Verb::recall}); }

  void open(Hours window, double water_stiffness) override;
  void revert() override { ask({.reverts = true}); }
  void soften(Hours hours, double margin) override { ask({.softened = hours, .margin = margin}); }
  void discourage(const Change& change, double penalty) override {
    order({.verb = Verb::discourage, .amount = penalty, .changes = {change}});
  }
  void forget_penalties() override { order({.verb = Verb::forget_penalties}); }
  std::vector<double> least_losses(std::span<const int> units, bool at_centre) override;
  std::vector<double> gains(std::span<const int> units, const Pushes& pushes) override;
  bool respond(int unit, const Push& push, double limit) override;
  double estimate(const Change& change) override;
  bool let_others_answer() override;
  std::vector<Change> changes() const override;
  double added_cost() const override { return added_cost_; }

 private:
  enum class Verb {
    attach,
    price,
    enforce,
    try_changes,
    try_market,
    keep,
    undo,
    remember,
    recall,
    open,
    discourage,
    forget_penalties,
  };

  /// What every scenario is to do, after which it tells its score.
  struct Order {
    Verb verb = Verb::attach;
    double amount = 0;
    Hours window{};
    std::vector<Change> changes{};

    void fields(auto& archive) { archive(verb, amount, window, changes); }
  };

  /// What every market is to do, in this order, and then to tell.
  struct Question {
    bool reverts = false;
    std::optional<Hours> softened{};
    double margin = 0;
    std::vector<Change> changes{};
    bool own_units_answer = false;
    bool at_centre = false;        ///< the prices for the losses
    std::vector<int> losses_of{};  ///< as Responder::hourly_losses
    std::vector<int> costs_of{};   ///< as Responder::place_costs

    void fields(auto& archive) {
      archive(reverts, softened, margin, changes, own_units_answer, at_centre, losses_of, costs_of);
    }
  };

  struct Member;
  using Visit = resources::ScenarioSet::Visit;

  OwnSpace& first() const;
  std::size_t window_hours() const;
  void order(const Order& order);
  bool judge(const Order& trial, double cutoff);
  /// Returns the weighted sums of the losses, and then of the costs.
  std::vector<double> ask(const Question& question);
  void obey(const Order& order, const Visit& visit);
  void answer(const Question& question, const Visit& visit);

  Source source_;
  std::vector<std::unique_ptr<Member>> members_;
  resources::ScenarioSet::Call<Order> order_;
  resources::ScenarioSet::Call<Question> question_;
  std::vector<int> units_;
  Score score_;
  double added_cost_ = 0;
  double work_ = 0;
};

}  // namespace penstock::primal
