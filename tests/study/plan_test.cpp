#include "study/plan/plan.hpp"

#include <doctest/doctest.h>

#include <random>

#include "generator/generate.hpp"
#include "io/case_file.hpp"
#include "io/text/text.hpp"
#include "penstock/error.hpp"
#include "study/run/sweep.hpp"
#include "support/files.hpp"

namespace penstock::study {
namespace {

/// A plan beside days.json: five days from 27 February of a leap year.
class PlanBench {
 public:
  PlanBench() {
    Case days = generator::generate({.thermal_units = 6, .hours = 120}).problem;
    days.start = "2024-02-27T00:00";
    for (std::size_t index = 0; index < days.thermal.size(); ++index) {
      days.thermal[index].name = "unit " + std::to_string(index + 1);
      days.thermal[index].fuel = index < 2 ? "coal" : "gas";
    }
    io::write_case(folder / "days.json", days);
  }

  Summary list(const std::string& bytes) const {
    Sweep sweep;
    sweep.plan = folder.write("plan.toml", bytes);
    sweep.cases = {folder / "days.json"};
    return list_members(sweep, {});
  }

  std::string names(const std::string& plan) const {
    std::string all;
    for (const MemberRow& row : list(plan).members) {
      all += (all.empty() ? "" : " ") + row.name;
    }
    return all;
  }

