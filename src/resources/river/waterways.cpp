#include "resources/river/waterways.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "lp/program.hpp"
#include "model/steps.hpp"

namespace penstock::resources {
namespace {

using LakeNumbers = std::map<std::string, int>;

FutureCost future_cost_of(const Case& problem, const LakeNumbers& number_of) {
  const std::size_t lakes = problem.reservoirs.size();
  FutureCost future{0, std::vector<double>(lakes), {}};
  for (const FutureCut& cut : problem.future_cost) {
    double at_start = cut.cost;
    std::vector<double> per_gain(lakes);
    for (const VolumeCost& term : cut.terms) {
      const int lake = number_of.at(term.reservoir);
      per_gain[lake] += term.per_volume;
      at_start += term.per_volume * problem.reservoirs[lake].initial_volume;
    }
    if (&cut == &problem.future_cost.front()) {
      future = {at_start, per_gain, {}};
      continue;
    }
    FutureCost::Cut& rest = future.cuts.emplace_back();
    rest.constant = at_start - future.constant;
    for (int lake = 0; lake < std::ssize(per_gain); ++lake) {
      if (per_gain[lake] != future.per_gain[lake]) {
        rest.per_gain.push_back({lake, per_gain[lake] - future.per_gain[lake]});
      }
    }
  }
  for (std::size_t lake = 0; lake < lakes; ++lake) {
    future.per_gain[lake] -= problem.reservoirs[lake].water_value;
  }
  if (std::ranges::all_of(future.cuts, [](const auto& cut) { return cut.per_gain.empty(); })) {
    future.constant += future.of(std::vector<double>(lakes));
    future.cuts.clear();
  }
  return future;
}

std::vector<Basin> basins_of(const Case& problem, const Waterways& ways) {
  const int lakes = static_cast<int>(ways.downstream_of.size());
  std::vector<int> label = ways.mouth_of;
  const auto tie = [&](int one, int other) {
    if (label[one] != label[other]) {
      std::ranges::replace(label, int{label[other]}, int{label[one]});
    }
  };
  for (std::size_t pump = 0; pump < ways.pump_from.size(); ++pump) {
    tie(ways.pump_from[pump], ways.pump_to[pump]);
  }
  int in_cuts = -1;
  for (const FutureCost::Cut& cut : ways.future.cuts) {
    for (const lp::Entry& term : cut.per_gain) {
      in_cuts = in_cuts < 0 ? term.index : in_cuts;
      tie(in_cuts, term.index);
    }
  }
  std::map<int, Basin> by_label;
  for (int lake = 0; lake < lakes; ++lake) {
    by_label[label[lake]].reservoirs.push_back(lake);
  }
  for (int pump = 0; pump < std::ssize(ways.pump_from); ++pump) {
    by_label[label[ways.pump_from[pump]]].pumps.push_back(pump);
  }
  if (in_cuts >= 0) {
    by_label[label[in_cuts]].has_cuts = true;
  }
  std::vector<Basin> basins;
  for (auto& [mouth, basin] : by_label) {
    std::ranges::stable_sort(basin.reservoirs, std::greater(),
                             [&](int lake) { return ways.distance_of[lake]; });
    basin.is_network = basin.pumps.empty() && !basin.has_cuts &&
                       std::ranges::all_of(basin.reservoirs, [&](int index) {
                         const Reservoir& lake = problem.reservoirs[index];
                         return lake.head_planes.empty() && lake.release_ramp_limit == unlimited;
                       });
    basins.push_back(std::move(basin));
  }
  return basins;
}

/// The largest that `factor` times a reservoir's gain can be.
double most_of_gain(const Case& problem, int index, double factor) {
  const Reservoir& lake = problem.reservoirs[index];
  const int last = problem.hours - 1;
  return factor * ((factor > 0 ? model::maximum_volume(lake, last)
                               : volume_floor(lake, last, problem.hours)) -
                   lake.initial_volume);
}

}  // namespace

double FutureCost::of(const std::vector<double>& gains, bool with_cuts) const {
  double largest = 0;
  for (const Cut& cut : std::span(cuts).first(with_cuts ? cuts.size() : 0)) {
    largest = std::max(largest, cut.constant + lp::dot(cut.per_gain, gains));
  }
  return std::inner_product(gains.begin(), gains.end(), per_gain.begin(), largest);
}

bool FutureCost::is_zero() const {
  return constant == 0 && cuts.empty() && std::ranges::count(per_gain, 0) == std::ssize(per_gain);
}

Waterways::Waterways(const Case& problem) {
  LakeNumbers number_of;
  for (const Reservoir& lake : problem.reservoirs) {
    number_of.emplace(lake.name, number_of.size());
  }
  for (const Reservoir& lake : problem.reservoirs) {
    downstream_of.push_back(lake.downstream.empty() ? -1 : number_of.at(lake.downstream));
  }
  for (int lake = 0; lake < std::ssize(downstream_of); ++lake) {
    int& mouth = mouth_of.emplace_back(lake);
    for (int& distance = distance_of.emplace_back(); downstream_of[mouth] >= 0; ++distance) {
      mouth = downstream_of[mouth];
    }
  }
  for (const Pump& pump : problem.pumps) {
    pump_from.push_back(number_of.at(pump.from));
    pump_to.push_back(number_of.at(pump.to));
  }
  future = future_cost_of(problem, number_of);
  basins = basins_of(problem, *this);
}

double most_future_cost(const Case& problem, const FutureCost& future) {
  double most = 0;
  for (const FutureCost::Cut& cut : future.cuts) {
    double value = cut.constant;
    for (const auto& [lake, factor] : cut.per_gain) {
      value += most_of_gain(problem, lake, factor);
    }
    most = std::max(most, value);
  }
  for (int lake = 0; lake < std::ssize(future.per_gain); ++lake) {
    most += most_of_gain(problem, lake, future.per_gain[lake]);
  }
  return future.constant + most;
}

double volume_floor(const Reservoir& lake, int step, int steps) {
  const double floor = model::minimum_volume(lake, step);
  return step + 1 < steps ? floor
                          : std::max(floor, lake.final_volume.value_or(lake.initial_volume));
}

double turbine_mw(const Reservoir& lake, double release) {
  for (std::size_t k = 1; k < lake.turbine.size(); ++k) {
    const TurbinePoint& from = lake.turbine[k - 1];
    const TurbinePoint& to = lake.turbine[k];
    if (release < to.flow) {
      return from.mw + (to.mw - from.mw) * (release - from.flow) / (to.flow - from.flow);
    }
  }
  return lake.turbine.back().mw;
}

double turbine_flow(const Reservoir& lake, double mw) {
  double flow = 0;
  for (std::size_t k = 1; k < lake.turbine.size() && lake.turbine[k - 1].mw < mw; ++k) {
    const TurbinePoint& from = lake.turbine[k - 1];
    const TurbinePoint& to = lake.turbine[k];
    if (to.mw > from.mw) {
      flow = from.flow + (to.flow - from.flow) * std::min(1.0, (mw - from.mw) / (to.mw - from.mw));
    }
  }
  return flow;
}

}  // namespace penstock::resources
