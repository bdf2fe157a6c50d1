#include "study/run/kept_part.hpp"

#include "audit/accounts.hpp"
#include "model/scenarios.hpp"
#include "study/horizon/cut.hpp"
#include "study/horizon/schedule_steps.hpp"
#include "study/run/member_file.hpp"

namespace penstock::study {

io::hdf5::StoredResult read_kept_part(const io::hdf5::Group& member, double kept_hours) {
  const MemberRecord record = read_member(member);
  const auto& [window, result] = record.kept();
  const Window kept{0, std::min(window.hours, nearest_steps(window, kept_hours))};
  const Schedule* schedule = result.schedule ? &*result.schedule : nullptr;
  io::hdf5::StoredResult part;
  part.problem = cut_window(model::without_scenarios(window), kept, {nullptr, schedule});
  part.problem.future_cost.clear();
  for (Reservoir& lake : part.problem.reservoirs) {
    lake.water_value = 0;
  }
  if (schedule == nullptr) {
    return part;
  }
  part.result.schedule = steps_of(*schedule, kept);
  part.result.cost = model::accounts(part.problem, *part.result.schedule).total_cost();
  append_prices(part.result, 0, result, kept.end);
  part.result.hydro_water_values = result.hydro_water_values;
  part.result.reservoir_water_values = result.reservoir_water_values;
  part.result.shadow_prices.constraints = result.shadow_prices.constraints;
  return part;
}

}  // namespace penstock::study
