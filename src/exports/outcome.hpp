#pragma once

// A result, one scenario at a time. A result without scenarios has one outcome.

#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "audit/accounts.hpp"
#include "audit/wiring.hpp"
#include "penstock/result.hpp"

namespace penstock::exports {

/// It refers to the case and the result. Prices that the result lacks are empty.
struct Outcome {
  int index = 0;
  std::string_view scenario;  ///< empty without scenarios
  double probability = 1;
  const Case& problem;  ///< as it is in this scenario
  const model::Wiring& wiring;
  const Schedule* schedule;  ///< null if there is none; the accounts are then empty
  const ScenarioResult& priced;
  const Prices& multipliers;  ///< empty with scenarios
  model::Accounts accounts{};

  double step_hours() const { return problem.step_minutes / 60; }
  /// $/MWh by step at a bus, which is 0 in a case without buses.
  std::span<const double> energy_price(int bus) const;
};

/// Screening a large grid's outages takes a while, so the accounts have lines only if asked.
enum class Lines {
  left_out,
  if_overloaded,  ///< if the stated cost shows that overloads are paid for
  included,
};

/// In the order of the scenarios; of `only` alone, if that is given.
void for_each_outcome(const Case& problem, const Result& result, Lines lines,
                      const std::function<void(const Outcome&)>& use, std::optional<int> only = {});

/// Empty where the table has no such row.
inline std::span<const double> row_of(const HourlyTable& table, std::size_t row) {
  return row < table.size() ? std::span<const double>(table[row]) : std::span<const double>();
}

}  // namespace penstock::exports
