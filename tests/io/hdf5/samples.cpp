#include "io/hdf5/samples.hpp"

namespace penstock::io::hdf5 {
namespace {

Case full_case() {
  ThermalUnit plain;
  plain.name = "Žďár/2 north";
  plain.maximum_mw = 80;
  plain.production = {{0, 0}, {80, 1600}};
  plain.initial_hours_off = 3;
  plain.must_not_run_periods = {{1, 1}, {3, 3}};

  const ThermalUnit rich{.name = "..",
                         .kind = "steam",
                         .fuel = "lignite à 40%",
                         .minimum_mw = std::vector<double>{10, 10, 10},
                         .maximum_mw = std::vector<double>{100, 90, 100},
                         .production = {{10, 150}, {50, 700}, {100, 1500}},
                         .startup = {{2, 30}, {5, 70}},
                         .minimum_up_hours = 2.2,
                         .minimum_down_hours = 2,
                         .initially_on = true,
                         .initial_hours_on = 4,
                         .initial_mw = 50,
                         .ramp_up_mw = 40,
                         .ramp_down_mw = 41,
                         .startup_limit_mw = 42,
                         .shutdown_limit_mw = 43,
                         .minimum_first_last_hour = true,
                         .must_run = true,
                         .must_run_periods = {{1, 2}},
                         .must_not_run_periods = {},
                         .reserve_maximum_mw = 15,
                         .provides_reserve = false,
                         .ramps_limit_first_last_hour = false};
  const std::vector<TurbinePoint> turbine = {{0, 0}, {10, 5}};
  return {.name = "année",
          .start = "2020-02-29T23:00",
          .hours = 3,
          .rules = Rules::nepool,
          .demand_mw = {70, 95, 60},
          .reserve_mw = 5,
          .unserved_price = 900,
          .surplus_price = std::vector<double>{1, 2, 3},
          .reserve_shortfall_price = 300,
          .thermal = {plain, rich},
          .hydro = {{"daily", 1, 10, {4, 12}, 2, 1}, {"weekly", 0, 5, {6}, 0, 0}},
          .renewables = {{"wind", 0, std::vector<double>{5, 0, 7}}},
          .storage = {{"pumped", 10, 8, 0.75, 1, 40, 20, 15}},
          .exchanges = {{"tie", 20, std::vector<double>{30, 35, 25}, 10, 20}},
          .reservoirs = {
              {"upper", 1, 100, 50, 40, 3, 1, 30, turbine, "lower", 2, std::vector<double>{2, 4}},
              {"lower", 0, 60, 30, {}, 0, 0, unlimited, turbine, "", 0, 0}}};
}

}  // namespace

StoredResult full_result() {
  const Prices prices{{14, 20, -3}, {0, 1.5, 0}};
  const Prices multipliers{{15, 21, -2}, {0, 2.5, 0}};
  StoredResult stored;
  stored.problem = full_case();
  stored.options = {Method::hydro_first, 0.02, 30, 2, 3, Partition::cyclic, prices, {}, {}};
  stored.result = {.status = Status::work_limit,
                   .message = "the work ran out",
                   .schedule = Schedule{.thermal_on = {{0, 1, 0}, {1, 1, 1}},
                                        .thermal_mw = {{0, 10, 0}, {50, 50, 50}},
                                        .hydro_mw = {{4, 6, 6}, {2, 2, 2}},
                                        .renewable_mw = {{5, 0, 0}},
                                        .storage_mw = {{4, 4, -4}},
                                        .exchange_mw = {{0, 20, 0}},
                                        .reservoir_mw = {{4, 2, 3}, {1, 0, 3}},
                                        .reservoir_release = {{8, 5, 6}, {2, 0, 6}},
                                        .unserved_mw = {0, 1, 0},
                                        .surplus_mw = {0, 0, 0},
                                        .reserve_shortfall_mw = {0, 0, 0}},
                   .cost = 3900,
                   .lower_bound = 3000,
                   .multipliers = multipliers,
                   .marginal_prices = prices,
                   .hydro_water_values = {{11, 12}, {13}},
                   .reservoir_water_values = {{7, 8, 9}, {4, 5, 6}},
                   .history = {{prices, 2000, 0, 9, 8, {}, 0.1},
                               {prices, 2500, 1, 7, 6, 4000, 0.2},
                               {prices, 2700, 2, 5, 4, 4000, 0.3},
                               {multipliers, 3000, 3, 3, 2, 3900, 0.4}},
                   .timing = {1, 0.4, 0.1, 0.2, 0.3, 0.25, 1.5, 5'000'000'000, 2, 3}};
  return stored;
}

}  // namespace penstock::io::hdf5
