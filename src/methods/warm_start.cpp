#include "methods/warm_start.hpp"

#include <fmt/format.h>

#include <cmath>

#include "model/steps.hpp"
#include "penstock/error.hpp"

namespace penstock::methods {
namespace {

void check_warm_multipliers(const Prices& prices, int steps) {
  for (const std::vector<double>* series : {&prices.energy, &prices.reserve}) {
    if (std::ssize(*series) != steps) {
      throw InputError(fmt::format("warm start: its multipliers have {} steps, and the case has {}",
                                   series->size(), steps));
    }
    if (!std::ranges::all_of(*series, [](double price) { return std::abs(price) < 1e15; })) {
      throw InputError("warm start: its multipliers must be finite");
    }
  }
}

}  // namespace

void check_warm_start(const Case& problem, const Result& warm) {
  if (warm.multipliers != Prices()) {
    check_warm_multipliers(warm.multipliers, problem.hours);
  }
  for (const Prices& prices : warm.scenario_multipliers) {
    check_warm_multipliers(prices, problem.hours);
  }
  if (!warm.schedule) {
    return;
  }
  for (const resources::Commitment& commitment : commitments_of(*warm.schedule)) {
    if (commitment.size() != problem.thermal.size()) {
      throw InputError(fmt::format("warm start: it has {} thermal units, and the case has {}",
                                   commitment.size(), problem.thermal.size()));
    }
    for (const std::vector<std::uint8_t>& on : commitment) {
      if (std::ssize(on) != problem.hours || std::ranges::max(on) > 1) {
        throw InputError(
            fmt::format("warm start: each unit must be on or off in each of the case's {} steps",
                        problem.hours));
      }
    }
  }
}

std::vector<Prices> starting_multipliers(const Case& problem, const Options& options) {
  if (options.starting_multipliers) {
    return {*options.starting_multipliers};
  }
  if (!options.warm_start || options.warm_start->multipliers == Prices()) {
    return {};
  }
  std::vector<Prices> start = options.warm_start->scenario_multipliers;
  if (start.empty() || start.size() != problem.scenarios.size()) {
    start = {options.warm_start->multipliers};
  }
  for (Prices& prices : start) {
    prices = model::prices_per_step(problem, std::move(prices));
  }
  return start;
}

std::vector<resources::Commitment> commitments_of(const Schedule& schedule) {
  if (schedule.scenarios.empty()) {
    return {schedule.thermal_on};
  }
  std::vector<resources::Commitment> commitments;
  for (const Schedule& part : schedule.scenarios) {
    commitments.push_back(part.thermal_on);
  }
  return commitments;
}

std::vector<resources::Commitment> starting_commitments(const Options& options) {
  if (!options.warm_start || !options.warm_start->schedule) {
    return {};
  }
  return commitments_of(*options.warm_start->schedule);
}

}  // namespace penstock::methods
