#include "primal/interior/interior_solve.hpp"

#include <algorithm>
#include <cmath>

#include "parallel/archive.hpp"
#include "primal/interior/fleet_block.hpp"

namespace penstock::primal {
namespace {

constexpr int most_interior_steps = 200;  // five times the usual
constexpr int most_steps_when_near = 12;
/// Rows are met this closely. Where the digits run out before, the second still passes the audit.
constexpr double wanted_infeasibility = 3e-8;
constexpr double worst_infeasibility = 1e-6;
constexpr double worst_gap = 1e-4;
/// Later passes start from the first one's last point with a gap above this. Nearer ones stall.
constexpr double warm_start_gap = 0.3;
/// A warm start is given up unless so many steps halve what it misses.
constexpr int trial_steps = 3;
constexpr double share_of_dearest = 0.03;
/// Lines and rare offers are looked at from this gap on.
constexpr double screening_gap = 3e-2;
/// Operating cost can be zero. Gaps are then measured against this share of the demand's worth.
constexpr double least_operating_share = 5e-5;

/// A relaxation may miss other rows by this many times as much, and leave out additions that are
/// worth less than so many times its tolerance.
constexpr double slack_of_relaxation = 1e5;
constexpr double neglect_in_tolerances = 20;

// Work for each entry of the matrix.
constexpr double work_of_building = 600;  // with presolving and ordering
constexpr double work_of_showing = 20;

}  // namespace

InteriorSolve::InteriorSolve(std::vector<Scenario> scenarios, parallel::Crew& crew)
    : scenarios_(std::move(scenarios)), crew_(crew), system_(scenarios_.front().pool->system()) {}

lp::Team InteriorSolve::team() const {
  const auto for_each = [this](int items, const std::function<void(int)>& work) {
    if (system_.stop != nullptr) {
      system_.stop->check();
    }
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

void InteriorSolve::build(const Task& task) {
  parts_.clear();
  program_ = {};
  shared_rows_.clear();
  for (const auto& [pool, weight, memory] : scenarios_) {
    const std::size_t index = parts_.size();
    parts_.emplace_back(pool, weight, *memory, std::bind_front(task.add_thermal, index))
        .append_to(program_, shared_rows_);
    if (system_.stop != nullptr) {
      system_.stop->check();
    }
  }
  first_tie_ = program_.rows.size();
  if (task.add_ties) {
    task.add_ties(program_);
  }
  work_ += work_of_building * static_cast<double>(program_.columns.entry_count());
}

double InteriorSolve::infeasibility(const Task& task, const lp::InteriorPoint& method) const {
  if (!task.is_relaxation || method.infeasibility() > slack_of_relaxation * worst_infeasibility) {
    return method.infeasibility();
  }
  double most = method.infeasibility() / slack_of_relaxation;
  const std::vector<double> values = method.values();
  for (const ScenarioLp& part : parts_) {
    most = std::max(most, part.resources_infeasibility(values));
  }
  return most;
}

/// Returns the bound there.
double InteriorSolve::show(const Task& task, const lp::InteriorPoint& method) {
  const std::vector<double> values = method.values();
  const std::vector<double> duals = method.duals();
  const auto count = static_cast<double>(parts_.size());
  double operating = 0;
  for (ScenarioLp& part : parts_) {
    part.show(values, duals);
    operating += part.weight() * (part.dispatch().cost() - part.dispatch().future_cost()) / count;
  }
  double demand_mwh = 1;
  for (const double mw : system_.problem.demand_mw) {
    demand_mwh += std::abs(mw);
  }
  operating_cost_ =
      std::max(std::abs(operating), least_operating_share * system_.price_scale * demand_mwh);
  work_ += work_of_showing * static_cast<double>(program_.columns.entry_count());
  return task.bound ? task.bound(std::span(duals).subspan(first_tie_))
                    : lp::proven_bound(program_, duals) / count;
}

bool InteriorSolve::find_additions(const Task& task) {
  const double dollars =
      task.is_relaxation ? neglect_in_tolerances * task.tolerance.of(operating_cost_) : 0;
  bool found = false;
  for (std::size_t k = 0; k < parts_.size(); ++k) {
    found |= parts_[k].find_additions(dollars, *scenarios_[k].memory);
  }
  return found;
}

InteriorSolve::Pass InteriorSolve::run_pass(const Task& task, bool is_warm, bool is_last) {
  build(task);
  LpMemory& first = *scenarios_.front().memory;
  // Starting with duals that are too small costs many steps, and with too large ones a few. Prices
  // reach the dearest only where units cannot answer to them.
  const bool may_lack_units = !task.is_relaxation || !has_commitment_to_choose(system_);
  const double price = std::max({system_.price_scale, first.typical_price,
                                 may_lack_units ? share_of_dearest * system_.dearest_price : 0});
  lp::InteriorPoint method(program_, {shared_rows_, price}, team());
  const bool remembers = !is_warm;
  if (is_warm) {
    lp::InteriorPoint::WarmStart start;
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      parts_[k].recall(*scenarios_[k].memory, start);
    }
    method.start_from(start);
  }
  Pass pass = Pass::stalled;
  double first_infeasibility = 0;
  double missed_when_near = unlimited;
  int steps_when_near = 0;
  for (int count = 0; count < most_interior_steps && method.step(); ++count) {
    const double missed = infeasibility(task, method);
    if (missed > std::max(2 * missed_when_near, worst_infeasibility) ||
        (pass == Pass::solved && missed > worst_infeasibility) ||
        steps_when_near > most_steps_when_near) {
      break;  // what is shown is the last good step
    }
    first_infeasibility = count == 0 ? method.infeasibility() : first_infeasibility;
    if (is_warm && count == trial_steps && method.infeasibility() > first_infeasibility / 2) {
      break;
    }
    const double bound = show(task, method);
    const double dollars = method.complementarity() / static_cast<double>(parts_.size());
    const double gap = dollars / operating_cost_;
    if (remembers && (count == 0 || gap > warm_start_gap)) {
      const lp::InteriorPoint::WarmStart start = method.warm_start();
      for (std::size_t k = 0; k < parts_.size(); ++k) {
        parts_[k].remember(start, *scenarios_[k].memory);
      }
    }
    if (crew_.any(system_.stop != nullptr && system_.stop->is_due()) || bound > task.cutoff) {
      pass = pass == Pass::solved && bound <= task.cutoff ? pass : Pass::given_up;
      break;
    }
    const bool is_near = dollars <= task.tolerance.of(operating_cost_);
    if (gap > screening_gap && !is_near) {
      continue;
    }
    if (!is_last && find_additions(task)) {
      pass = Pass::found_additions;
      break;
    }
    const bool is_good = (is_near || gap < worst_gap) && missed < worst_infeasibility;
    pass = is_good || pass == Pass::solved ? Pass::solved : Pass::nearly_solved;
    missed_when_near = is_near ? missed : missed_when_near;
    steps_when_near += is_near ? 1 : 0;
    if (is_near && missed < wanted_infeasibility) {
      break;
    }
  }
  work_ += method.work();
  if (pass != Pass::stalled && pass != Pass::given_up) {
    first.typical_price = 0;
    for (const double price : std::span(parts_.front().multipliers()).first(system_.hours)) {
      first.typical_price += std::abs(price) / system_.hours;
    }
    has_additions_ = is_last && find_additions(task);
  }
  return pass;
}

InteriorSolve::Ending InteriorSolve::solve(const Task& task) {
  int passes = 1;
  for (bool is_warm = scenarios_.front().memory->warm_start.has_value();; is_warm = false) {
    const Pass pass = run_pass(task, is_warm, passes >= task.most_passes);
    passes += pass == Pass::found_additions ? 1 : 0;
    if (pass != Pass::found_additions &&
        !(is_warm && (pass == Pass::stalled || pass == Pass::nearly_solved))) {
      return pass == Pass::solved          ? Ending::solved
             : pass == Pass::nearly_solved ? Ending::nearly_solved
                                           : Ending::given_up;
    }
  }
}

double estimated_interior_work(const System& system, bool in_full) {
  constexpr double work_of_unit = 1.5e5;  // in one step; measured, like the others
  constexpr double work_of_store = 1e5;
  constexpr double work_of_offer = 1e4;
  const auto offers = std::ranges::count(system.offers, false, &resources::Offer::is_rare);
  const double passes = system.problem.lines.empty() ? 1 : 4;
  const double with_products =
      1 + 0.2 * static_cast<double>(system.problem.reserve_products.size());
  return passes * with_products * system.hours *
         (work_of_unit * (in_full ? 1 : 0.25) * static_cast<double>(system.models.size()) +
          work_of_store * static_cast<double>(system.reaches.size()) +
          work_of_offer * static_cast<double>(offers + 10));
}

}  // namespace penstock::primal
