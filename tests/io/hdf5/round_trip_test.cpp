#include <doctest/doctest.h>

#include <array>
#include <tuple>

#include "audit/audit.hpp"
#include "io/hdf5/case_file.hpp"
#include "io/hdf5/samples.hpp"
#include "penstock/version.hpp"
#include "support/whole_model.hpp"

namespace penstock::io::hdf5 {
namespace {

auto fields_of(const Options& o) {
  return std::tie(o.method, o.gap, o.time_limit_seconds, o.effort, o.threads, o.partition,
                  o.starting_multipliers, o.absolute_gap);
}

auto fields_of(const Timing& t) {
  return std::tie(t.total_seconds, t.subproblem_seconds, t.communication_seconds,
                  t.multiplier_seconds, t.recovery_seconds, t.serial_seconds, t.load_imbalance,
                  t.bytes_per_iteration, t.ranks, t.threads);
}

auto fields_of(const Iteration& i) {
  return std::tie(i.multipliers, i.dual_value, i.step, i.demand_violation_mw,
                  i.reserve_violation_mw, i.best_cost, i.seconds);
}

auto fields_of(const Result& r) {
  return std::tie(r.status, r.message, r.schedule, r.cost, r.lower_bound, r.multipliers,
                  r.marginal_prices, r.hydro_water_values, r.reservoir_water_values,
                  r.shadow_prices, r.scenario_multipliers);
}

auto fields_of(const ScenarioResult& r) {
  return std::tie(r.cost, r.marginal_prices, r.shadow_prices, r.hydro_water_values,
                  r.reservoir_water_values);
}

void check_same(const StoredResult& read, const StoredResult& written) {
  CHECK(read.problem == written.problem);
  CHECK(fields_of(read.options) == fields_of(written.options));
  CHECK(fields_of(read.result) == fields_of(written.result));
  CHECK(fields_of(read.result.timing) == fields_of(written.result.timing));
  REQUIRE(read.result.scenarios.size() == written.result.scenarios.size());
  for (std::size_t s = 0; s < read.result.scenarios.size(); ++s) {
    CHECK(fields_of(read.result.scenarios[s]) == fields_of(written.result.scenarios[s]));
  }
  REQUIRE(read.result.history.size() == written.result.history.size());
  for (std::size_t index = 0; index < read.result.history.size(); ++index) {
    CHECK(fields_of(read.result.history[index]) == fields_of(written.result.history[index]));
  }
}

File file_of(const StoredResult& stored, std::size_t history_stride = 1) {
  File file = File::in_memory();
  write_result(file.root(), stored.problem, stored.options, stored.result, history_stride);
  return file;
}

TEST_CASE("a result comes back from its file in every field") {
  const test::TempFolder folder;
  const StoredResult written = full_result();
  write_result_file(folder / "r.h5", written.problem, written.options, written.result);
  const StoredResult read = read_result_file(folder / "r.h5");
  check_same(read, written);
  CHECK(read.program_version == version());
  CHECK(read_case_file(folder / "r.h5") == written.problem);
}

StoredResult whole_model(bool with_scenarios) {
  StoredResult stored;
  stored.problem = test::whole_model_case();
  if (!with_scenarios) {
    stored.problem.scenarios.clear();
  }
  stored.options.absolute_gap = 50;
  stored.result = test::whole_model_result(stored.problem);
  return stored;
}

TEST_CASE("a result of the whole model comes back, and so does a copy of it") {
  for (const bool with_scenarios : {false, true}) {
    const StoredResult written = whole_model(with_scenarios);
    const File file = file_of(written);
    CHECK(file.root().integer("format_version") == 2);
    check_same(read_result(file.root()), written);
    const File copy = File::in_memory();
    copy.root().copy_contents(file.root());
    check_same(read_result(copy.root()), written);
  }
  CHECK(file_of(full_result()).root().integer("format_version") == 1);
}

TEST_CASE("the multipliers of scenarios are kept without a schedule") {
  StoredResult written = whole_model(true);
  Result bare;
  bare.scenario_multipliers = written.result.scenario_multipliers;
  written.result = bare;
  check_same(read_result(file_of(written).root()), written);
}

TEST_CASE("prices of buses are split, and rents and pumped water follow from the flows") {
  const StoredResult written = whole_model(false);
  const ShadowPrices& prices = written.result.shadow_prices;
  const Schedule schedule = written.result.schedule.value_or(Schedule());
  const File file = file_of(written);
  const Group buses = file.root().group("bus");
  CHECK(buses.read_integers("in_island") == std::vector{1, 1, 1, 2});
  CHECK(buses.read_table("energy_price")[3] == prices.islands[1]);
  CHECK(buses.read_table("congestion_price")[2][1] == prices.buses[2][1] - prices.islands[0][1]);
  double rent = 0;
  for (int t = 0; t < 4; ++t) {
    rent += 0.5 * schedule.link_mw[0][t] * (0.97 * prices.buses[1][t] - prices.buses[3][t]);
  }
  CHECK(file.root().group("link").read_numbers("congestion_rent")[0] == doctest::Approx(rent));
  CHECK(file.root().group("reservoir").read_table("pumped")[0] == schedule.pump_flow[0]);
  CHECK(file.root().read_integers("time") == std::vector{0, 30, 60, 90});
}

TEST_CASE("scenarios are tables of what differs, or lists where tables would be mostly gaps") {
  Case problem =
      generator::generate({.thermal_units = 200, .wind_farms = 2, .hours = 30, .scenarios = 200})
          .problem;
  const auto stored = [&] {
    File file = File::in_memory();
    write_case(file.root(), problem);
    CHECK((read_case(file.root()) == problem));
    return file;
  };
  CHECK(stored().root().group("scenario").group("renewable").shape("power_output_maximum") ==
        Shape{200, 2, 30});
  for (std::size_t s = 0; s < 200; ++s) {
    problem.scenarios[s].variations = {
        {"thermal_generators", problem.thermal[s].name, "cost_factor", 2}};
  }
  CHECK(stored().root().group("scenario").shape("variations_values") == Shape{200});
}

TEST_CASE("files of version 1 stay readable") {
  check_same(read_result_file(test::source_path("tests/io/hdf5/result-v1.h5")), full_result());
  CHECK(read_case_file(test::source_path("tests/io/hdf5/case-v1.h5")) == full_result().problem);
}

TEST_CASE("a case large enough for chunks comes back, and is always written alike") {
  const test::TempFolder folder;
  const Case problem =
      generator::generate({.thermal_units = 1200, .reservoirs = 9, .ties = 2}).problem;
  write_case_file(folder / "a.h5", problem);
  write_case_file(folder / "b.h5", read_case_file(folder / "a.h5"));
  CHECK(read_case_file(folder / "b.h5") == problem);
  CHECK((test::file_bytes(folder / "a.h5") == test::file_bytes(folder / "b.h5")));
}

TEST_CASE("a result holds what follows from its schedule") {
  const StoredResult stored = full_result();
  const model::Audit audit = model::audit(stored.problem, *stored.result.schedule);
  REQUIRE(audit.faults.empty());
  REQUIRE(audit.cost == doctest::Approx(3900));
  const File file = file_of(stored);
  const Group& root = file.root();
  CHECK(root.number("fuel_cost") == doctest::Approx(2300));
  CHECK(root.number("trade_cost") == doctest::Approx(700));
  CHECK(root.number("shortfall_cost") == doctest::Approx(900));
  CHECK(root.read_numbers("supply") == std::vector<double>{70, 94, 60});
  CHECK(root.group("thermal").read_integers("starts") == std::vector{1, 0});
  CHECK(root.group("storage").read_table("level") == HourlyTable{{16, 12, 15}});
  CHECK(root.group("reservoir").read_table("volume") == HourlyTable{{45, 43, 40}, {30, 34, 36}});
  CHECK(root.group("reservoir").read_table("spill") == HourlyTable{{0, 1, 0}, {0, 0, 0}});
}

TEST_CASE("a failure has no numbers") {
  StoredResult stored = full_result();
  stored.result = {};
  stored.result.status = Status::infeasible;
  const File file = file_of(stored);
  check_same(read_result(file.root()), stored);
  CHECK_FALSE(file.root().has_attribute("cost"));
  CHECK_FALSE(file.root().has_attribute("gap"));
  CHECK_FALSE(file.root().has("thermal"));
}

TEST_CASE("a thinned history keeps the numbers of its iterations, and the last") {
  const StoredResult thinned = read_result(file_of(full_result(), 2).root());
  CHECK(thinned.iterations == std::vector{1, 3, 4});
  CHECK(thinned.result.history.at(1).dual_value == 2700);
  CHECK(read_result(file_of(full_result(), 0).root()).result.history.empty());
}

TEST_CASE("a result copied into a file on disk is unchanged") {
  const test::TempFolder folder;
  File target = File::create(folder / "many.h5");
  target.root().copy_group(file_of(full_result()).root(), "first");
  target.close();
  check_same(read_result(File::open(folder / "many.h5").root().group("first")), full_result());
}

}  // namespace
}  // namespace penstock::io::hdf5
