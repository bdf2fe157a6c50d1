#include "study/run/rows.hpp"

#include <fmt/core.h>

#include <string_view>
#include <unordered_map>

#include "model/names.hpp"
#include "model/rules.hpp"
#include "study/horizon/rolling.hpp"

namespace penstock::study {
namespace {

std::optional<Shortfall> shortfall_of(const std::vector<double>& mw, int hours) {
  if (mw.empty()) {
    return std::nullopt;
  }
  Shortfall shortfall;
  for (int hour = 0; hour < hours; ++hour) {
    const int first = hour;
    for (; hour < hours && mw[hour] > model::tolerance; ++hour) {
      shortfall.mwh += mw[hour];
    }
    if (hour > first) {
      shortfall.hours += fmt::format("{}{}", shortfall.hours.empty() ? "" : " ", first + 1);
      shortfall.hours += hour > first + 1 ? fmt::format("-{}", hour) : "";
    }
  }
  return shortfall;
}

}  // namespace

void record_result(MemberRow& row, const Case& problem, const Result& result) {
  row.status = model::name_of(result.status);
  row.reason = result.schedule ? "" : result.message;
  row.seconds = result.timing.total_seconds;
  if (!result.schedule) {
    return;
  }
  row.cost = result.cost;
  row.lower_bound = result.lower_bound;
  row.gap = result.gap();
  const int hours = static_cast<int>(row.kept_hours.value_or(problem.hours));
  if (row.kept_hours) {
    row.kept_cost = cost_of_first_hours(problem, *result.schedule, hours);
  }
  row.unserved = shortfall_of(result.schedule->unserved_mw, hours);
  row.surplus = shortfall_of(result.schedule->surplus_mw, hours);
  row.reserve_shortfall = shortfall_of(result.schedule->reserve_shortfall_mw, hours);
  row.iterations = static_cast<double>(result.history.size());
}

void record_result(ChainRow& row, const Result& stitched) {
  row.status = stitched.schedule ? "audited" : "broken";
  row.reason = stitched.schedule ? "" : stitched.message;
  row.cost = stitched.cost;
}

void add_sensitivities(Summary& summary) {
  std::unordered_map<std::string_view, const MemberRow*> bases;
  for (const MemberRow& row : summary.members) {
    if (row.scenario.empty() && row.cost && row.lower_bound) {
      bases[row.name] = &row;
    }
  }
  for (MemberRow& row : summary.members) {
    const auto found = bases.find(row.base);
    if (found != bases.end() && row.cost && row.lower_bound) {
      // Each optimum lies between its bound and its cost.
      const MemberRow& base = *found->second;
      row.sensitivity = {*row.cost - *base.cost, std::min(*row.lower_bound, *row.cost) - *base.cost,
                         *row.cost - std::min(*base.lower_bound, *base.cost)};
    }
  }
}

}  // namespace penstock::study
