// The default method: bounding and recovery take turns until the gap is proven or the work is done.

#include <cmath>

#include "methods/algorithm.hpp"
#include "methods/automatic/bounding.hpp"
#include "milp/branch_and_cut.hpp"
#include "primal/search/construction.hpp"
#include "primal/search/recovery.hpp"

namespace penstock::methods {
namespace {

// Work is counted in steps of about a nanosecond.
constexpr double work_per_unit_hour = 5e4;
constexpr double least_work = 6e7;
constexpr double work_of_construction = 2e3;  // for each unit and hour
constexpr double first_turn_share = 0.05;
constexpr double turn_growth = 1.25;
constexpr double persistence = 30;  // times the usual work, while there is no schedule
/// Branch and cut takes about this for each node, times the square of the units times the hours.
constexpr double work_of_exact_node = 60;
constexpr double fewest_exact_nodes = 50;
constexpr double exact_share = 4;  // times the work of all the rest
constexpr double default_gap = 1e-3;

class Automatic final : public Algorithm {
 public:
  Automatic(const resources::System& system, parallel::Crew& crew, const Options& options)
      : system_(system),
        options_(options),
        rounds_(system, crew, options.partition),
        recovery_(system, crew),
        unit_hours_(std::max(1.0, 1.0 * system.units()) * system.hours),
        usual_work_(options.effort * std::max(least_work, work_per_unit_hour * unit_hours_)) {}

  void run(Monitor& monitor) override {
    Bounding bounding(system_, rounds_, monitor, options_.starting_multipliers);
    const std::optional<Bounding::Lead> first = bounding.begin();
    if (!first) {
      return;
    }
    follow(*first, monitor);
    const double work_before = bounding.work();
    const auto spent = [&] { return recovery_work_ + bounding.work() - work_before; };
    const auto goes_on = [&] { return !is_over(monitor) && spent() < allotted_work(monitor); };
    for (double turn = first_turn_share * usual_work_; goes_on(); turn *= turn_growth) {
      turn = std::min(turn, allotted_work(monitor) - spent());
      search(bounding.centre(), turn, monitor);
      if (!goes_on()) {
        break;
      }
      if (const std::optional<Bounding::Lead> lead = bounding.tighten(turn)) {
        follow(*lead, monitor);
      }
      if ((bounding.is_exhausted() || !monitor.result().cost) && !is_over(monitor)) {
        solve_exactly(turn, monitor);
      }
    }
    if (!is_over(monitor) && relaxation_matters_) {
      solve_exactly(exact_share * allotted_work(monitor), monitor);
    }
  }

  dual::Rounds::Usage subproblem_usage() const override { return rounds_.usage(); }

 private:
  /// A gap below the default buys more work, and with a time limit all the work that fits.
  double allotted_work(const Monitor& monitor) const {
    const bool found = monitor.result().cost.has_value();
    if (options_.time_limit_seconds && (!found || options_.gap < default_gap)) {
      return unlimited;
    }
    const double keenness = std::clamp(default_gap / std::max(options_.gap, 1e-9), 1.0, 10.0);
    return usual_work_ * std::max(keenness * std::sqrt(keenness), found ? 1 : persistence);
  }

  bool is_over(Monitor& monitor) const {
    if (!monitor.result().cost) {
      const std::string misses = primal::describe_imbalance(recovery_.dispatch());
      monitor.explain_failure(misses);
      if (monitor.result().lower_bound > system_.cost_ceiling + 1e-6 * system_.cost_ceiling + 1) {
        monitor.prove_infeasible(no_schedule(misses));
      }
    }
    return exact_is_done_ || monitor.should_finish("search");
  }

  static std::string no_schedule(const std::string& misses) {
    return "no commitment meets demand and reserve in every hour within the units' own rules" +
           (misses.empty() ? misses : "; " + misses);
  }

