#include "audit/accounts.hpp"

#include <stdexcept>

#include "audit/bookkeeping.hpp"

namespace penstock::model {
namespace {

Accounts draw_up(const Case& problem, const Schedule& schedule, bool with_lines) {
  if (!schedule.scenarios.empty()) {
    throw std::logic_error("accounts are drawn up for one scenario at a time");
  }
  const Wiring wiring(problem);
  const Evidence given{problem, wiring, schedule};
  Accounts books;
  account_for_resources(given, books);
  account_for_system(given, books);
  if (with_lines && !problem.lines.empty()) {
    account_for_lines(given, flows::PowerFlow(problem.lines, wiring.lines, wiring.grid), books);
  }
  return books;
}

}  // namespace

Accounts accounts(const Case& problem, const Schedule& schedule) {
  return draw_up(problem, schedule, true);
}

Accounts accounts_without_lines(const Case& problem, const Schedule& schedule) {
  return draw_up(problem, schedule, false);
}

const HourlyTable& output_mw(const Schedule& schedule, const Accounts& books, ResourceKind kind) {
  const std::array tables = {&schedule.thermal_mw, &schedule.hydro_mw,    &schedule.renewable_mw,
                             &schedule.storage_mw, &schedule.exchange_mw, &schedule.reservoir_mw,
                             &books.pump_mw};
  return *tables.at(static_cast<std::size_t>(kind));
}

}  // namespace penstock::model
