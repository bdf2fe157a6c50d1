#include "study/run/rows.hpp"

#include <string_view>
#include <unordered_map>

#include "model/names.hpp"
#include "study/horizon/cut.hpp"
#include "study/horizon/rolling.hpp"
#include "study/run/totals.hpp"

namespace penstock::study {

void record_result(MemberRow& row, const MemberRecord& record) {
  const Result& result = record.plan.result;
  row.status = model::name_of(result.status);
  row.reason = result.schedule ? "" : result.message;
  row.note = record.note;
  row.rejected_schedules =
      result.rejected_schedules + (record.outcome ? record.outcome->result.rejected_schedules : 0);
  row.seconds = result.timing.total_seconds;
  row.hours = record.plan.problem.hours * record.plan.problem.step_minutes / 60;
  if (!result.schedule) {
    return;
  }
  row.cost = result.cost;
  row.lower_bound = result.lower_bound;
  row.gap = result.gap();
  row.iterations = static_cast<double>(record.iterations);
  const auto& [problem, kept] = record.kept();
  if (!kept.schedule) {
    row.note = "its commitment has no schedule for the case's own series: " + kept.message;
    return;
  }
  const int steps = row.kept_hours ? nearest_steps(problem, *row.kept_hours) : problem.hours;
  if (row.kept_hours) {
    row.kept_cost = cost_of_first_steps(problem, *kept.schedule, steps);
  }
  add_totals(row, problem, kept, steps);
}

void record_result(ChainRow& row, const MemberRecord& stitched) {
  const Result& result = stitched.plan.result;
  row.status = result.schedule ? "audited" : "broken";
  row.reason = result.schedule ? "" : result.message;
  row.note = stitched.note;
  row.cost = result.cost;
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
