#include "primal/interior/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/scenarios.hpp"
#include "parallel/case_fields.hpp"

namespace penstock::primal {
namespace {

/// A row whose dual is below this share of a typical price has one only because the method stays
/// interior.
constexpr double least_price_share = 1e-5;

/// A commitment is evident if it is the best from this many times the prices down to as many less.
constexpr double evident_range = 1.3;
constexpr double crude_tolerance = 5e-4;
constexpr double negligible_work = 3e8;

bool starts_crude(const System& system) {
  const double crude = estimated_interior_work(system, false);
  return has_commitment_to_choose(system) &&
         estimated_interior_work(system, true) > crude + std::min(crude / 2, negligible_work);
}

/// Calls `visit(group)` for each group of common units whose commitment is not evident. They are
/// the same in every scenario.
void for_common_groups(const System& system, const FleetBlock& fleet, const auto& visit) {
  for (std::size_t group = 0; group < fleet.groups().size(); ++group) {
    if (const FleetBlock::Group& own = fleet.groups()[group];
        system.is_common(own.units.front()) && !own.on.empty()) {
      visit(group);
    }
  }
}

}  // namespace

Relaxation::Relaxation(const Case& problem, resources::ScenarioSet& scenarios, dual::Leads& leads)
    : problem_(problem),
      scenarios_(scenarios),
      leads_(leads),
      request_(
          scenarios.whole_crew().enrol_in_step(std::bind_front(&Relaxation::solve_together, this))),
      lead_(scenarios.enrol<double>([this](double threshold,
                                           const resources::ScenarioSet::Visit& visit) {
        const Part& own = parts_[scenarios_.scenario_in(visit.slot)];
        dual::Lead& lead = leads_[visit.slot] = own.lead;
        lead.commitment.resize(visit.system.units());
        std::array<std::vector<int>, 2> units;
        for (int unit = 0; unit < visit.system.units(); ++unit) {
          units[visit.system.is_common(unit) ? 0 : 1].push_back(unit);
        }
        const bool common = round_shares(members_.front().pool->system(), *parts_.front().shares,
                                         units[0], threshold, lead.commitment);
        const bool others =
            round_shares(visit.system, *own.shares, units[1], threshold, lead.commitment);
        visit.sums.add(0, common && others ? 0 : 1);
      })),
      priced_rows_(scenarios.enrol<int>([this](int, const resources::ScenarioSet::Visit& visit) {
        std::vector<couplings::RowId> rows;
        for (const RowPrices::Other& other : leads_[visit.slot].prices.others) {
          rows.push_back(other.row);
        }
        visit.reply = parallel::pack(rows);
      })) {}

bool Relaxation::lead(double threshold) { return lead_(threshold, 1).sums[0] == 0; }

double Relaxation::estimated_work() const {
  constexpr double work_of_tie_block = 30 * 0.3;  // in all steps, times the cube of its rows
  const System& system = scenarios_.system(0);
  const double ties =
      1.0 * system.hours * static_cast<double>(std::ranges::count(system.common, true));
  return scenarios_.count() * estimated_interior_work(system, !starts_crude(system)) +
         (scenarios_.count() - 1) * work_of_tie_block * 0.1 * ties * ties * ties;
}

void Relaxation::arrange(const std::optional<Case>& problem) {
  parts_.resize(scenarios_.count());
  fleets_.resize(parts_.size());
  if (!problem) {
    members_ = {{std::make_shared<couplings::Pool>(scenarios_.system(0)), 1, &parts_[0].memory}};
    return;
  }
  const std::vector<int> varied = resources::varied_thermal_units(*problem);
  for (const double probability : model::probabilities(*problem)) {
    const int index = static_cast<int>(all_.size());
    OtherScenario& other = all_.emplace_back();
    resources::arrange_scenario(*problem, index, varied, index == 0 ? nullptr : &*all_[0].system,
                                other.problem, other.system);
    other.system->stop = scenarios_.stop();
    members_.push_back({std::make_shared<couplings::Pool>(*other.system),
                        probability * scenarios_.count(), &parts_[index].memory});
  }
}

/// u in one scenario less u in the next is zero. A chain of them keeps the factors banded.
void Relaxation::add_ties(const InteriorSolve& solve, lp::Program& program) const {
  const System& system = members_.front().pool->system();
  std::vector<std::vector<lp::Entry>> tied(program.columns.size());
  for (std::size_t next = 1; next < fleets_.size(); ++next) {
    for_common_groups(system, *fleets_[next], [&](std::size_t group) {
      for (int step = 0; step < system.hours; ++step) {
        for (const std::size_t scenario : {next - 1, next}) {
          const FleetBlock::Group& own = fleets_[scenario]->groups()[group];
          tied[solve.parts()[scenario].column_in_program(own.on[step])].push_back(
              {static_cast<int>(program.rows.size()),
               (scenario == next ? -1 : 1) * fleets_[0]->groups()[group].size_mw / own.size_mw});
        }
        program.rows.emplace_back();
      }
    });
  }
  lp::Columns columns;
  for (int column = 0; column < program.columns.size(); ++column) {
    tied[column].insert(tied[column].end(), program.columns[column].begin(),
                        program.columns[column].end());
    columns.add(std::exchange(tied[column], {}));
  }
  program.columns = std::move(columns);
}

/// The duals of the ties pay a common unit for being on. They add up to nothing over the scenarios,
/// so each scenario may commit the unit by itself (Carøe and Schultz, 1999).
HourlyTable Relaxation::on_prices(std::size_t scenario, std::span<const double> tie_duals) const {
  const System& system = members_[scenario].pool->system();
  const std::size_t ties = tie_duals.size() / std::max<std::size_t>(1, members_.size() - 1);
  HourlyTable prices(fleets_[scenario]->groups().size());
  std::size_t tie = 0;
  for_common_groups(system, *fleets_[scenario], [&](std::size_t group) {
    for (int step = 0; step < system.hours; ++step, ++tie) {
      const double after = scenario + 1 < members_.size() ? tie_duals[scenario * ties + tie] : 0;
      const double before = scenario > 0 ? tie_duals[(scenario - 1) * ties + tie] : 0;
      prices[group].push_back((after - before) * fleets_[0]->groups()[group].size_mw /
                              members_[scenario].weight);
    }
  });
  return prices;
}

std::vector<std::pair<double, std::vector<std::uint8_t>>> Relaxation::answers(
    const InteriorSolve& solve, std::size_t scenario, double factor) const {
  const ScenarioLp& part = solve.parts()[scenario];
  const System& system = part.dispatch().system();
  const FleetBlock& fleet = *fleets_[scenario];
  const HourlyTable paid = on_prices(scenario, tie_duals_);
  SiteTable prices = system.site_table();
  part.dispatch().pool().price(part.multipliers(), prices);
  parallel::Crew& crew = scenarios_.whole_crew();
  std::vector<resources::ThermalSolver> solvers(crew.threads());
  std::vector<std::pair<double, std::vector<std::uint8_t>>> all(fleet.groups().size());
  crew.for_each(static_cast<int>(all.size()), [&](int index, int thread) {
    const FleetBlock::Group& group = fleet.groups()[index];
    const resources::Response& response =
        fleet.answer(group, prices, paid[index], factor, solvers[thread]);
    all[index] = {group.is_contradictory ? resources::impossible
                                         : static_cast<double>(group.units.size()) * response.value,
                  hours_on(response.runs, system.hours)};
  });
  return all;
}

Relaxation::Iterate Relaxation::measure(const InteriorSolve& solve) const {
  const int steps = members_.front().pool->system().hours;
  const std::vector<double> zeros(steps);
  Iterate iterate{.prices = {}, .mean_prices = {zeros, zeros}, .unmet = {zeros, zeros}};
  double objective = 0;
  for (std::size_t scenario = 0; scenario < members_.size(); ++scenario) {
    const ScenarioLp& part = solve.parts()[scenario];
    const Dispatch& dispatch = part.dispatch();
    const double probability = part.weight() / static_cast<double>(members_.size());
    iterate.bound += probability * part.bound_without_thermal();
    for (const auto& [value, on] : answers(solve, scenario, 1)) {
      iterate.bound += probability * value;
    }
    objective += probability * dispatch.cost();
    const Prices& own = iterate.prices.emplace_back(dispatch.pool().basic(part.multipliers()));
    for (int step = 0; step < steps; ++step) {
      iterate.mean_prices.energy[step] += probability * own.energy[step];
      iterate.mean_prices.reserve[step] += probability * own.reserve[step];
      iterate.unmet.demand_mw[step] += probability * dispatch.shortage_mw(step);
      iterate.unmet.reserve_mw[step] += probability * dispatch.reserve_shortage_mw(step);
    }
  }
  iterate.is_near = std::abs(objective - iterate.bound) < solve.operating_cost();
  return iterate;
}

void Relaxation::keep_solution(const InteriorSolve& solve) {
  for (std::size_t scenario = 0; scenario < parts_.size(); ++scenario) {
    const Dispatch& dispatch = solve.parts()[scenario].dispatch();
    Part& part = parts_[scenario];
    part.lead = {
        dispatch.pool().named(solve.parts()[scenario].multipliers()), {}, dispatch.plans()};
    std::erase_if(part.lead.prices.others, [&](const RowPrices::Other& other) {
      return std::abs(other.price) < least_price_share * dispatch.system().price_scale;
    });
    part.shares = fleets_[scenario]->shares(dispatch.lp());
    if (part.detail.is_crude) {  // a unit's own answer knows more than its crude shares
      const auto own = answers(solve, scenario, 1);
      for (std::size_t group = 0; group < own.size(); ++group) {
        for (const int unit : fleets_[scenario]->groups()[group].units) {
          for (int step = 0; step < dispatch.system().hours && !dispatch.system().is_common(unit);
               ++step) {
            part.shares->set_share_on(unit, step, own[group].second[step]);
          }
        }
      }
    }
    part.prices = dispatch.read_prices();
    part.prices.cost = dispatch.cost();
  }
}

/// A unit that has once been in full detail stays so. True if there are new ones.
bool Relaxation::refine(const InteriorSolve& solve) {
  const System& system = members_.front().pool->system();
  bool has_grown = false;
  for (std::size_t scenario = 0; scenario < parts_.size(); ++scenario) {
    const auto high = answers(solve, scenario, evident_range);
    const auto low = answers(solve, scenario, 1 / evident_range);
    Detail& detail = parts_[scenario].detail;
    detail.evident.resize(system.units());
    for (std::size_t group = 0; group < high.size(); ++group) {
      for (const int unit : fleets_[scenario]->groups()[group].units) {
        std::vector<std::uint8_t>& evident = detail.evident[unit];
        evident = detail.is_crude ? high[group].second : evident;
        if (!evident.empty() && (evident != high[group].second || evident != low[group].second)) {
          evident.clear();
          has_grown = true;
        }
      }
    }
    detail.is_crude = false;
  }
  for (int unit = 0; unit < system.units(); ++unit) {
    const auto differs = [&](const Part& part) {
      return part.detail.evident[unit] != parts_.front().detail.evident[unit];
    };
    if (system.is_common(unit) && std::ranges::any_of(parts_, differs)) {
      for (Part& part : parts_) {
        part.detail.evident[unit].clear();
      }
    }
  }
  return has_grown;
}

void Relaxation::solve_together(std::span<const std::byte> request) {
  std::optional<Case> problem;
  std::vector<dual::Fixing> fixings;
  InteriorSolve::Task task;
  std::vector<std::vector<couplings::RowId>> known_rows;
  parallel::unpack(request, problem, known_rows, fixings, task.tolerance, task.cutoff,
                   task.most_passes);
  if (members_.empty()) {
    arrange(problem);
    for (Part& part : parts_) {
      part.detail.is_crude = starts_crude(members_.front().pool->system());
    }
  }
  for (std::size_t scenario = 0; scenario < known_rows.size(); ++scenario) {
    parts_[scenario].memory.additions.push_back({std::move(known_rows[scenario]), {}});
  }
  task.is_relaxation = true;
  if (parts_.front().detail.is_crude) {
    task.tolerance.share = std::max(task.tolerance.share, crude_tolerance);
  }
  solution_ = {};
  InteriorSolve solve(members_, scenarios_.whole_crew());
  task.add_thermal = [&](std::size_t scenario, Dispatch& dispatch) {
    dispatch.leave_out_thermal();
    fleets_[scenario].emplace(dispatch.system(), fixings, parts_[scenario].detail,
                              dispatch.wiring());
  };
  if (members_.size() > 1) {
    task.add_ties = [&](lp::Program& program) { add_ties(solve, program); };
  }
  task.bound = [&](std::span<const double> tie_duals) {
    tie_duals_.assign(tie_duals.begin(), tie_duals.end());
    const Iterate iterate = measure(solve);
    solution_.bound = std::max(solution_.bound, iterate.bound);
    if (on_step_) {
      on_step_(iterate);
    }
    return iterate.bound;
  };
  const InteriorSolve::Ending ending = solve.solve(task);
  work_ += solve.work();
  if (ending == InteriorSolve::Ending::given_up) {
    return;
  }
  keep_solution(solve);
  solution_.shares = parts_.front().shares;
  solution_.is_exact = ending == InteriorSolve::Ending::solved;
  double objective = 0;
  for (const ScenarioLp& part : solve.parts()) {
    objective += part.weight() * part.dispatch().cost() / static_cast<double>(parts_.size());
  }
  const bool was_crude = parts_.front().detail.is_crude;
  const bool has_grown = (was_crude || !parts_.front().detail.evident.empty()) && refine(solve);
  solution_.can_refine =
      was_crude || solve.has_additions() ||
      (has_grown && objective - solution_.bound > 4 * task.tolerance.of(solve.operating_cost()));
}

Relaxation::Solution Relaxation::solve(const std::vector<dual::Fixing>& fixings,
                                       Tolerance tolerance, double cutoff,
                                       std::function<void(const Iterate&)> on_step,
                                       int most_passes) {
  on_step_ = std::move(on_step);
  std::vector<std::vector<couplings::RowId>> known_rows;
  if (fixings.empty()) {
    for (const auto& [scenario, reply] : priced_rows_(0, 0).replies) {
      parallel::unpack(reply, known_rows.emplace_back());
    }
  }
  const bool sends_case = members_.empty() && scenarios_.count() > 1;
  scenarios_.whole_crew().ask(
      request_, parallel::pack(sends_case ? std::optional(problem_) : std::nullopt, known_rows,
                               fixings, tolerance, cutoff, most_passes));
  on_step_ = {};
  return std::exchange(solution_, {});
}

}  // namespace penstock::primal
