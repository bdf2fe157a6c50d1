#include "audit/rulebook.hpp"
#include "report/solve_data.hpp"

namespace penstock::report {

void add_rivers(PageData& data, const exports::Outcome& outcome) {
  const Case& problem = outcome.problem;
  const HourlyTable& values = outcome.priced.reservoir_water_values;
  data.list("reservoirs", indices(problem.reservoirs.size()), [&](int i) {
    const Reservoir& lake = problem.reservoirs[i];
    std::vector<double> floor;
    std::vector<double> ceiling;
    for (int t = 0; t < problem.hours; ++t) {
      const auto [least, most] = model::rulebook::volume_limits(lake, t);
      floor.push_back(least);
      ceiling.push_back(most);
    }
    data.text("name", lake.name).number("below", outcome.wiring.downstream[i]);
    data.number("delay", lake.delay_hours + lake.delay_fraction);
    data.number("initial", lake.initial_volume).hourly("floor", floor).hourly("ceiling", ceiling);
    data.hourly("volume", outcome.accounts.reservoir_volume[i]);
    data.hourly("release", outcome.schedule->reservoir_release[i]);
    data.hourly("spill", outcome.accounts.reservoir_spill[i]);
    data.hourly("waterValue", exports::row_of(values, i));
  });
  data.list("pumps", indices(problem.pumps.size()), [&](int i) {
    data.text("name", problem.pumps[i].name).hourly("flow", outcome.schedule->pump_flow[i]);
    data.number("from", outcome.wiring.pumps[i].from).number("to", outcome.wiring.pumps[i].to);
  });
  add_fan(data, "waterValues", values);
}

}  // namespace penstock::report
