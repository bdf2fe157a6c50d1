#include "milp/search.hpp"

#include <cmath>

#include "model/scenarios.hpp"

namespace penstock::milp {
namespace {

// Work for each entry of the matrix.
constexpr double work_of_formulating = 400;
constexpr double work_of_restricting = 25;

/// A solution must be this much cheaper, relatively, to count as better.
constexpr double least_gain = 1e-10;
constexpr double rounding_of_parts = 1e-6;  // the same, for a plunge with its perturbed costs

/// A larger part goes to Cbc, whose LPs can be interrupted.
constexpr int most_columns_to_plunge = 20'000;
constexpr double slowness_of_cbc = 5;  // it gets that many times the work
constexpr double gap_of_parts = 1e-5;

/// A number that some column or row must reach, or a factor, is rounded by about 1e-7 at this size.
constexpr double largest_trusted = 1e9;

bool has_trusted_scale(const Program& program) {
  const auto is_above = [](double value) { return value > largest_trusted; };
  const auto is_below = [](double value) { return value < -largest_trusted; };
  using std::ranges::none_of;
  return none_of(program.lower, is_above) && none_of(program.upper, is_below) &&
         none_of(program.row_lower, is_above) && none_of(program.row_upper, is_below) &&
         none_of(program.entry_factor, is_above) && none_of(program.entry_factor, is_below);
}

FormulationOptions with_lazy_limits(FormulationOptions options) {
  options.limits = LineLimits::when_broken;
  return options;
}

}  // namespace

Search::Search(const Case& problem, FormulationOptions options, std::function<bool()> should_stop)
    : problem_(problem),
      options_(with_lazy_limits(std::move(options))),
      formulation_(problem, options_),
      program_(formulation_.model()),
      is_well_scaled_(has_trusted_scale(program_)),
      meter_{std::move(should_stop),
             work_of_formulating * static_cast<double>(program_.entry_column.size())} {}

std::optional<Restriction> Search::restrict_to(const Program& program, Held held) {
  meter_.work += work_of_restricting * static_cast<double>(program.entry_column.size());
  held.resize(program.columns());
  return Restriction::of(program, held);
}

bool Search::add_broken_limits(const Values& values, bool in_all_hours) {
  if (!formulation_.add_broken_limits(values, in_all_hours)) {
    return false;
  }
  equal_.reset();
  program_ = Program(formulation_.model());
  meter_.work += work_of_restricting * static_cast<double>(program_.entry_column.size());
  if (best_) {
    formulation_.extend(*best_);
  }
  return true;
}

void Search::keep(Values values) {
  best_ = std::move(values);
  equal_.reset();
}

/// Finds the cheapest solution with the integers of `values`, and keeps it if it is the best.
void Search::complete(const Values& values, double most_work) {
  Held held(values.size());
  for (int column = 0; column < std::ssize(values); ++column) {
    if (program_.is_integer(column)) {
      held[column] = std::round(values[column]);
    }
  }
  const double limit = meter_.work + most_work;
  while (const std::optional<Restriction> part = restrict_to(program_, held)) {
    Basis cold;
    const Outcome outcome = solve_relaxation(part->program(), cold, limit - meter_.work, meter_);
    if (!outcome.values) {
      return;
    }
    Values whole = part->widen(*outcome.values);
    if (const double cost = program_.cost(whole);
        cost + least_gain * std::abs(cost) >= best_cost()) {
      return;
    }
    if (!add_broken_limits(whole, false)) {
      keep(std::move(whole));
      return;
    }
  }
}

void Search::adopt(const Schedule& schedule, double most_work) {
  FormulationOptions started = options_;
  started.start = &schedule;
  meter_.work += work_of_formulating * static_cast<double>(program_.entry_column.size());
  complete(Formulation(problem_, started).model().start(), most_work);
}

void Search::take_proof(const Outcome& outcome) {
  if (!is_well_scaled_) {
    return;
  }
  infeasible_ = infeasible_ || (outcome.is_infeasible() && !best_);
  lower_bound_ = std::max(lower_bound_, outcome.lower_bound);
}

bool Search::relax(double most_work) {
  const double limit = meter_.work + most_work;
  while (!relaxation_) {
    Outcome outcome = solve_relaxation(program_, basis_, limit - meter_.work, meter_);
    take_proof(outcome);
    if (!outcome.values) {
      return false;
    }
    if (!add_broken_limits(*outcome.values, false)) {
      relaxation_ = std::move(outcome.values);
    }
  }
  return true;
}

void Search::dive(double most_work) {
  const double limit = meter_.work + most_work;
  while (relax(limit - meter_.work)) {
    const Outcome outcome = milp::dive(program_, basis_, limit - meter_.work, meter_);
    if (!outcome.values) {
      return;
    }
    const bool was_relaxed = add_broken_limits(*outcome.values, true);
    complete(*outcome.values, unlimited);
    if (best_ || !was_relaxed) {
      return;
    }
  }
}

bool Search::solve_whole(TreeLimits limits) {
  const double limit = meter_.work + limits.work;
  if (!relax(limits.work)) {
    return infeasible_;
  }
  limits.origin = formulation_.future_cost(best_ ? *best_ : *relaxation_);
  while (meter_.work < limit) {
    limits.work = limit - meter_.work;
    const Outcome outcome =
        solve_integers(program_, basis_, best_.value_or(Values()), limits, meter_);
    nodes_ += outcome.nodes;
    take_proof(outcome);
    if (!outcome.values || outcome.values == best_) {
      return outcome.finished;
    }
    const bool was_relaxed = add_broken_limits(*outcome.values, true);
    if (meter_.stopped && !was_relaxed && program_.cost(*outcome.values) < best_cost()) {
      keep(*outcome.values);
    }
    complete(*outcome.values, unlimited);
    if (!was_relaxed) {
      return outcome.finished && best_;
    }
  }
  return false;
}

bool Search::solve_part(Held held, double most_work) {
  const std::optional<Restriction> part = restrict_to(program_, std::move(held));
  if (!part) {
    return true;
  }
  const Values start = best_ ? part->narrow(latest()) : Values();
  const TreeLimits limits{.gap = best_ ? gap_of_parts : 1,
                          .origin = best_ ? formulation_.future_cost(*best_) : 0,
                          .work = slowness_of_cbc * most_work,
                          .tries_branches = false};
  const Outcome outcome = part->program().columns() <= most_columns_to_plunge
                              ? plunger_.plunge(*part, start, most_work, meter_)
                              : solve_integers(part->program(), {}, start, limits, meter_);
  nodes_ += outcome.nodes;
  if (outcome.values) {
    Values whole = part->widen(*outcome.values);
    const double cost = program_.cost(whole);
    const double noise = rounding_of_parts * (1 + std::abs(cost - limits.origin));
    if (cost < best_cost() - noise) {
      complete(whole, unlimited);
    } else if (cost < best_cost() + noise && !add_broken_limits(whole, false)) {
      equal_ = std::move(whole);
    }
  }
  return outcome.finished;
}

double Search::best_breach() const {
  double sum = best_ ? 0 : unlimited;
  for (const Breach& breach : formulation_.breaches()) {
    sum += best_ ? breach.amount.evaluate(*best_) : 0;
  }
  return sum;
}

Schedule Search::best_schedule() {
  const Values& values = best_.value();
  if (problem_.reservoirs.empty()) {
    return formulation_.schedule(values);
  }
  const Model& model = formulation_.model();
  Program sparing = program_;
  Held held(values.begin(), values.end());
  for (int index = 0; index < program_.columns(); ++index) {
    const Column& column = model.columns()[index];
    if (column.label.is_water && column.cost == 0) {
      held[index].reset();
      sparing.costs[index] =
          column.label.quantity == "release" ? problem_.hours - column.label.hour : 0;
    }
  }
  if (const std::optional<Restriction> part = restrict_to(sparing, std::move(held))) {
    Basis cold;
    if (const Outcome outcome = solve_relaxation(part->program(), cold, unlimited, meter_);
        outcome.values) {
      return formulation_.schedule(part->widen(*outcome.values));
    }
  }
  return formulation_.schedule(values);
}

double size_of(const Case& problem) {
  const std::size_t resources = problem.thermal.size() + problem.hydro.size() +
                                problem.storage.size() + problem.reservoirs.size();
  return static_cast<double>(resources + 1) * problem.hours * model::scenario_count(problem);
}

}  // namespace penstock::milp
