#include "primal/interior/whole_water.hpp"

#include <cmath>

namespace penstock::primal {
namespace {

constexpr int most_interior_steps = 150;  // four times the usual
/// The rows that thermal units enter make a dense matrix, whose work grows with their cube.
constexpr std::size_t most_shared_rows = 6000;
/// Schedules are proposed early, while they gain only this share of the gap. Late ones cost steps.
constexpr double proposing_gain = 1e-5;
constexpr double least_gain_in_tolerances = 0.1;  // of all groups together
/// A relaxed answer is never shown, so its rows need not be met more closely than this.
constexpr double relaxed_infeasibility = 1e-2;
/// A dispatch is solved until flows that should be zero are too small to show.
constexpr double dispatch_gap = 1e-7;
constexpr double dispatch_infeasibility = 3e-8;
/// Where the digits run out before that, this much is still good enough for the audit.
constexpr double worst_infeasibility = 1e-6;
constexpr double worst_gap = 1e-4;
/// Lines are looked at from this gap on. If one is overloaded, those near their limits join it.
constexpr double screening_gap = 1e-2;
constexpr double overload_mw = 1e-6;
constexpr double near_limit_share = 1e-3;  // of the system's capacity
/// Operating cost can be zero. Gaps are then measured against this share of the demand's worth.
constexpr double least_operating_share = 1e-3;
constexpr double work_of_model_entry = 600;  // building, presolving and ordering

/// The pool's duals, with any that has a sign that its row forbids set to zero, in `duals` too.
std::vector<double> multipliers_in(const Dispatch& dispatch, std::vector<double>& duals) {
  std::vector<double> multipliers;
  for (int row = 0; row < dispatch.pool().size(); ++row) {
    double& dual = duals[dispatch.coupled().number_in_lp(row)];
    dual = std::clamp(dual, dispatch.pool()[row].least_multiplier(),
                      dispatch.pool()[row].most_multiplier());
    multipliers.push_back(dual);
  }
  return multipliers;
}

Prices unmet_by(const Dispatch& dispatch, const FleetMix::Answers& thermal) {
  const couplings::Pool& pool = dispatch.pool();
  std::vector<double> unmet;
  for (int row = 0; row < pool.first_other(); ++row) {
    unmet.push_back(pool[row].lower - dispatch.lp().activity(row) - thermal.sums[row]);
  }
  return pool.basic(unmet);
}

}  // namespace

WholeWater::WholeWater(const System& system, parallel::Crew& crew,
                       std::function<bool()> should_stop)
    : system_(system),
      crew_(crew),
      should_stop_(std::move(should_stop)),
      pool_(std::make_shared<couplings::Pool>(system)) {}

lp::ForEach WholeWater::threads() const {
  return [this](int items, const std::function<void(int)>& work) {
    crew_.for_each(
        items, [&](int item, int) { work(item); }, items > 1);
  };
}

Dispatch WholeWater::model() const {
  Dispatch dispatch(pool_);
  dispatch.take_rare_offers();
  dispatch.add_rows(found_rows_);
  return dispatch;
}

double WholeWater::operating_cost(const Dispatch& dispatch, double objective) const {
  double demand_mwh = 1;
  for (const double mw : system_.problem.demand_mw) {
    demand_mwh += std::abs(mw);
  }
  return std::max(std::abs(objective - dispatch.future_cost()),
                  least_operating_share * system_.price_scale * demand_mwh);
}

bool WholeWater::find_rows(const Dispatch& dispatch, const SiteTable* further) {
  if (dispatch.broken_rows(further, -overload_mw).empty()) {
    return false;
  }
  const auto rows = dispatch.broken_rows(further, near_limit_share * system_.capacity_mw);
  found_rows_.insert(found_rows_.end(), rows.begin(), rows.end());
  return true;
}

WholeWater::Pass WholeWater::relax_once(const Decisions& decisions, Tolerance tolerance,
                                        double cutoff,
                                        const std::function<void(const Sighting&)>& on_step,
                                        Relaxed& relaxed) {
  Dispatch others = model();
  others.leave_out_thermal();
  const lp::Program program = others.lp().program();
  FleetMix fleet(others, decisions, crew_);
  const lp::InteriorPoint::Structure structure = fleet.structure();
  if (structure.shared_rows.size() > most_shared_rows) {
    return Pass::failed;
  }
  lp::InteriorPoint method(program, structure, threads());
  for (const double price : {0.0, Dispatch::full_margin(system_)}) {
    const Prices flat{std::vector(system_.hours, price), std::vector(system_.hours, 0.0)};
    if (fleet.propose(method, others.pool().numbered(flat), -unlimited).value == unlimited) {
      return Pass::failed;
    }
  }
  Pass pass = Pass::failed;
  for (int count = 0; count < most_interior_steps && !should_stop_() && method.step(); ++count) {
    std::vector<double> duals = method.duals();
    const std::vector<double> multipliers = multipliers_in(others, duals);
    others.show(method.values(), duals);
    const double operating = operating_cost(others, method.objective());
    const double enough = std::max(tolerance.share * operating, tolerance.dollars);
    const FleetMix::Answers thermal =
        fleet.propose(method, multipliers,
                      std::max(proposing_gain * method.complementarity(),
                               least_gain_in_tolerances * enough / std::max(1, system_.units())));
    const double bound = lp::proven_bound(program, duals) + thermal.value;
    const double gap = std::abs(method.objective() - std::max(bound, relaxed.bound));
    if (on_step) {
      on_step(
          {bound, others.pool().basic(multipliers), unmet_by(others, thermal), gap < operating});
    }
    if (bound > relaxed.bound) {
      relaxed.bound = bound;
      relaxed.prices = others.pool().named(multipliers);
    }
    if (bound > cutoff) {
      pass = Pass::failed;
      break;
    }
    if (gap > std::max(enough, screening_gap * operating)) {
      continue;
    }
    pass = Pass::solved;
    relaxed.mixes = fleet.mixes(method);
    const SiteTable thermal_output = output_of(system_, relaxed.mixes);
    if (find_rows(others, &thermal_output)) {
      pass = Pass::found_rows;
      break;
    }
    if (gap <= enough && method.infeasibility() < relaxed_infeasibility) {
      break;
    }
  }
  relaxed.plans = others.water_plans();
  work_ += method.work() + fleet.work() +
           work_of_model_entry * static_cast<double>(program.columns.entry_count());
  return pass;
}

std::optional<WholeWater::Relaxed> WholeWater::relax(
    const Decisions& decisions, Tolerance tolerance, double cutoff,
    const std::function<void(const Sighting&)>& on_step) {
  Relaxed relaxed;
  Pass pass = Pass::found_rows;
  while (pass == Pass::found_rows) {
    pass = relax_once(decisions, tolerance, cutoff, on_step, relaxed);
  }
  return pass == Pass::solved ? std::optional(std::move(relaxed)) : std::nullopt;
}

WholeWater::Pass WholeWater::dispatch_once(Dispatch& dispatch, double cutoff) {
  const lp::Program program = dispatch.lp().program();
  lp::InteriorPoint method(program, {shared_rows(dispatch), {}, system_.price_scale}, threads());
  Pass pass = Pass::failed;
  double operating = unlimited;
  for (int count = 0; count < most_interior_steps && !should_stop_() && method.step(); ++count) {
    const double gap = method.complementarity() / operating;
    if (pass == Pass::solved && method.infeasibility() > worst_infeasibility) {
      break;  // what is shown is the last good step
    }
    const std::vector<double> duals = method.duals();
    dispatch.show(method.values(), duals);
    operating = operating_cost(dispatch, method.objective());
    if (count == 0 || gap > screening_gap) {
      continue;
    }
    if (cutoff < unlimited && lp::proven_bound(program, duals) > cutoff) {
      pass = Pass::failed;
      break;
    }
    if (find_rows(dispatch, nullptr)) {
      pass = Pass::found_rows;
      break;
    }
    pass = gap < worst_gap && method.infeasibility() < worst_infeasibility ? Pass::solved : pass;
    if (gap < dispatch_gap && method.infeasibility() < dispatch_infeasibility) {
      break;
    }
  }
  work_ += method.work() + work_of_model_entry * static_cast<double>(program.columns.entry_count());
  return pass;
}

/// With most water held at its optimum, the simplex method puts the rest on corners, and settles
/// what the LP relaxes. The prices remain those of the LP with all the water free.
std::optional<Dispatch::Completed> WholeWater::settle(const Dispatch& solved,
                                                      const Dispatched& found) {
  Dispatch held(pool_,
                hold_water(system_, found.prices, found.plans.hydro, found.plans.reservoirs));
  held.commit_first(solved.commitment());
  held.start_from(found.prices);
  held.enforce_all_rows();
  std::optional<Dispatch::Completed> completed = held.complete();
  work_ += static_cast<double>(held.work() + (completed ? completed->work : 0));
  if (completed) {
    solved.read_prices(*completed);
  }
  return completed;
}

std::optional<WholeWater::Dispatched> WholeWater::dispatch(const Commitment& commitment,
                                                           double cutoff) {
  for (;;) {
    Dispatch solved = model();
    solved.commit_first(commitment);
    const Pass pass = dispatch_once(solved, cutoff);
    if (pass == Pass::failed) {
      return std::nullopt;
    }
    if (pass == Pass::solved) {
      Dispatched found{solved.cost(), solved.pool().named(solved.coupled().duals()),
                       solved.water_plans(), std::nullopt};
      found.completed = settle(solved, found);
      return found;
    }
  }
}

}  // namespace penstock::primal
