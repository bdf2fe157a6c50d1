#include <fmt/format.h>

#include <algorithm>

#include "generator/parts.hpp"

namespace penstock::generator {
namespace {

/// A value for each hour that wanders about `mean` by at most `spread`.
std::vector<double> wandering(int hours, double mean, double spread, Random& random) {
  std::vector<double> values;
  double offset = random.between(-0.5, 0.5);
  for (int hour = 0; hour < hours; ++hour) {
    offset = std::clamp(0.95 * offset + random.between(-0.3, 0.3), -1.0, 1.0);
    values.push_back(tenths(mean + spread * offset));
  }
  return values;
}

/// Sizes a lake and its plant for the mean flow that passes through it.
void size_reservoir(Reservoir& lake, double mean_flow, bool headwater, Random& random) {
  const double full_flow = std::round(2.4 * mean_flow);
  const double first_slope = random.between(15, 80) / full_flow;
  const double knee_mw = 0.6 * full_flow * first_slope;
  lake.turbine = {{0, 0},
                  {hundredths(0.6 * full_flow), hundredths(knee_mw)},
                  {hundredths(0.85 * full_flow), hundredths(1.354 * knee_mw)},
                  {full_flow, hundredths(1.508 * knee_mw)}};
  const double storage_hours = headwater ? random.between(10, 60) : random.between(2, 10);
  lake.maximum_volume = std::round(full_flow * storage_hours);
  lake.minimum_volume = tenths(0.1 * lake.maximum_volume);
  lake.initial_volume = tenths(0.6 * lake.maximum_volume);
  lake.minimum_release = tenths(0.08 * full_flow);
}

/// Lakes are listed from the headwaters down, and each drains into one of the next three.
/// In the witness each passes on at once whatever reaches it.
void add_river(int river, int lakes, int hours, Random& random, Generated& made) {
  const auto name = [&](int lake) { return fmt::format("river_{}_lake_{}", river + 1, lake + 1); };
  HourlyTable flow(lakes, std::vector<double>(hours));
  std::vector<double> mean_flow(lakes);
  for (int index = 0; index < lakes; ++index) {
    Reservoir& lake = made.problem.reservoirs.emplace_back();
    lake.name = name(index);
    const bool headwater = mean_flow[index] == 0;
    const double mean_inflow = headwater ? random.between(20, 45) : random.between(4, 10);
    lake.inflow = wandering(hours, mean_inflow, 0.1 * mean_inflow, random);
    mean_flow[index] += mean_inflow;
    size_reservoir(lake, mean_flow[index], headwater, random);

    std::vector<double>& power = made.witness.reservoir_mw.emplace_back();
    for (int hour = 0; hour < hours; ++hour) {
      flow[index][hour] += lake.inflow[hour];
      const TurbinePoint& knee = lake.turbine[1];
      power.push_back(std::floor(flow[index][hour] * knee.mw / knee.flow));
    }
    made.witness.reservoir_release.push_back(flow[index]);
    if (index + 1 < lakes) {
      const int below = std::min(lakes - 1, index + random.whole(1, 3));
      lake.downstream = name(below);
      lake.delay_hours = random.whole(0, 3);
      lake.initial_release = tenths(mean_flow[index]);
      mean_flow[below] += mean_flow[index];
      for (int hour = 0; hour < hours; ++hour) {
        flow[below][hour] += hour < lake.delay_hours ? lake.initial_release[0]
                                                     : flow[index][hour - lake.delay_hours];
      }
    }
  }
}

}  // namespace

void add_hydro(const Recipe& recipe, Random random, Generated& made) {
  for (int index = 0; index < recipe.hydro_units; ++index) {
    HydroUnit& unit = made.problem.hydro.emplace_back();
    unit.name = fmt::format("hydro_{}", index + 1);
    const double capacity = tenths(random.between(10, 60));
    unit.maximum_mw = capacity;
    unit.minimum_mw = tenths(0.15 * capacity);
    const bool daily = index % 7 >= 3;
    const int period = daily ? 24 : 168;
    unit.period_hours = daily || recipe.hours > period ? period : 0;
    const double usual_share = random.between(0.28, 0.55);
    std::vector<double>& power = made.witness.hydro_mw.emplace_back();
    for (int begin = 0; begin < recipe.hours; begin += period) {
      const int length = std::min(period, recipe.hours - begin);
      const double mean_mw = tenths(capacity * usual_share * random.between(0.85, 1.15));
      unit.energy_mwh.push_back(tenths(mean_mw * length));
      power.insert(power.end(), length, mean_mw);
    }
  }
}

void add_wind(const Recipe& recipe, Random random, Generated& made) {
  for (int index = 0; index < recipe.wind_farms; ++index) {
    const double half_capacity = random.between(20, 75);
    made.problem.renewables.push_back(
        {fmt::format("wind_{}", index + 1), 0.0,
         wandering(recipe.hours, half_capacity, half_capacity, random)});
    made.witness.renewable_mw.emplace_back(recipe.hours);
  }
}

void add_rivers(const Recipe& recipe, Random random, Generated& made) {
  const int rivers = recipe.rivers > 0 ? recipe.rivers : (recipe.reservoirs + 7) / 8;
  for (int river = 0; river < rivers; ++river) {
    const int lakes = (recipe.reservoirs + rivers - 1 - river) / rivers;
    add_river(river, lakes, recipe.hours, random, made);
  }
}

void add_storage(const Recipe& recipe, Random random, Generated& made) {
  for (int index = 0; index < recipe.storage_units; ++index) {
    StorageUnit& unit = made.problem.storage.emplace_back();
    unit.name = fmt::format("pumped_{}", index + 1);
    unit.maximum_mw = 10 * random.whole(12, 28);
    unit.pump_maximum_mw = std::round(0.88 * unit.maximum_mw);
    unit.efficiency = hundredths(random.between(0.72, 0.8));
    unit.maximum_mwh = unit.maximum_mw * random.whole(6, 10);
    unit.minimum_mwh = unit.maximum_mwh / 20;
    unit.initial_mwh = unit.maximum_mwh / 2;
    made.witness.storage_mw.emplace_back(recipe.hours);
  }
}

void add_ties(const Recipe& recipe, const std::vector<double>& load, Random random,
              Generated& made) {
  for (int index = 0; index < recipe.ties; ++index) {
    // The neighbour's price follows a load much like ours.
    const double peak_price = random.between(34, 44);
    std::vector<double> import_price;
    std::vector<double> export_price;
    for (const double level : load) {
      import_price.push_back(hundredths(peak_price * level * level * random.between(0.97, 1.03)));
      export_price.push_back(hundredths(0.7 * import_price.back()));
    }
    const double capacity = 10 * random.whole(10, 20);
    made.problem.exchanges.push_back({fmt::format("tie_{}", index + 1), capacity, import_price,
                                      std::round(capacity * 2 / 3), export_price});
    made.witness.exchange_mw.emplace_back(recipe.hours);
  }
}

}  // namespace penstock::generator
