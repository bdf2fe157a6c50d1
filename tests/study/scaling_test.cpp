#include <doctest/doctest.h>

#include "io/case_file.hpp"
#include "model/validate.hpp"
#include "study/scaling/projection.hpp"
#include "study/scaling/replicate.hpp"
#include "support/files.hpp"

namespace penstock::study {
namespace {

/// Of a solve with 1 s that is fixed, 100 s that are shared, and 1 MB for each other rank.
LayoutCounts ideal_counts(int ranks, double largest_share) {
  LayoutCounts layout{
      "work", 1, 0, {std::vector<parallel::RankCounts>(ranks), 1 + 100 * largest_share}};
  layout.counts.ranks[0] = {.collectives = 1000,
                            .bytes_received = (ranks - 1) * std::int64_t{1'000'000}};
  return layout;
}

TEST_CASE("a projection recovers the law that its counts follow, and no wall time goes in") {
  ScalingTable table{
      "a", false, 1, {{}}, {ideal_counts(1, 1), ideal_counts(8, 0.13), ideal_counts(16, 0.07)}};
  table.rows[0].timing.ranks = 2;
  table.rows[0].timing.total_seconds = 77;
  const auto rows = project(table, {64, 1024}, 100, {1e-5, 1e9});
  REQUIRE(rows.size() == 3);
  CHECK(rows[0].measured_seconds == 77);
  CHECK(rows[0].seconds() == doctest::Approx(51 + 0.01 + 0.001));
  CHECK(rows[1].seconds() == doctest::Approx(3 + 0.06 + 0.063));
  CHECK(rows[1].efficiency == doctest::Approx(101 / 3.123 / 64));
  CHECK(rows[2].shared_seconds == doctest::Approx(1));  // ranks beyond the pieces gain nothing

  const test::TempFolder folder;
  table.projections = rows;
  write_scaling_table(folder / "s.h5", table);
  const ScalingTable read = read_scaling_table(folder / "s.h5");
  CHECK(project(read, {64}, 100, {1e-5, 1e9})[1].seconds() == read.projections[1].seconds());
  CHECK_FALSE(read.projections[1].measured_seconds);
}

TEST_CASE("a weak study copies the scenarios, or else every part") {
  for (const char* name :
       {"scenarios/small-scenarios-1", "grid/small-grid-1", "water/small-water-1",
        "markets/small-markets-1", "combined/small-all-1"}) {
    CAPTURE(name);
    const Case one =
        io::read_case(test::source_path("tests/cases/" + std::string(name) + ".json"), {});
    const Case three = replicate(one, 3);
    CHECK(model::case_faults(three) == std::vector<std::string>());
    const std::size_t copies = one.scenarios.empty() ? 3 : 1;
    CHECK(three.scenarios.size() == 3 * one.scenarios.size());
    CHECK(three.thermal.size() == copies * one.thermal.size());
    CHECK(three.lines.size() == copies * one.lines.size());
  }
}

}  // namespace
}  // namespace penstock::study
