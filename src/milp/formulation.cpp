#include "milp/formulation.hpp"

#include <fmt/format.h>

#include "milp/lines.hpp"
#include "milp/scenario.hpp"
#include "model/scenarios.hpp"
#include "model/steps.hpp"

namespace penstock::milp {
namespace {

Schedule idle_schedule(const Case& problem) {
  const std::vector<double> zeros(problem.hours, 0.0);
  Schedule idle;
  idle.thermal_on.assign(problem.thermal.size(), std::vector<std::uint8_t>(problem.hours, 0));
  idle.thermal_mw.assign(problem.thermal.size(), zeros);
  idle.hydro_mw.assign(problem.hydro.size(), zeros);
  idle.renewable_mw.assign(problem.renewables.size(), zeros);
  idle.storage_mw.assign(problem.storage.size(), zeros);
  idle.exchange_mw.assign(problem.exchanges.size(), zeros);
  idle.reservoir_mw.assign(problem.reservoirs.size(), zeros);
  idle.reservoir_release = idle.reservoir_mw;
  return idle;
}

std::vector<std::optional<Commitment>> add_common_commitments(Model& model, const Case& problem,
                                                              const Schedule& start,
                                                              const Fixings& fixed) {
  std::vector<std::optional<Commitment>> common(problem.thermal.size());
  for (std::size_t i = 0; i < common.size() && !problem.scenarios.empty(); ++i) {
    if (const ThermalUnit& unit = problem.thermal[i]; !unit.fast_start) {
      model.begin_block("thermal", i, unit.name);
      common[i] = add_commitment(model, UnitRules(problem, unit), fixings_of_unit(fixed, i),
                                 start.thermal_on[i]);
    }
  }
  return common;
}

Scope scope_of(const Case& problem, int scenario) {
  if (problem.scenarios.empty()) {
    return {};
  }
  return {fmt::format("s{}_", scenario + 1), problem.scenarios[scenario].name + ": ",
          model::probability(problem, scenario)};
}

}  // namespace

struct Formulation::Network {
  explicit Network(const Case& problem) : grid(problem) {}

  network::Grid grid;
  std::optional<network::Screen> screen;
};

struct Formulation::Part {
  Case problem;
  Scope scope;
  std::optional<ScenarioModel> resources{};
  std::optional<Lines> lines{};
};

Fixings fixings_of(const Schedule& schedule) {
  Fixings fixed;
  for (const auto& hourly : schedule.thermal_on) {
    fixed.emplace_back();
    for (const std::uint8_t on : hourly) {
      fixed.back().push_back(on != 0 ? Fixing::on : Fixing::off);
    }
  }
  return fixed;
}

Formulation::Formulation(const Case& problem, const FormulationOptions& options)
    : elasticity_{options.elastic, options.breach_price, {}},
      has_scenarios_(!problem.scenarios.empty()),
      network_(std::make_unique<Network>(problem)) {
  const Case stepped = model::in_steps(problem);
  const Schedule idle = options.start == nullptr ? idle_schedule(stepped) : Schedule();
  const auto start_in = [&](int scenario) -> const Schedule& {
    if (options.start == nullptr) {
      return idle;
    }
    return has_scenarios_ ? options.start->scenarios[scenario] : *options.start;
  };
  const auto common = add_common_commitments(model_, stepped, start_in(0), options.fixed);
  for (int scenario = 0; scenario < model::scenario_count(stepped); ++scenario) {
    Part& part = *parts_.emplace_back(std::make_unique<Part>(
        Part{model::scenario_case(stepped, scenario), scope_of(stepped, scenario)}));
    model_.set_scope(part.scope);
    const Site site{model_, elasticity_, part.problem, scenario};
    part.resources.emplace(site, start_in(scenario), common, options.fixed);
    part.lines.emplace(site, network_->grid, part.resources->buses().injection_mw());
    if (options.limits == LineLimits::all) {
      part.lines->add_all_limits();
    }
  }
  if (options.limits == LineLimits::when_broken && !stepped.lines.empty()) {
    network_->screen.emplace(network_->grid, stepped);
  }
  price_breaches();
}

Formulation::~Formulation() = default;

void Formulation::price_breaches() {
  if (!elasticity_.rules.empty() && !elasticity_.price) {
    model_.set_scope({});
    model_.clear_costs();
    for (const Breach& breach : elasticity_.breaches) {
      model_.add_cost(1, breach.amount);
    }
  }
}

Schedule Formulation::schedule(std::span<const double> values) const {
  if (!has_scenarios_) {
    return parts_[0]->resources->schedule(values);
  }
  Schedule whole;
  for (const auto& part : parts_) {
    whole.scenarios.push_back(part->resources->schedule(values));
  }
  return whole;
}

double Formulation::future_cost(std::span<const double> values) const {
  double mean = 0;
  for (const auto& part : parts_) {
    mean += part->scope.cost_weight * part->resources->future_cost().evaluate(values);
  }
  return mean;
}

Place Formulation::worst_place(const Breach& breach, std::span<const double> values) const {
  Place place = breach.place;
  if (place.rule == Rule::line_limit && network_->screen) {
    for (const network::Overload& overload :
         network_->screen->worst(parts_[breach.scenario]->lines->injections(values), 0)) {
      if (overload.line == place.index && overload.step == place.step) {
        place.outage = overload.outage;
      }
    }
  }
  return place;
}

bool Formulation::add_broken_limits(std::span<const double> values, bool in_all_hours) {
  if (!network_->screen) {
    return false;
  }
  bool added = false;
  for (const auto& part : parts_) {
    model_.set_scope(part->scope);
    added |= part->lines->add_broken_limits(*network_->screen, values, in_all_hours);
  }
  price_breaches();
  return added;
}

void Formulation::extend(std::vector<double>& values) const {
  values.resize(model_.columns().size());
  for (const auto& part : parts_) {
    part->lines->derive(values);
  }
}

}  // namespace penstock::milp
