#include "audit/audit.hpp"

#include <algorithm>
#include <limits>
#include <optional>

#include "audit/checks.hpp"
#include "audit/variations.hpp"
#include "parallel/threads.hpp"

namespace penstock::model {
namespace {

using Commitments = std::vector<std::vector<std::uint8_t>>;

Audit unreadable(const Findings& found) {
  constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
  return {found.lines(), unknown, unknown};
}

void check_common_commitment(const Case& problem, const Commitments& own, const Commitments& common,
                             Findings& found) {
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (!problem.thermal[i].fast_start && (i >= common.size() || own[i] != common[i])) {
      found.add("thermal unit {} has a commitment of its own, but no fast_start",
                in_quotes(problem.thermal[i].name));
    }
  }
}

}  // namespace

struct Auditor::Setting {
  Setting(const Case& whole, int thread_count)
      : problem(whole), threads(std::max(1, thread_count)), wiring(whole) {
    if (!problem.lines.empty()) {
      grid.emplace(problem.lines, wiring.lines, wiring.grid);
    }
    if (!problem.scenarios.empty()) {
      base = problem;
      base.scenarios = std::vector<Scenario>();
    }
  }

  Accounts accounts(const Evidence& given) const {
    Accounts books;
    account_for_resources(given, books);
    account_for_system(given, books);
    if (grid) {
      account_for_lines(given, *grid, books);
    }
    return books;
  }

  Audit audit(const Evidence& given, const Commitments* common_on) const {
    Findings found(problem);
    check_shape(given.problem, given.schedule, found);
    if (!found.empty()) {
      return unreadable(found);
    }
    if (common_on != nullptr) {
      check_common_commitment(problem, given.schedule.thermal_on, *common_on, found);
    }
    const Accounts books = accounts(given);
    check_resources(given, books, found);
    check_system(given, books, found);
    return {found.lines(), books.total_cost(), books.future_cost};
  }

  Case scenario_case(int scenario) const {
    return with_variations(base, problem.scenarios.at(scenario));
  }

  const Case& problem;
  int threads;
  Wiring wiring;
  std::optional<flows::PowerFlow> grid;
  Case base;  // without the scenarios, so that a copy is small
};

Auditor::Auditor(const Case& problem, int threads)
    : setting_(std::make_unique<Setting>(problem, threads)) {}
Auditor::Auditor(Auditor&&) noexcept = default;
Auditor::~Auditor() = default;

Audit Auditor::audit(const Schedule& schedule) const {
  const Setting& setting = *setting_;
  const int count = static_cast<int>(setting.problem.scenarios.size());
  if (count == 0) {
    return setting.audit({setting.problem, setting.wiring, schedule, setting.threads}, nullptr);
  }
  if (std::ssize(schedule.scenarios) != count) {
    Findings found(setting.problem);
    found.add("the schedule has {} of the case's {} scenarios", schedule.scenarios.size(), count);
    return unreadable(found);
  }
  std::vector<Audit> parts(count);
  const bool side_by_side = count >= setting.threads;
  parallel::for_each(count, side_by_side ? setting.threads : 1, [&](int s, int /*thread*/) {
    parts[s] = setting.audit({setting.scenario_case(s), setting.wiring, schedule.scenarios[s],
                              side_by_side ? 1 : setting.threads},
                             &schedule.scenarios.front().thermal_on);
  });
  return combine(parts);
}

Audit Auditor::audit_scenario(int scenario, const Schedule& part,
                              const Commitments& common_on) const {
  return setting_->audit(
      {setting_->scenario_case(scenario), setting_->wiring, part, setting_->threads}, &common_on);
}

Audit Auditor::combine(std::span<const Audit> scenarios) const {
  const Case& problem = setting_->problem;
  Findings found(problem);
  if (scenarios.size() != problem.scenarios.size()) {
    found.add("{} of the case's {} scenarios were audited", scenarios.size(),
              problem.scenarios.size());
    return unreadable(found);
  }
  double total_weight = 0;
  for (const Scenario& scenario : problem.scenarios) {
    total_weight += scenario.weight;
  }
  Audit whole;
  for (std::size_t s = 0; s < scenarios.size(); ++s) {
    const double probability = problem.scenarios[s].weight / total_weight;
    whole.cost += probability * scenarios[s].cost;
    whole.future_cost += probability * scenarios[s].future_cost;
    whole.scenario_costs.push_back(scenarios[s].cost);
    for (const auto& fault : scenarios[s].faults) {
      found.add("scenario {}: {}", in_quotes(problem.scenarios[s].name), fault);
    }
  }
  whole.faults = found.lines();
  return whole;
}

Accounts Auditor::accounts(const Schedule& part, int scenario) const {
  const Setting& setting = *setting_;
  if (setting.problem.scenarios.empty()) {
    return setting.accounts({setting.problem, setting.wiring, part, setting.threads});
  }
  return setting.accounts({setting.scenario_case(scenario), setting.wiring, part, setting.threads});
}

Audit audit(const Case& problem, const Schedule& schedule) {
  return Auditor(problem).audit(schedule);
}

}  // namespace penstock::model