  std::string refusal(const std::string& plan) const {
    try {
      list(plan);
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  }

  test::TempFolder folder;
};

TEST_CASE_FIXTURE(PlanBench, "windows fall on the dates and hours asked for") {
  CHECK(names("") == "days");
  CHECK(names("windows = {hours = [48, 120]}") ==
        "days/2024-02-27/48h days/2024-02-29/48h days/2024-02-27/120h");
  CHECK(names("windows = {hours = 24, first = 2024-02-29, last = '2024-03-01'}") ==
        "days/2024-02-29/24h days/2024-03-01/24h");
  CHECK(names("windows = {hours = 24, first = 7, step_hours = 12, count = 2}") ==
        "days/2024-02-27T06:00/24h days/2024-02-27T18:00/24h");
  CHECK(names("windows = {hours = 6, starts = [2024-03-02T18:00:00]}") ==
        "days/2024-03-02T18:00/6h");
}

TEST_CASE_FIXTURE(PlanBench, "a chain covers every hour, and looks no further") {
  const auto rows = list("windows = {hours = 54, chain = true}").members;
  REQUIRE(rows.size() == 3);
  CHECK(rows[0].chain == "days/chain/54h");
  CHECK((rows[0].hours == 78 && rows[1].hours == 66 && rows[2].hours == 12));
  CHECK((rows[0].kept_hours == 54 && rows[1].kept_hours == 54 && rows[2].kept_hours == 12));
}

TEST_CASE_FIXTURE(PlanBench, "axes are crossed, or taken one at a time, with one base") {
  const std::string axes = R"(
    [[vary]]
    quantity = "demand"
    grid = {from = 0.9, to = 1.1, count = 3}
    [[vary]]
    quantity = "fuel_price"
    fuel = "gas"
    values = [2, 1])";
  CHECK(names(axes) ==
        "days days/demand=0.9/fuel_price:gas=2 days/demand=0.9 days/fuel_price:gas=2 "
        "days/demand=1.1/fuel_price:gas=2 days/demand=1.1");
  CHECK(names("combine = 'one-at-a-time'" + axes) ==
        "days days/demand=0.9 days/demand=1.1 days/fuel_price:gas=2");
  const MemberRow row = list(axes).members.at(1);
  CHECK(row.base == "days");
  CHECK(row.parameters == std::vector<ParameterValue>{0.9, 2.0});
  CHECK(names("vary = {quantity = 'outage', fuel = 'coal', each = true}") ==
        "days days/outage:coal=unit 1 days/outage:coal=unit 2");
  CHECK(names("vary = {quantity = 'outage', values = [['unit 1', 'unit 3']]}") ==
        "days days/outage=unit 1+unit 3");
}

TEST_CASE_FIXTURE(PlanBench, "samples follow their seed and distribution") {
  const auto draw = [&](int count, int seed) {
    return list("samples = {count = " + std::to_string(count) + ", seed = " + std::to_string(seed) +
                "}\nvary = [{quantity = 'demand', normal = {mean = 1, deviation = 0.1}},"
                "{quantity = 'reserve', uniform = {from = 2, to = 4}},"
                "{quantity = 'outage', units = 'unit 1', probability = 0.25}]")
        .members;
  };
  const auto many = draw(2000, 5);
  CHECK(draw(3, 5) == std::vector(many.begin(), many.begin() + 4));
  CHECK(draw(3, 6) != draw(3, 5));
  double variance = 0;
  double mean_reserve = 0;
  double share_out = 0;
  for (std::size_t sample = 1; sample <= 2000; ++sample) {
    const auto& values = many[sample].parameters;
    variance += std::pow(std::get<double>(values[1]) - 1, 2) / 2000;
    mean_reserve += std::get<double>(values[2]) / 2000;
    share_out += std::get<std::string>(values[3]) == "unit 1" ? 1.0 / 2000 : 0;
  }
  CHECK(std::abs(variance - 0.01) < 0.001);
  CHECK(std::abs(mean_reserve - 3) < 0.05);
  CHECK(std::abs(share_out - 0.25) < 0.03);
}

TEST_CASE_FIXTURE(PlanBench, "each mistake in a plan is named") {
  const std::string huge = "{quantity = 'demand', grid = {from = 0, to = 9, count = 400}}";
  std::string dotted = "a";
  for (int part = 0; part < 100'000; ++part) {
    dotted += ".'a,'";
  }
  const std::pair<std::string, std::string> mistakes[] = {
      {"\n[windos]", R"(line 2: unknown key "windos"; did you mean "windows"?)"},
      {"vary = {quantity = 'demnad', values = 2}", R"(did you mean "demand"?)"},
      {"vary = {quantity = 'demand', values = -1}", "must be a number from 0"},
      {"vary = {quantity = 'demand', values = nan}", "must be a number from 0"},
      {"vary = {quantity = 'demand', values = [2, 2]}", "same factor twice"},
      {"vary = {quantity = 'demand'}", "exactly one of"},
      {"vary = {quantity = 'demand', name = 'cost', values = 2}", "already has a column"},
      {"vary = {quantity = 'demand', uniform = {from = 1, to = 2}}", "needs a [samples]"},
      {"vary = {quantity = 'outage', values = 'unit1'}", R"(did you mean "unit 1"?)"},
      {"vary = {quantity = 'fuel_price', fuel = 'oil', values = 2}", R"(fuels "coal", "gas")"},
      {"vary = {quantity = 'inflow', values = 2}", "days has no unit that inflow applies to"},
      {"scenario = {name = 'a', changes = {quantity = 'water'}}", R"("factor" is missing)"},
      {"vary = {quantity = 'line_limit', names = 'a', values = 2}", R"(has no line "a")"},
      {"vary = {quantity = 'line_outage', values = 'a', hours = [1, 2]}", "out throughout"},
      {"vary = {quantity = 'ramp', values = 2, sudden = true}", "applies only to an outage"},
      {"uncertainty = {count = 2}", R"(needs "noise", "history" or both)"},
      {"uncertainty = {count = 2, noise = {quantity = 'ramp', deviation = 1}}", "may not differ"},
      {"uncertainty = {count = 2, history = 'demand'}", "has only 0 other windows"},
      {"windows = {hours = 121}", "0 windows of 121 hours fit"},
      {"windows = {hours = 24, count = 6}", "5 windows of 24 hours fit"},
      {"windows = {hours = 24, first = 2023-01-01}", "days runs from 2024-02-27T00:00"},
      {"windows = {hours = 24, first = '01/03/2024'}", "must be a date such as"},
      {"windows = {hours = 24.5}", "must be a whole number"},
      {"windows = {hours = 24, look_ahead_hours = 4}", "needs chain = true"},
      {"cases = 'none-*.json'", "matches no file"},
      {"cases = 'd*.json'", "the same name"},
      {"contingencies = \"some\"", R"(must be "all" or "none")"},
      {"prices = {overload = -1}", "overload"},
      {"format_version = 4\nnovelty = 1", "newer than this Penstock"},
      {"windows = {hours = 24", "line 1, column 22: not TOML"},
      {"[!", "not TOML"},
      {dotted + " = 1", "nested more than"},
      {"vary = [" + huge + ", {name = 'b'," + huge.substr(1) + "]", "160000 members"},
      {"windows = {hours = [1, 2, 3, 4, 5]}\nvary = " + huge, "at most 100000"}};
  for (const auto& mistake : mistakes) {
    const std::string message = refusal(mistake.first);
    CHECK_MESSAGE(message.find(mistake.second) != std::string::npos, mistake.second, ": ", message);
  }
  CHECK(std::ranges::count(refusal("a = 1\nwindows = {}\ncombine = 'x'"), '\n') == 2);
}

TEST_CASE_FIXTURE(PlanBench, "a plan reads the same in any encoding") {
  const std::string latin = "[[scenario]]\r\nname = \"\xE9t\xE9\"\r\n";
  std::string utf16 = "\xFF\xFE";
  for (const char letter : latin) {
    utf16 += {letter, '\0'};
  }
  CHECK(names(latin) == "days days/été");
  CHECK(names(utf16) == "days days/été");
  CHECK(names("\xEF\xBB\xBF[[scenario]]\rname = 'été'") == "days days/été");
}

TEST_CASE("a damaged plan is read or refused, and nothing else") {
  std::mt19937 random(1);
  int refused = 0;
  for (const char* name : {"sensitivity.toml", "stress.toml", "rolling.toml"}) {
    const auto path = test::source_path("inputs/plans") / name;
    const std::string original = io::read_text(path);
    for (int trial = 0; trial < 1000; ++trial) {
      std::string text = original;
      const std::string piece = original.substr(random() % text.size(), random() % 12);
      text.replace(random() % text.size(), random() % 12, piece);
      try {
        parse_plan(text, path);
      } catch (const InputError& error) {
        REQUIRE(std::string(error.what()).starts_with(path.string()));
        ++refused;
      }
    }
  }
  CHECK(refused > 1000);
}

}  // namespace
}  // namespace penstock::study
