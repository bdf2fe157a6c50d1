// The paper's two methods. They differ in one thing: Method 2 holds hydro where peak shaving put
// it.

#include "methods/paper/methods.hpp"

#include <fmt/format.h>

#include "methods/exact/exact_turns.hpp"
#include "methods/paper/fixed_hydro.hpp"
#include "methods/paper/mean_hydro.hpp"
#include "methods/paper/relaxed_ramps.hpp"
#include "methods/paper/repair.hpp"
#include "methods/paper/start.hpp"
#include "methods/paper/subgradient.hpp"
#include "model/names.hpp"
#include "penstock/error.hpp"
#include "primal/search/construction.hpp"

namespace penstock::paper {
namespace {

constexpr int most_iterations = 400;
constexpr int heuristic_iterations = 20;  // at an effort of 1
constexpr double far_gap = 0.02;

double penalties_of(const Case& problem, const Schedule& schedule) {
  double sum = 0;
  const auto add = [&](const std::optional<Series>& price, const std::vector<double>& mw) {
    for (int hour = 0; price && hour < std::ssize(mw); ++hour) {
      sum += (*price)[hour] * mw[hour];
    }
  };
  add(problem.unserved_price, schedule.unserved_mw);
  add(problem.surplus_price, schedule.surplus_mw);
  add(problem.reserve_shortfall_price, schedule.reserve_shortfall_mw);
  return sum;
}

/// The paper relaxes demand and spinning reserve, and nothing else that ties resources together.
void refuse_other_couplings(const Case& problem, Method method) {
  std::string faults;
  for (const auto& [is_present, key] :
       {std::pair(!problem.reserve_products.empty(), "reserve_products"),
        {!problem.constraints.empty(), "constraints"},
        {!problem.buses.empty(), "buses"},
        {!problem.future_cost.empty(), "future_cost"}}) {
    if (is_present) {
      faults += fmt::format("{}{}: the method '{}' cannot handle this; use 'auto'",
                            faults.empty() ? "" : "\n", key, model::name_of(method));
    }
  }
  if (!faults.empty()) {
    throw InputError(faults);
  }
}

class PaperMethod final : public methods::Algorithm {
 public:
  PaperMethod(const resources::System& system, parallel::Crew& crew, const Options& options)
      : system_(system),
        options_(options),
        ramps_(system.models.size()),
        rounds_(system, crew, options.partition, std::bind_front(&PaperMethod::solve_unit, this)),
        mean_hydro_(system) {}

  /// The seven steps of the paper's section 3.7.
  void run(methods::Monitor& monitor) override {
    monitor_ = &monitor;
    initialise();  // 1
    do {
      solve_subproblems();       // 2
      update_multipliers();      // 3
    } while (!has_converged());  // 4
    for (int count = 0; !monitor.should_finish("repair"); ++count) {
      generate_feasible_solutions();  // 5, and 6: the monitor keeps the best
      if (count == heuristic_iterations && !is_repaired() && !monitor.should_finish("search")) {
        search_beyond_the_paper();
      }
      // A small effort ends the same path sooner, but not before it has led to a schedule.
      if (count >= heuristic_iterations * options_.effort &&
          (monitor.result().cost || count >= heuristic_iterations)) {
        break;
      }
      solve_subproblems();  // 7
      update_multipliers();
    }
  }

  dual::Rounds::Usage subproblem_usage() const override { return rounds_.usage(); }

 private:
  const resources::Response& solve_unit(int model, int /*unit*/, const Prices& prices,
                                        resources::ThermalSolver& solver) {
    const resources::ThermalModel& unit = system_.models[model];
    if (!unit.ramped || unit.contradictory) {
      return solver.solve(unit, prices);
    }
    std::optional<RelaxedRamps>& ramps = ramps_[model];
    return (ramps ? *ramps : ramps.emplace(unit)).solve(prices);
  }

  void initialise() {
    if (options_.method == Method::hydro_first) {
      held_hydro_mw_ = shave_peaks(system_);
    }
    ascent_ = std::make_unique<Subgradient>(
        system_, options_.starting_multipliers ? *options_.starting_multipliers
                                               : initial_multipliers(system_, held_hydro_mw_));
  }

  /// The round lets hydro answer the prices under either method, so its value bounds the whole
  /// problem. Method 2 then puts its own hydro in, and climbs the dual function of what is left.
  void solve_subproblems() {
    prices_ = ascent_->prices();
    round_ = rounds_.solve(prices_, true);
    monitor_->prove(prices_, round_.value, round_.stuck);
    if (monitor_->is_infeasible()) {
      return;
    }
    const double bound = round_.value;
    // Hydro groups are the first resources, and their plans begin with their output.
    HourlyTable hydro_mw;
    for (resources::Plan& plan : rounds_.plans(false)) {
      hydro_mw.push_back(std::move(plan.front()));
    }
    hydro_mw.resize(hydro_groups_);
    for (std::size_t group = 0; group < held_hydro_mw_.size(); ++group) {
      for (int hour = 0; hour < system_.hours; ++hour) {
        const double withheld = hydro_mw[group][hour] - held_hydro_mw_[group][hour];
        round_.unmet.demand_mw[hour] += withheld;
        round_.unmet.reserve_mw[hour] -= withheld;
        round_.value += (prices_.energy[hour] - prices_.reserve[hour]) * withheld;
      }
      hydro_mw[group] = held_hydro_mw_[group];
    }
    mean_hydro_.add(hydro_mw);
    round_.unmet = dual::after_offers(system_, prices_, round_.unmet);
    monitor_->record(prices_, bound, round_.unmet);
  }

