#include "methods/automatic/schedules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/scenarios.hpp"
#include "parallel/case_fields.hpp"
#include "primal/search/construction.hpp"
#include "primal/search/crossover.hpp"

namespace penstock::methods {
namespace {

/// What a free dispatch may lose by taking discrete decisions with the water held.
constexpr double loss_in_gaps = 0.2;
constexpr double least_loss_share = 1e-6;

constexpr std::size_t most_scenarios_described = 3;
/// Schedules come to root in batches, since each is copied several times on its way.
constexpr int scenarios_in_batch = 16;

void add_weighted(std::vector<double>& mean, const std::vector<double>& values, double weight) {
  mean.resize(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    mean[k] += weight * values[k];
  }
}

void add_weighted(HourlyTable& mean, const HourlyTable& table, double weight) {
  mean.resize(table.size());
  for (std::size_t row = 0; row < table.size(); ++row) {
    add_weighted(mean[row], table[row], weight);
  }
}

void add_to_mean_prices(Result& mean, const ScenarioResult& one, double weight) {
  add_weighted(mean.marginal_prices.energy, one.marginal_prices.energy, weight);
  add_weighted(mean.marginal_prices.reserve, one.marginal_prices.reserve, weight);
  add_weighted(mean.hydro_water_values, one.hydro_water_values, weight);
  add_weighted(mean.reservoir_water_values, one.reservoir_water_values, weight);
  for (const auto table : {&ShadowPrices::products, &ShadowPrices::constraints,
                           &ShadowPrices::buses, &ShadowPrices::islands}) {
    add_weighted(mean.shadow_prices.*table, one.shadow_prices.*table, weight);
  }
}

std::uint64_t fingerprint_of(const resources::Commitment& commitment, int hours) {
  std::vector<primal::Change> all;
  for (const std::vector<std::uint8_t>& on : commitment) {
    all.push_back({static_cast<int>(all.size()), on});
  }
  return primal::fingerprint(all, {0, hours});
}

}  // namespace

Schedules::Schedules(const Case& problem, resources::ScenarioSet& scenarios, dual::Leads& leads,
                     const primal::Recovery& recovery, const primal::Relaxation& relaxation)
    : problem_(problem),
      scenarios_(scenarios),
      leads_(leads),
      recovery_(recovery),
      members_(scenarios.slots()),
      audit_(scenarios.enrol<Request>(std::bind_front(&Schedules::audit, this))),
      fetch_(scenarios.enrol<int>([this](int first, const Visit& visit) {
        if (scenarios_.scenario_in(visit.slot) < first + scenarios_in_batch) {
          visit.reply = std::exchange(members_[visit.slot].completed, {});
        }
      })),
      describe_(scenarios.enrol<int>([this](int, const Visit& visit) {
        const primal::Dispatch& dispatch = recovery_.dispatch(visit.slot);
        if (const std::string text = primal::describe_imbalance(dispatch); !text.empty()) {
          visit.reply =
              parallel::pack(dispatch.total_imbalance_mw(), scenarios_.label(visit.slot) + text);
        }
      })),
      count_new_(scenarios.enrol<int>([this](int, const Visit& visit) {
        const std::uint64_t print =
            fingerprint_of(leads_[visit.slot].commitment, visit.system.hours);
        visit.sums.add(0, members_[visit.slot].dispatched.insert(print).second ? 1 : 0);
      })),
      dispatch_(scenarios.enrol<Freeing>(std::bind_front(&Schedules::dispatch_lead, this))),
      lead_(scenarios.enrol<int>([this](int, const Visit& visit) {
        leads_[visit.slot] = members_[visit.slot].last.value().lead;
      })) {
  for (int slot = 0; slot < scenarios.slots(); ++slot) {
    members_[slot].dispatch.emplace(scenarios.system(slot), scenarios.crew(slot), relaxation,
                                    scenarios.scenario_in(slot));
  }
  if (!scenarios.own_case().scenarios.empty()) {
    own_auditor_.emplace(scenarios.own_case());
  }
}

void Schedules::offer_recovered(Monitor& monitor) {
  const primal::Score& score = recovery_.score();
  if (score.is_balanced() && !(std::abs(score.cost - offered_cost_) < 1e-4 * score.least_gain)) {
    offered_cost_ = score.cost;
    offer({From::recovery, recovery_.dispatch(0).commitment()}, monitor);
  }
}

void Schedules::offer_with_prices(Schedule schedule, Monitor& monitor) {
  Request request{From::elsewhere, {}, std::exchange(schedule.scenarios, {})};
  if (request.given.empty()) {
    request.given.push_back(std::move(schedule));
  }
  request.common_on = request.given.front().thermal_on;
  offer(request, monitor);
}

void Schedules::offer_alone(primal::Dispatch::Completed completed, Monitor& monitor) {
  const Request request{From::prepared, completed.schedule.thermal_on};
  members_.front().prepared = std::move(completed);
  offer(request, monitor);
}

void Schedules::dispatch_lead(const Freeing& freeing, const Visit& visit) {
  Member& member = members_[visit.slot];
  const dual::Lead& lead = leads_[visit.slot];
  if (!member.last || member.last->lead.commitment != lead.commitment) {
    member.last = member.dispatch->dispatch(lead, freeing.is_optimum, freeing.cutoff, freeing.loss);
  }
  member.prepared = member.last ? member.last->completed : std::nullopt;
  visit.sums.add(0, member.dispatch->new_work());
}

bool Schedules::offer_leads(bool is_optimum, const Options& options, Monitor& monitor) {
  if (count_new_(0, 1).sums[0] == 0) {
    return false;
  }
  // One scenario of several may well cost more than their mean.
  const double cutoff =
      scenarios_.count() == 1 ? monitor.result().cost.value_or(unlimited) : unlimited;
  const primal::Tolerance loss{std::max(loss_in_gaps * options.gap, least_loss_share),
                               loss_in_gaps * options.absolute_gap};
  work_ += dispatch_({is_optimum, cutoff, loss}, 1).sums[0];
  if (const auto& found = members_.front().last; found && found->bound > -unlimited) {
    monitor.prove_bound(found->bound);
  }
  return offer({From::prepared, leads_.front().commitment}, monitor);
}

std::optional<primal::Dispatch::Completed> Schedules::complete(const Request& request, int slot) {
  switch (request.from) {
    case From::recovery:
      return recovery_.dispatch(slot).complete();
    case From::elsewhere:
      return primal::with_prices(recovery_.dispatch(slot),
                                 request.given[scenarios_.scenario_in(slot)]);
    default:
      return std::exchange(members_[slot].prepared, std::nullopt);
  }
}

void Schedules::audit(const Request& request, const Visit& visit) {
  std::optional<primal::Dispatch::Completed> done = complete(request, visit.slot);
  if (!done) {
    return;
  }
  const model::Audit audit =
      own_auditor_->audit_scenario(visit.slot, done->schedule, request.common_on);
  const ScenarioResult priced{audit.cost, std::move(done->prices), std::move(done->shadow_prices),
                              std::move(done->hydro_water_values),
                              std::move(done->reservoir_water_values)};
  members_[visit.slot].completed = parallel::pack(done->schedule, priced);
  visit.reply = parallel::pack(audit.faults, audit.cost, audit.future_cost);
}

Result Schedules::fetch_completed() {
  const std::vector<double> probabilities = model::probabilities(problem_);
  Result priced;
  std::vector<Schedule>& schedules = priced.schedule.emplace().scenarios;
  for (int first = 0; first < scenarios_.count(); first += scenarios_in_batch) {
    for (const auto& [scenario, reply] : fetch_(first, 0).replies) {
      parallel::unpack(reply, schedules.emplace_back(), priced.scenarios.emplace_back());
      add_to_mean_prices(priced, priced.scenarios.back(), probabilities[scenario]);
    }
  }
  return priced;
}

bool Schedules::offer(const Request& request, Monitor& monitor) {
  if (problem_.scenarios.empty()) {  // the result then has no part for its one scenario
    std::optional<primal::Dispatch::Completed> done = complete(request, 0);
    return done && monitor.offer(std::move(*done));
  }
  std::vector<model::Audit> audits;
  for (const auto& [scenario, reply] : audit_(request, 0).replies) {
    model::Audit& audit = audits.emplace_back();
    parallel::unpack(reply, audit.faults, audit.cost, audit.future_cost);
  }
  if (std::ssize(audits) < scenarios_.count()) {
    return false;
  }
  if (!whole_auditor_) {
    whole_auditor_.emplace(problem_);
  }
  const model::Audit whole = whole_auditor_->combine(audits);
  return (!whole.faults.empty() || whole.cost < monitor.result().cost.value_or(unlimited)) &&
         monitor.offer(fetch_completed(), whole);
}

std::string Schedules::describe_imbalance() {
  std::vector<std::pair<double, std::string>> misses;
  for (const auto& [scenario, reply] : describe_(0, 0).replies) {
    auto& [mw, text] = misses.emplace_back();
    parallel::unpack(reply, mw, text);
  }
  std::ranges::stable_sort(misses, std::greater(), [](const auto& miss) { return miss.first; });
  std::string all;
  for (std::size_t k = 0; k < std::min(misses.size(), most_scenarios_described); ++k) {
    all += (k == 0 ? "" : "\n") + misses[k].second;
  }
  if (misses.size() > most_scenarios_described) {
    all += fmt::format("\nand {} more scenarios", misses.size() - most_scenarios_described);
  }
  return all;
}

}  // namespace penstock::methods