  void follow(const Bounding::Lead& lead, Monitor& monitor) {
    // All water is set free once holding some has left no schedule, or there is work to spare.
    primal::HeldWater held;
    if (leads_++ < 2 || (monitor.result().cost && recovery_work_ < persistence * usual_work_)) {
      auto [hydro, reservoirs] = rounds_.mean_plans();
      held = primal::hold_water(system_, lead.prices, std::move(hydro), std::move(reservoirs));
    }
    recovery_.construct(lead.commitment, lead.prices, held,
                        [&] { return monitor.should_finish("repair"); });
    recovery_work_ += work_of_construction * unit_hours_ + 2e5;
    offer(monitor);
  }

  void search(const Prices& centre, double work, Monitor& monitor) {
    // More lanes come only with more work, since they search less deeply for the same amount.
    const int lanes = work < 4 * usual_work_ ? 2 : work < 16 * usual_work_ ? 4 : 8;
    for (const double limit = recovery_work_ + work; recovery_work_ < limit;) {
      const double bound = *monitor.result().lower_bound;
      const double cost = recovery_.dispatch().cost();
      const double gap =
          std::clamp(cost - plain_bound_.value_or(bound), 0.0, 0.05 * std::abs(bound));
      plain_bound_ = plain_bound_.value_or(bound);
      recovery_work_ += static_cast<double>(recovery_.search(centre, gap / system_.hours, lanes));
      if (recovery_.dispatch().cost() <= monitor.target_cost()) {
        offer(monitor);
      }
      if (monitor.should_finish("search")) {
        break;
      }
    }
    offer(monitor);
  }

  void offer(Monitor& monitor) {
    const primal::Dispatch& dispatch = recovery_.dispatch();
    if (dispatch.total_imbalance_mw() >= primal::balanced_mw || dispatch.cost() == offered_cost_) {
      return;
    }
    offered_cost_ = dispatch.cost();
    if (auto completed = dispatch.complete()) {
      monitor.offer(std::move(*completed));
    }
    relaxation_matters_ = monitor.result().cost > offered_cost_ + 1e-6 * std::abs(offered_cost_);
  }

  /// The last resort, for what branching on commitments leaves open: hydro minimums, storage modes
  /// and concave corners. It runs only if the work suffices for a useful number of nodes.
  void solve_exactly(double work, Monitor& monitor) {
    const double node_work = work_of_exact_node * unit_hours_ * unit_hours_ + 1e5;
    if (work < fewest_exact_nodes * node_work) {
      return;
    }
    milp::SearchOptions exact;
    exact.start = monitor.result().schedule ? &*monitor.result().schedule : nullptr;
    exact.gap = 0.999 * options_.gap;
    exact.node_limit = static_cast<int>(std::min(work / node_work, 1e9));
    exact.should_stop = [&] { return monitor.should_finish("exact"); };
    milp::SearchResult found = milp::branch_and_cut(system_.problem, exact);
    recovery_work_ += node_work * (found.nodes + fewest_exact_nodes);
    exact_is_done_ = found.finished;
    if (found.infeasible) {
      monitor.prove_infeasible(no_schedule(primal::describe_imbalance(recovery_.dispatch())));
    } else if (found.lower_bound) {
      monitor.prove_bound(*found.lower_bound);
    }
    if (found.schedule && found.cost < monitor.result().cost.value_or(unlimited)) {
      recovery_.adopt(found.schedule->thermal_on);
      monitor.offer(primal::with_prices(recovery_.dispatch(), std::move(*found.schedule)));
    }
  }

  const resources::System& system_;
  const Options& options_;
  dual::Rounds rounds_;
  primal::Recovery recovery_;
  double unit_hours_;
  double usual_work_;
  double recovery_work_ = 0;
  std::optional<double> plain_bound_;  ///< before cuts and branching: the scale for the search
  double offered_cost_ = unlimited;
  int leads_ = 0;
  bool relaxation_matters_ = false;  ///< what the dispatch relaxes adds to the best cost
  bool exact_is_done_ = false;
};

}  // namespace

std::unique_ptr<Algorithm> make_automatic(const resources::System& system, parallel::Crew& crew,
                                          const Options& options) {
  return std::make_unique<Automatic>(system, crew, options);
}

}  // namespace penstock::methods