  void update_multipliers() {
    const parallel::Stopwatch watch;
    if (!is_hopeless()) {
      ascent_->step(round_.value, round_.unmet);
    }
    monitor_->timing().multiplier_seconds += watch.seconds();
  }

  /// The dual value is above the cost of any schedule, so it would rise for ever.
  bool is_hopeless() const { return round_.value > 2 * system_.cost_ceiling + 1; }

  /// Half of a time limit is kept for finding a schedule.
  bool has_converged() {
    const auto iterations = std::ssize(monitor_->result().history);
    return monitor_->should_finish("dual") || is_hopeless() || ascent_->has_converged() ||
           iterations >= most_iterations ||
           monitor_->seconds_left().value_or(0) < options_.time_limit_seconds.value_or(0) / 2;
  }

  /// With its ramps relaxed, a unit may choose hours between whose limits no ramp leads. It then
  /// takes its exact answer. False if it has none, which proves that there is no schedule.
  bool commit_dual_solution(primal::Dispatch& dispatch) {
    for (int unit = 0; unit < system_.units(); ++unit) {
      const resources::ThermalModel& model = system_.unit(unit);
      auto on = primal::hours_on(round_.runs[system_.model_of[unit]], system_.hours);
      if (model.ramped && !primal::has_outputs(model, on)) {
        const resources::Response& exact = exact_.solve(model, prices_);
        if (exact.value == resources::impossible) {
          monitor_->prove_infeasible("thermal unit '" + system_.problem.thermal[unit].name +
                                     "': no schedule keeps its ramps and its other rules at once");
          return false;
        }
        on = primal::hours_on(exact.runs, system_.hours);
      }
      dispatch.commit(unit, on);
    }
    return true;
  }

  void generate_feasible_solutions() {
    if (HourlyTable mw = mean_hydro_.schedule(); !thermal_ || thermal_->hydro_mw() != mw) {
      thermal_ = std::make_unique<FixedHydro>(system_, std::move(mw));
    }
    primal::Dispatch& dispatch = thermal_->dispatch();
    dispatch.price_imbalance(prices_, dear_margin(system_));
    if (!commit_dual_solution(dispatch) || !dispatch.solve()) {
      thermal_.reset();
      return;
    }
    const auto should_stop = [&] { return monitor_->should_finish("repair"); };
    const bool needs_units = dispatch.total_imbalance_mw() >= primal::balanced_mw;
    for (const Fleet fleet : {Fleet::turbines, Fleet::steam}) {
      primal::Dispatch candidate = dispatch;
      if (repair(candidate, fleet, prices_, should_stop)) {
        do {
          offer(candidate);
        } while (!monitor_->must_stop("repair") && avoid_penalties(candidate, fleet, prices_));
      }
      if (!needs_units || monitor_->must_stop("repair")) {
        break;  // 5a: that was economic dispatch alone
      }
    }
  }

  void offer(const primal::Dispatch& dispatch) {
    if (dispatch.cost() >= monitor_->result().cost.value_or(unlimited)) {
      return;
    }
    if (auto completed = dispatch.complete()) {
      thermal_->restore_hydro(*completed, monitor_->result().multipliers);
      monitor_->offer(std::move(*completed));
    }
  }

  /// There is a schedule, and penalties are not what keeps it far from the bound.
  bool is_repaired() const {
    const Result& best = monitor_->result();
    return best.schedule && (best.gap().value_or(1) <= far_gap ||
                             penalties_of(system_.problem, *best.schedule) <
                                 (*best.cost - best.lower_bound.value_or(0)) / 2);
  }

  /// The paper's repair cannot move water or take a unit off, which tight cases need.
  void search_beyond_the_paper() {
    const auto should_stop = [&] { return monitor_->should_finish("search"); };
    prices_ = monitor_->result().multipliers;
    round_ = rounds_.solve(prices_, true);
    primal::Dispatch dispatch(system_);
    if (!commit_dual_solution(dispatch)) {
      return;
    }
    primal::construct(dispatch, prices_, should_stop);
    if (auto completed = dispatch.complete()) {
      monitor_->offer(std::move(*completed));
    } else {
      monitor_->explain_failure(primal::describe_imbalance(dispatch));
    }
    methods::ExactTurns(system_.problem, options_, *monitor_,
                        [&](Schedule schedule, methods::Monitor& monitor) {
                          monitor.offer(primal::with_prices(dispatch, std::move(schedule)));
                        })
        .run([&] { return is_repaired(); });
  }

  const resources::System& system_;
  const Options& options_;
  std::size_t hydro_groups_ = resources::hydro_groups(system_).size();
  std::vector<std::optional<RelaxedRamps>> ramps_;  ///< by model, on the rank that it falls to
  dual::Rounds rounds_;

  // On root only.
  methods::Monitor* monitor_ = nullptr;
  HourlyTable held_hydro_mw_;  ///< empty under Method 1
  MeanHydro mean_hydro_;
  std::unique_ptr<Subgradient> ascent_;
  Prices prices_;  ///< of `round_`
  dual::Round round_;
  std::unique_ptr<FixedHydro> thermal_;
  resources::ThermalSolver exact_;
};

}  // namespace

std::unique_ptr<methods::Algorithm> make_method(const resources::System& system,
                                                parallel::Crew& crew, const Options& options) {
  refuse_other_couplings(system.problem, options.method);
  return std::make_unique<PaperMethod>(system, crew, options);
}

}  // namespace penstock::paper
