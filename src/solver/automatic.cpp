// The default method: a variable-metric ascent, then construction and local search.

#include "dual/ascent.hpp"
#include "dual/priority_list.hpp"
#include "milp/branch_and_cut.hpp"
#include "primal/construction.hpp"
#include "primal/local_search.hpp"
#include "solver/algorithm.hpp"

namespace penstock::solver {
namespace {

class Automatic final : public Algorithm {
 public:
  Automatic(const subproblems::System& system, parallel::Crew& crew, const Options& options)
      : system_(system), options_(options), rounds_(system, crew, options.partition) {}

  void run(Monitor& monitor) override {
    dual::Ascent ascent(system_,
                        options_.starting_multipliers.value_or(dual::priority_list_prices(system_)),
                        options_.starting_multipliers.has_value());
    for (int count = 0; count < 400 && ascent.temperature() > 2e-5; ++count) {
      const dual::Round round = solve_round(monitor, ascent.prices(), false);
      if (monitor.should_finish("dual")) {
        return;
      }
      const parallel::Stopwatch watch;
      ascent.step(round);
      monitor.timing().multiplier_seconds += watch.seconds();
    }
    const Prices centre = ascent.mean_prices();
    const dual::Round round = solve_round(monitor, centre, true);
    primal::Dispatch dispatch(system_);
    for (int unit = 0; unit < system_.units(); ++unit) {
      dispatch.commit(unit, primal::hours_on(round.runs[system_.model_of[unit]], system_.hours));
    }
    primal::construct(dispatch, centre, [&] { return monitor.should_finish("repair"); });
    offer(monitor, dispatch);
    if (!monitor.should_finish("search")) {
      const double hourly_gap =
          std::min(dispatch.cost() - round.value, 0.02 * std::abs(round.value)) / system_.hours;
      primal::LocalSearch search(dispatch, centre, 24 * hourly_gap, 1);
      for (int begin = 0; begin < system_.hours; begin += 24) {
        search.explore({begin, std::min(system_.hours, begin + 32)}, 5'000'000, 2 * hourly_gap);
      }
      offer(monitor, dispatch);
    }
    if (!monitor.result().cost && !monitor.should_finish("search")) {
      monitor.explain_failure(primal::describe_imbalance(dispatch));
      milp::SearchOptions exact;
      exact.gap = 0.01;
      exact.should_stop = [&] { return monitor.should_finish("branch"); };
      const milp::SearchResult found = milp::branch_and_cut(system_.problem, exact);
      if (found.infeasible) {
        monitor.prove_infeasible(primal::describe_imbalance(dispatch));
      } else if (found.schedule) {
        monitor.offer({*found.schedule, centre, {}, {}, 0});
      }
    }
  }

  dual::Rounds::Usage subproblem_usage() const override { return rounds_.usage(); }

 private:
  dual::Round solve_round(Monitor& monitor, const Prices& prices, bool with_schedules) {
    dual::Round round = rounds_.solve(prices, with_schedules);
    monitor.prove(prices, round);
    if (!monitor.is_infeasible()) {
      monitor.record(prices, round.value, dual::after_offers(system_, prices, round.unmet));
    }
    return round;
  }

  static void offer(Monitor& monitor, const primal::Dispatch& dispatch) {
    if (auto completed = dispatch.complete()) {
      monitor.offer(std::move(*completed));
    }
  }

  const subproblems::System& system_;
  const Options& options_;
  dual::Rounds rounds_;
};

}  // namespace

std::unique_ptr<Algorithm> make_automatic(const subproblems::System& system, parallel::Crew& crew,
                                          const Options& options) {
  return std::make_unique<Automatic>(system, crew, options);
}

}  // namespace penstock::solver
