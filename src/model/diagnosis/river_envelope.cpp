#include <algorithm>

#include "model/diagnosis/envelope.hpp"
#include "model/fields.hpp"
#include "model/name_index.hpp"
#include "model/rules.hpp"
#include "model/steps.hpp"

namespace penstock::model {
namespace {

/// Bounds on the water that has passed a point in the first 0, 1, ..., T steps.
struct WaterPassed {
  explicit WaterPassed(int steps) : least(steps + 1, 0.0), most(steps + 1, 0.0) {}
  std::vector<double> least;
  std::vector<double> most;
};

class ReservoirBounds {
 public:
  ReservoirBounds(const Reservoir& lake, int steps, const Wording& say)
      : lake_(lake), steps_(steps), say_(say), released_(steps) {
    for (int t = 0; t < steps; ++t) {
      least_release_.push_back(minimum_release(lake, t));
      most_release_.push_back(maximum_release(lake, t));
    }
  }

  /// Says why no release keeps the reservoir's rules, or else bounds the release.
  std::string conflict(const WaterPassed& arrived) {
    const std::string of_ramp = narrow_by_the_ramp();
    return of_ramp.empty() ? bound_release(arrived) : of_ramp;
  }

  void send_downstream(WaterPassed& arrived) const {
    double under_way = 0;
    for (int t = 1; t <= steps_; ++t) {
      under_way += t <= lake_.delay_hours ? lake_.initial_release[t - 1] : 0.0;
      const int sent_by = std::max(0, t - lake_.delay_hours);
      arrived.least[t] += under_way + released_.least[sent_by];
      arrived.most[t] += under_way + released_.most[sent_by];
    }
  }

  Envelope turbine_envelope() const {
    Envelope bounds;
    for (int t = 0; t < steps_; ++t) {
      const double top = maximum_output(lake_, t);
      const double turbined = std::clamp(released_.most[t + 1] - released_.least[t], 0.0,
                                         std::min(most_release_[t], lake_.turbine.back().flow));
      double most = std::min(top, turbine_output(lake_, turbined));
      for (const HeadPlane& plane : lake_.head_planes) {
        const double best_volume =
            plane.per_volume > 0 ? maximum_volume(lake_, t) : minimum_volume(lake_, t);
        most = std::min(most, std::max(0.0, plane.mw + plane.per_flow * turbined +
                                                plane.per_volume * best_volume));
      }
      bounds.hours.push_back({0, most, top, top, most, 0});
    }
    return with_free_ramps(std::move(bounds));
  }

 private:
  std::string narrow_by_the_ramp() {
    const double ramp = lake_.release_ramp_limit;
    const auto narrow = [&](int t, int beside) {
      least_release_[t] = std::max(least_release_[t], least_release_[beside] - ramp);
      most_release_[t] = std::min(most_release_[t], most_release_[beside] + ramp);
    };
    for (int t = 1; t < steps_; ++t) {
      narrow(t, t - 1);
      if (least_release_[t] > most_release_[t] + tolerance) {
        return fmt::format(
            "{} cannot keep its release limits in {}, by {}: with its release_ramp_limit it must "
            "let out at least {}, and at most {}",
            subject(lake_), say_.at(t), amount(least_release_[t] - most_release_[t]),
            amount(least_release_[t]), amount(most_release_[t]));
      }
    }
    for (int t = steps_ - 2; t >= 0; --t) {
      narrow(t, t + 1);
    }
    return {};
  }

  std::string bound_release(const WaterPassed& arrived) {
    const double final_volume = lake_.final_volume.value_or(lake_.initial_volume);
    double own_water = lake_.initial_volume;
    for (int t = 0; t < steps_; ++t) {
      own_water += lake_.inflow[t];
      const double least_in = own_water + arrived.least[t + 1];
      const double most_in = own_water + arrived.most[t + 1];
      const double least_out = released_.least[t] + least_release_[t];
      const double most_out = released_.most[t] + most_release_[t];
      const bool at_end = t + 1 == steps_ && final_volume > minimum_volume(lake_, t);
      const double floor = at_end ? final_volume : minimum_volume(lake_, t);
      const double ceiling = maximum_volume(lake_, t);
      if (const double fullest = std::min(ceiling, most_in - least_out);
          fullest < floor - tolerance) {
        return fmt::format(
            "{} {} in {}, by {}: with all the water that can reach it and no more than its "
            "release_minimum of {} let out, it holds {}, below its {} of {}",
            subject(lake_), at_end ? "ends too low" : "runs dry", say_.at(t),
            say_.in_hours(floor - fullest), amount(least_release_[t]), say_.in_hours(fullest),
            at_end ? "volume_end" : "volume_minimum", say_.in_hours(floor));
      }
      if (const double emptiest = least_in - most_out; emptiest > ceiling + tolerance) {
        return fmt::format(
            "{} overflows in {}, by {}: with the least water that must reach it and its "
            "release_maximum of {} let out, it holds {}, above its volume_maximum of {}",
            subject(lake_), say_.at(t), say_.in_hours(emptiest - ceiling), amount(most_release_[t]),
            say_.in_hours(emptiest), say_.in_hours(ceiling));
      }
      released_.least[t + 1] = std::max(least_out, least_in - ceiling);
      released_.most[t + 1] = std::min(most_out, most_in - floor);
    }
    for (int t = steps_ - 1; t >= 1; --t) {
      released_.least[t] = std::max(released_.least[t], released_.least[t + 1] - most_release_[t]);
      released_.most[t] = std::min(released_.most[t], released_.most[t + 1] - least_release_[t]);
    }
    return {};
  }

  const Reservoir& lake_;
  int steps_;
  Wording say_;
  std::vector<double> least_release_;
  std::vector<double> most_release_;
  WaterPassed released_;
};

/// The two ends of a pump are bounded apart, which only widens the bounds.
std::vector<WaterPassed> pumped_water(const Case& problem) {
  std::vector<WaterPassed> arrived(problem.reservoirs.size(), WaterPassed(problem.hours));
  const NameIndex lakes(problem.reservoirs);
  for (const Pump& pump : problem.pumps) {
    WaterPassed& source = arrived[lakes.find(pump.from)];
    WaterPassed& target = arrived[lakes.find(pump.to)];
    for (int t = 1; t <= problem.hours; ++t) {
      source.least[t] -= t * pump.maximum_flow;
      target.most[t] += t * pump.maximum_flow;
    }
  }
  return arrived;
}

}  // namespace

std::vector<Envelope> reservoir_envelopes(const Case& problem, const Wording& say) {
  const auto downstream = downstream_indices(problem.reservoirs);
  std::vector<WaterPassed> arrived = pumped_water(problem);
  std::vector<bool> below_a_conflict(downstream.size(), false);
  std::vector<Envelope> envelopes(downstream.size());
  for (const int i : upstream_first(downstream)) {
    ReservoirBounds bounds(problem.reservoirs[i], problem.hours, say);
    const std::string conflict = below_a_conflict[i] ? "" : bounds.conflict(arrived[i]);
    envelopes[i] = bounds.turbine_envelope();
    envelopes[i].conflict = conflict;
    if (const int below = downstream[i]; below >= 0) {
      below_a_conflict[below] = below_a_conflict[below] || below_a_conflict[i] || !conflict.empty();
      bounds.send_downstream(arrived[below]);
    }
  }
  return envelopes;
}

}  // namespace penstock::model
