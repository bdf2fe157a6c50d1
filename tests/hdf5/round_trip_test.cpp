#include <doctest/doctest.h>

#include <array>
#include <tuple>

#include "audit/audit.hpp"
#include "hdf5/samples.hpp"
#include "io/hdf5/case_file.hpp"
#include "model/fields.hpp"
#include "penstock/version.hpp"
#include "support/files.hpp"

namespace penstock::io::hdf5 {
namespace {

auto fields_of(const Options& o) {
  return std::tie(o.method, o.gap, o.time_limit_seconds, o.effort, o.threads, o.partition,
                  o.starting_multipliers);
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
                  r.marginal_prices, r.hydro_water_values, r.reservoir_water_values);
}

void check_same(const StoredResult& read, const StoredResult& written) {
  CHECK(read.problem == written.problem);
  CHECK(fields_of(read.options) == fields_of(written.options));
  CHECK(fields_of(read.result) == fields_of(written.result));
  CHECK(fields_of(read.result.timing) == fields_of(written.result.timing));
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

TEST_CASE("every key of a unit in JSON has its array") {
  const Case problem = full_result().problem;
  const File file = File::in_memory();
  write_case(file.root(), problem);
  const std::array kinds = {"thermal", "hydro", "renewable", "storage", "exchange", "reservoir"};
  std::size_t next = 0;
  model::for_each_group(problem, [&]<class Unit>(const std::vector<Unit>&) {
    const Group group = file.root().group(kinds.at(next++));
    model::Schema<Unit>::fields([&](const model::Field& field, auto) {
      const std::string key(field.key);
      CHECK_MESSAGE((field.first_version > 1 || group.has(key) || group.has(key + "_count")), key);
    });
  });
}

TEST_CASE("files of version 1 stay readable") {
  check_same(read_result_file(test::source_path("tests/hdf5/result-v1.h5")), full_result());
  CHECK(read_case_file(test::source_path("tests/hdf5/case-v1.h5")) == full_result().problem);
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
