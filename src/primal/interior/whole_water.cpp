#include "primal/interior/whole_water.hpp"

#include <cmath>
#include <utility>

#include "parallel/archive.hpp"

namespace penstock::primal {
namespace {

constexpr int most_interior_steps = 150;  // four times the usual
/// The rows that thermal units enter make a dense matrix, whose work grows with their cube.
constexpr std::size_t most_shared_rows = 6000;
/// Schedules are proposed early, while they gain only this share of the gap. Late ones cost steps.
constexpr double proposing_gain = 1e-7;
/// A step aims at no smaller gap than this many times what the last proposals gained. Below that
/// the point is centred for too few of them, and the rows stay unmet for long.
constexpr double least_gap_in_gains = 3;
constexpr double least_gain_in_tolerances = 0.1;  // of all groups together
/// A relaxed answer is never shown, so its rows need not be met more closely than this.
constexpr double relaxed_infeasibility = 1e-2;
/// A dispatch is solved until flows that should be zero are too small to show.
constexpr double dispatch_gap = 1e-7;
constexpr double dispatch_infeasibility = 3e-8;
/// Where the digits run out before that, this much is still good enough for the audit.
constexpr double worst_infeasibility = 1e-6;
constexpr double worst_gap = 1e-4;
/// Later LPs start from the first one's last point with a gap above this. Nearer ones jam them.
constexpr double waypoint_gap = 0.3;
/// Lines are looked at from this gap on. If one is overloaded, those near their limits join it.
constexpr double screening_gap = 1e-2;
constexpr double overload_mw = 1e-6;
constexpr double near_limit_share = 1e-3;       // of the system's capacity
constexpr double interior_imbalance_mw = 1e-4;  // less is only the method keeping off its bounds
/// Held water stands in for free water if imbalance trades this near its price, in typical prices.
constexpr double elastic_margin = 0.01;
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

WholeWater::WholeWater(const System& system, parallel::Crew& crew)
    : system_(system),
      crew_(crew),
      relax_request_(crew.enrol_in_step(std::bind_front(&WholeWater::relax_together, this))),
      dispatch_request_(crew.enrol_in_step(std::bind_front(&WholeWater::dispatch_together, this))) {
}

lp::Team WholeWater::team() const {
  const auto for_each = [this](int items, const std::function<void(int)>& work) {
    crew_.for_each(
        items, [&](int item, int) { work(item); }, items > 1);
  };
  const auto share = [this](const std::vector<double>& mine) {
    std::vector<std::vector<double>> all;
    for (const parallel::Bytes& part : crew_.share(parallel::pack(mine))) {
      parallel::unpack(part, all.emplace_back());
    }
    return all;
  };
  return {for_each, crew_.rank(), crew_.size(), share};
}

/// Collective: root decides.
bool WholeWater::must_stop() {
  bool stops = should_stop_ && should_stop_();
  parallel::unpack(crew_.share(parallel::pack(stops)).front(), stops);
  return stops;
}

Dispatch WholeWater::model() {
  if (!pool_) {
    pool_ = std::make_shared<couplings::Pool>(system_);
  }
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

/// Solves until no more rows are found: from the waypoint if there is one, unless that jams.
WholeWater::Pass WholeWater::repeat(const std::function<Pass(bool)>& solve_once) {
  for (bool has_jammed = false;;) {
    const bool is_warm = waypoint_ && !has_jammed;
    const Pass pass = solve_once(is_warm);
    if (pass == Pass::jammed && is_warm) {
      has_jammed = true;
    } else if (pass != Pass::found_rows) {
      return pass;
    }
  }
}

/// Makes the first proposals. False if some unit has no schedule.
bool WholeWater::begin(const Dispatch& others, FleetMix& fleet, lp::InteriorPoint& method,
                       bool is_warm) const {
  for (const double price : {0.0, Dispatch::full_margin(system_)}) {
    const Prices flat{std::vector(system_.hours, price), std::vector(system_.hours, 0.0)};
    if (fleet.propose(method, others.pool().numbered(flat), -unlimited).value == unlimited) {
      return false;
    }
  }
  if (is_warm) {
    std::vector<double> duals = waypoint_->duals;
    duals.resize(method.duals().size());
    fleet.propose(method, multipliers_in(others, duals), -unlimited);
    method.start_from(*waypoint_);
  }
  return true;
}

WholeWater::Pass WholeWater::relax_once(const Decisions& decisions, Tolerance tolerance,
                                        double cutoff, bool is_warm) {
  Dispatch others = model();
  others.leave_out_thermal();
  const lp::Program program = others.lp().program();
  FleetMix fleet(others, decisions, crew_);
  const lp::InteriorPoint::Structure structure = fleet.structure();
  if (structure.shared_rows.size() > most_shared_rows) {
    return Pass::given_up;
  }
  lp::InteriorPoint method(program, structure, team());
  if (!begin(others, fleet, method, is_warm)) {
    relaxed_.bound = unlimited;
    return Pass::given_up;
  }
  const bool is_first = !waypoint_;
  double least = 0;
  Pass pass = Pass::jammed;
  for (int count = 0; count < most_interior_steps && pass == Pass::jammed && method.step(least);
       ++count) {
    std::vector<double> duals = method.duals();
    const std::vector<double> multipliers = multipliers_in(others, duals);
    others.show(method.values(), duals);
    const double operating = operating_cost(others, method.objective());
    if (is_first && (!waypoint_ || method.complementarity() > waypoint_gap * operating)) {
      waypoint_ = method.waypoint();
    }
    const double enough = tolerance.of(operating);
    const FleetMix::Answers thermal =
        fleet.propose(method, multipliers,
                      std::max(proposing_gain * method.complementarity(),
                               least_gain_in_tolerances * enough / std::max(1, system_.units())));
    const double bound = lp::proven_bound(program, duals) + thermal.value;
    const double gap = std::abs(method.objective() - std::max(bound, relaxed_.bound));
    least = least_gap_in_gains * thermal.gain;
    if (on_step_) {
      on_step_(
          {bound, others.pool().basic(multipliers), unmet_by(others, thermal), gap < operating});
    }
    if (bound > relaxed_.bound) {
      relaxed_.bound = bound;
      relaxed_.prices = others.pool().named(multipliers);
      others.pool().price(multipliers, relaxed_.site_prices.emplace(system_.site_table()));
    }
    if (must_stop() || bound > cutoff) {
      pass = Pass::given_up;
    } else if (gap <= enough ||
               std::min(gap, method.complementarity()) <= screening_gap * operating) {
      relaxed_.mixes = fleet.mixes(method);
      const SiteTable thermal_output = output_of(system_, relaxed_.mixes);
      if (find_rows(others, &thermal_output)) {
        pass = Pass::found_rows;
      } else if (gap <= enough && method.infeasibility() < relaxed_infeasibility) {
        pass = Pass::solved;
      }
    }
  }
  relaxed_.plans = others.water_plans();
  work_ += method.work() + fleet.work() +
           work_of_model_entry * static_cast<double>(program.columns.entry_count());
  return pass;
}

void WholeWater::relax_together(std::span<const std::byte> request) {
  Decisions decisions;
  Tolerance tolerance;
  double cutoff = 0;
  parallel::unpack(request, decisions, tolerance, cutoff);
  relaxed_ = {};
  const Pass pass =
      repeat([&](bool is_warm) { return relax_once(decisions, tolerance, cutoff, is_warm); });
  // Where the digits run out near the optimum, the last mixes are still worth rounding.
  relaxed_.is_solved = pass == Pass::solved || (pass == Pass::jammed && !relaxed_.mixes.empty());
}

WholeWater::Relaxed WholeWater::relax(const Decisions& decisions, Tolerance tolerance,
                                      double cutoff, OnStep on_step) {
  on_step_ = std::move(on_step);
  crew_.ask(relax_request_, parallel::pack(decisions, tolerance, cutoff));
  on_step_ = {};
  return std::exchange(relaxed_, {});
}

WholeWater::Pass WholeWater::dispatch_once(Dispatch& dispatch, double cutoff, bool is_warm) {
  const lp::Program program = dispatch.lp().program();
  lp::InteriorPoint method(program, {shared_rows(dispatch), {}, system_.price_scale}, team());
  if (is_warm) {
    method.start_from(*waypoint_);
  }
  Pass pass = Pass::jammed;
  double operating = unlimited;
  for (int count = 0; count < most_interior_steps && method.step(); ++count) {
    if (must_stop()) {
      pass = pass == Pass::solved ? pass : Pass::given_up;
      break;
    }
    const double gap = method.complementarity() / operating;
    if (pass == Pass::solved && method.infeasibility() > worst_infeasibility) {
      break;  // what is shown is the last good step
    }
    if (gap > screening_gap) {
      continue;
    }
    const std::vector<double> duals = method.duals();
    dispatch.show(method.values(), duals);
    operating = operating_cost(dispatch, method.objective());
    if (count == 0) {
      continue;
    }
    if (cutoff < unlimited && lp::proven_bound(program, duals) > cutoff) {
      pass = Pass::given_up;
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

/// With most water held at its optimum, so that the simplex method is quick.
Dispatch WholeWater::held_like(const Dispatch& solved, const Dispatched& found) const {
  Dispatch held(pool_,
                hold_water(system_, found.prices, found.plans.hydro, found.plans.reservoirs));
  held.commit_first(solved.commitment());
  held.start_from(found.prices);
  return held;
}

/// The simplex method puts what is not held on corners, and settles what the LP relaxes, as `guide`
/// does if there is one. The prices remain those of the LP with all the water free.
std::optional<WholeWater::Dispatched> WholeWater::solve_and_settle(
    const Commitment& commitment, const std::optional<Schedule>& guide, double cutoff,
    std::optional<Dispatch>& solved) {
  const Pass pass = repeat([&](bool is_warm) {
    solved.reset();
    solved.emplace(model()).commit_first(commitment);
    if (guide) {
      solved->choose_like(*guide);
    }
    return dispatch_once(*solved, cutoff, is_warm);
  });
  if (pass != Pass::solved) {
    return std::nullopt;
  }
  Dispatched found{solved->cost(), solved->pool().named(solved->coupled().duals()),
                   solved->water_plans(), std::nullopt};
  Dispatch held = held_like(*solved, found);
  if (guide) {
    held.choose_like(*guide);
  }
  held.enforce_all_rows();
  found.completed = held.complete();
  work_ += static_cast<double>(held.work() + (found.completed ? found.completed->work : 0));
  if (found.completed) {
    solved->read_prices(*found.completed);
  }
  return found;
}

// Settling a hydro unit's minimum or a storage unit's mode shifts power, which held water cannot
// make up. Where that costs much, they are settled as if it could, and the water answers to that.
void WholeWater::dispatch_together(std::span<const std::byte> request) {
  Commitment commitment;
  double cutoff = 0;
  Tolerance loss;
  parallel::unpack(request, commitment, cutoff, loss);
  std::optional<Dispatch> solved;
  dispatched_ = solve_and_settle(commitment, std::nullopt, cutoff, solved);
  if (!dispatched_ || solved->total_imbalance_mw() > interior_imbalance_mw) {
    return;
  }
  const double cost = dispatched_->completed ? dispatched_->completed->cost : unlimited;
  if (cost - dispatched_->cost <= loss.of(operating_cost(*solved, dispatched_->cost))) {
    return;
  }
  Dispatch elastic = held_like(*solved, *dispatched_);
  elastic.price_imbalance(dispatched_->prices, elastic_margin * system_.price_scale);
  elastic.enforce_all_rows();
  if (const std::optional<Schedule> guide = elastic.complete_with_imbalance()) {
    auto second = solve_and_settle(commitment, guide, std::min(cutoff, cost), solved);
    if (second && second->completed && second->completed->cost < cost) {
      dispatched_ = std::move(second);
    }
  }
}

std::optional<WholeWater::Dispatched> WholeWater::dispatch(const Commitment& commitment,
                                                           double cutoff, Tolerance loss) {
  crew_.ask(dispatch_request_, parallel::pack(commitment, cutoff, loss));
  return std::exchange(dispatched_, std::nullopt);
}

}  // namespace penstock::primal
