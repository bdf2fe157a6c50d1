#include <algorithm>

#include "model/diagnosis/envelope.hpp"
#include "model/fields.hpp"
#include "model/rules.hpp"

namespace penstock::model {
namespace {

/// Bounds on the water that has passed a point in the first 0, 1, ..., T hours.
struct WaterPassed {
  explicit WaterPassed(int hours) : least(hours + 1, 0.0), most(hours + 1, 0.0) {}
  std::vector<double> least;
  std::vector<double> most;
};

/// Sets the bounds on `released`, or says why no release keeps the volume within its limits.
std::string bound_release(const Reservoir& lake, const WaterPassed& arrived, int hours,
                          WaterPassed& released) {
  const double final_volume = lake.final_volume.value_or(lake.initial_volume);
  double own_water = lake.initial_volume;
  for (int t = 1; t <= hours; ++t) {
    own_water += lake.inflow[t - 1];
    const double least_out = released.least[t - 1] + lake.minimum_release;
    const double most_out = released.most[t - 1] + lake.maximum_release;
    const double fullest = own_water + arrived.most[t] - least_out;
    const double emptiest = own_water + arrived.least[t] - most_out;
    const bool at_end = t == hours && final_volume > lake.minimum_volume;
    const double floor = at_end ? final_volume : lake.minimum_volume;
    if (fullest < floor - tolerance) {
      return fmt::format(
          "{} {} in hour {}: with all the water that can reach it and no more than its "
          "release_minimum of {} let out, it holds {}, below its {} of {}",
          subject(lake), at_end ? "ends too low" : "runs dry", t, amount(lake.minimum_release),
          amount(fullest), at_end ? "volume_end" : "volume_minimum", amount(floor));
    }
    if (emptiest > lake.maximum_volume + tolerance) {
      return fmt::format(
          "{} overflows in hour {}: with the least water that must reach it and its "
          "release_maximum of {} let out, it holds {}, above its volume_maximum of {}",
          subject(lake), t, amount(lake.maximum_release), amount(emptiest),
          amount(lake.maximum_volume));
    }
    released.least[t] = std::max(least_out, own_water + arrived.least[t] - lake.maximum_volume);
    released.most[t] = std::min(most_out, own_water + arrived.most[t] - floor);
  }
  for (int t = hours - 1; t >= 1; --t) {
    released.least[t] = std::max(released.least[t], released.least[t + 1] - lake.maximum_release);
    released.most[t] = std::min(released.most[t], released.most[t + 1] - lake.minimum_release);
  }
  return {};
}

void send_downstream(const Reservoir& lake, const WaterPassed& released, int hours,
                     WaterPassed& arrived) {
  double under_way = 0;
  for (int t = 1; t <= hours; ++t) {
    under_way += t <= lake.delay_hours ? lake.initial_release[t - 1] : 0.0;
    const int sent_by = std::max(0, t - lake.delay_hours);
    arrived.least[t] += under_way + released.least[sent_by];
    arrived.most[t] += under_way + released.most[sent_by];
  }
}

Envelope turbine_envelope(const Reservoir& lake, const WaterPassed& released, int hours) {
  const double top = lake.turbine.back().mw;
  Envelope bounds;
  for (int t = 0; t < hours; ++t) {
    const double release =
        std::clamp(released.most[t + 1] - released.least[t], 0.0, lake.maximum_release);
    bounds.hours.push_back({0, turbine_output(lake, release), top, top});
  }
  return with_free_ramps(std::move(bounds));
}

}  // namespace

std::vector<Envelope> reservoir_envelopes(const Case& problem) {
  const auto downstream = downstream_indices(problem.reservoirs);
  std::vector<WaterPassed> arrived(downstream.size(), WaterPassed(problem.hours));
  std::vector<bool> below_a_conflict(downstream.size(), false);
  std::vector<Envelope> envelopes;
  for (const int i : upstream_first(downstream)) {
    const auto& lake = problem.reservoirs[i];
    WaterPassed released(problem.hours);
    std::string conflict;
    if (!below_a_conflict[i]) {
      conflict = bound_release(lake, arrived[i], problem.hours, released);
    }
    envelopes.push_back(turbine_envelope(lake, released, problem.hours));
    envelopes.back().conflict = conflict;
    if (const int below = downstream[i]; below >= 0) {
      below_a_conflict[below] = below_a_conflict[below] || below_a_conflict[i] || !conflict.empty();
      send_downstream(lake, released, problem.hours, arrived[below]);
    }
  }
  return envelopes;
}

}  // namespace penstock::model
