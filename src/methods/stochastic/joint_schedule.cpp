#include "methods/stochastic/joint_schedule.hpp"

#include <fmt/format.h>

#include <utility>

#include "model/scenarios.hpp"
#include "parallel/case_fields.hpp"
#include "primal/search/construction.hpp"

namespace penstock::methods {
namespace {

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

}  // namespace

JointSchedule::JointSchedule(const Case& problem, resources::ScenarioSet& scenarios,
                             primal::JointDispatch& joint)
    : problem_(problem),
      scenarios_(scenarios),
      joint_(joint),
      prepared_(scenarios.slots()),
      own_auditor_(scenarios.own_case()),
      completed_(scenarios.slots()),
      complete_(scenarios.enrol<Request>(std::bind_front(&JointSchedule::complete, this))),
      fetch_(scenarios.enrol<int>([this](int first, const Visit& visit) {
        if (scenarios_.scenario_in(visit.slot) < first + scenarios_in_batch) {
          visit.reply = std::exchange(completed_[visit.slot], {});
        }
      })),
      describe_(scenarios.enrol<int>([this](int, const Visit& visit) {
        const primal::Dispatch& dispatch = joint_.dispatch(visit.slot);
        if (const std::string text = primal::describe_imbalance(dispatch); !text.empty()) {
          visit.reply = parallel::pack(dispatch.total_imbalance_mw(), text);
        }
      })) {}

void JointSchedule::offer(Monitor& monitor) {
  gather({joint_.dispatch(0).commitment(), {}}, monitor);
}

void JointSchedule::offer(Schedule schedule, Monitor& monitor) {
  gather({schedule.scenarios.front().thermal_on, std::move(schedule.scenarios)}, monitor);
}

void JointSchedule::offer_prepared(const resources::Commitment& common_on, Monitor& monitor) {
  gather({common_on, {}, true}, monitor);
}

void JointSchedule::complete(const Request& request, const Visit& visit) {
  std::optional<primal::Dispatch::Completed> done;
  if (request.is_prepared) {
    done.swap(prepared_[visit.slot]);
  } else if (request.given.empty()) {
    done = joint_.dispatch(visit.slot).complete();
  } else {
    done = primal::with_prices(joint_.dispatch(visit.slot),
                               request.given[scenarios_.scenario_in(visit.slot)]);
  }
  if (!done) {
    return;
  }
  const model::Audit audit =
      own_auditor_.audit_scenario(visit.slot, done->schedule, request.common_on);
  const ScenarioResult priced{audit.cost, std::move(done->prices), std::move(done->shadow_prices),
                              std::move(done->hydro_water_values),
                              std::move(done->reservoir_water_values)};
  completed_[visit.slot] = parallel::pack(done->schedule, priced);
  visit.reply = parallel::pack(audit.faults, audit.cost, audit.future_cost);
}

Result JointSchedule::fetch_completed() {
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

void JointSchedule::gather(const Request& request, Monitor& monitor) {
  std::vector<model::Audit> audits;
  for (const auto& [scenario, reply] : complete_(request, 0).replies) {
    model::Audit& audit = audits.emplace_back();
    parallel::unpack(reply, audit.faults, audit.cost, audit.future_cost);
  }
  if (std::ssize(audits) < scenarios_.count()) {
    return;
  }
  if (!whole_auditor_) {
    whole_auditor_.emplace(problem_);
  }
  const model::Audit whole = whole_auditor_->combine(audits);
  if (!whole.faults.empty() || whole.cost < monitor.result().cost.value_or(unlimited)) {
    monitor.offer(fetch_completed(), whole);
  }
}

std::string JointSchedule::describe_imbalance() {
  std::vector<std::pair<double, std::string>> misses;
  for (const auto& [scenario, reply] : describe_(0, 0).replies) {
    auto& [mw, text] = misses.emplace_back();
    parallel::unpack(reply, mw, text);
    text = fmt::format("scenario \"{}\": {}", problem_.scenarios[scenario].name, text);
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
