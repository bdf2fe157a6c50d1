#include "io/json/case_json.hpp"
#include "io/json/schedule_json.hpp"
#include "io/refusal.hpp"
#include "io/text/text.hpp"
#include "support/example.hpp"
#include "support/files.hpp"

namespace penstock::test {
namespace {

constexpr const char* one_unit = R"({"time_periods": 2, "demand": [0.1, 2.2250738585072011e-308],
  "thermal_generators": {"A": {"power_output_minimum": 10, "power_output_maximum": 50,
    "piecewise_production": [{"mw": 10, "cost": 1}, {"mw": 50, "cost": 9}],
    "unit_on_t0": 0, "time_down_t0": 3}}})";

Case with_edit(std::string_view from, std::string_view to, const io::ReadOptions& options = {}) {
  return io::case_from_json(replaced(one_unit, from, to), "c.json", options);
}

void check_edit(std::string_view from, std::string_view to, std::string_view words) {
  const auto message = check_refusal([&] { with_edit(from, to); }, {"c.json: ", words});
  CHECK_MESSAGE(message.find('\n') == std::string::npos, "one fault gave several: ", message);
}

}  // namespace

TEST_CASE("numbers are read exactly, and comments and trailing commas do no harm") {
  const auto problem = with_edit("3}", "3, /* cold */ \"ramp_up_limit\": Infinity, \"_by\": [],}");
  CHECK(problem.demand_mw == std::vector{0.1, 2.2250738585072011e-308});
  CHECK(problem == io::case_from_json(one_unit, "c.json"));
}

TEST_CASE("the stored sample of version 1 holds every field, and survives each format") {
  const auto path = source_path("tests/io/case-v1.json");
  const auto problem = io::read_case(path);
  CHECK(io::case_to_json(problem) == file_bytes(path));
  CHECK(problem.thermal.at(0).name == "C\u00F4te / \"Nord\" 1");
  CHECK(problem.hydro.at(0).first_period_hours == 1);
  CHECK(problem.reservoirs.at(0).initial_release == Series(std::vector{4.0, 5.0}));
  const TempFolder folder;
  for (const char* name : {"a.json", "a.JSON.gz", "a.H5"}) {
    io::write_case(folder / name, problem);
    std::filesystem::rename(folder / name, folder / "told by content");
    CHECK(io::read_case(folder / "told by content") == problem);
  }
  check_refusal([&] { io::write_case(folder / "a.txt", problem); }, {"must end in"});
}

TEST_CASE("every benchmark case is read, and written without loss" *
          doctest::test_suite(test::needs_data)) {
  int count = 0;
  for (const char* part : {"cases", "data/pglib-uc", "data/unitcommitment-jl"}) {
    const auto folder = shared_path(part);
    if (!folder) {
      return;
    }
    for (const auto& file : std::filesystem::recursive_directory_iterator(*folder)) {
      if (io::file_extension(file) == ".json") {
        const auto problem = io::read_case(file);
        CHECK_MESSAGE(io::case_from_json(io::case_to_json(problem), "") == problem, problem.name);
        ++count;
      }
    }
  }
  CHECK(count >= 98);
}

TEST_CASE("one mistake gives one fault, with its place and rule") {
  check_edit(
      "power_output_maximum", "power_ouput_maximum",
      R"("A": "power_ouput_maximum" is not a known key; did you mean "power_output_maximum")");
  check_edit("\"demand\"", "\"Demand\"", "did you mean \"demand\"");
  check_edit("m\": 50", "m\": \"50\"", "power_output_maximum is the text \"50\", but must be");
  check_edit("0.1,", "NaN,", "demand, value 1, is NaN");
  check_edit("0.1,", "null,", "demand has null as value 1");
  check_edit("0.1,", "1e-999,", "line 1, column 32: the number is too");
  check_edit(": 2,", ": 2.5,", "time_periods is 2.5, but must be a whole number");
  check_edit(": 2,", ": 999999999,", "the limit of 200000");
  check_edit("\"cost\": 9", "\"cots\": 9", "piecewise_production: \"cots\"");
  check_edit(", \"time_down_t0\": 3", "", "time_down_t0 is missing");
  check_edit("3}", "3, \"time_down_t0\": 4}", "time_down_t0 appears twice");
  check_edit("3}}}", "3}", "the file is cut off");
  check_edit("\"unit_on_t0\": 0,", "\"unit_on_t0\": 0", "line 4, column 21: not valid JSON");
  check_edit("[0.1", std::string(100'000, '['), "nesting is deeper than the limit");
  check_edit("0.1,", replaced(std::string(200'000, ','), ",", "0,"), "\"demand\" has more than");
  check_edit("{\"time", "{\"format_version\": 4, \"new\": 1, \"time", "reads up to 3");
}

TEST_CASE("faults of form and of sense are listed together") {
  const auto text = replaced(replaced(one_unit, "m\": 10", "m\": 60, \"must_rnu\": 1"), "0.1,", "");
  check_refusal([&] { io::case_from_json(text, "c"); },
                {"\"must_run\"?", "demand has 1 values", "power_output_minimum (60) is above"});
}

TEST_CASE("cost formulas become tables, and their error is stated") {
  std::string note;
  const auto unit =
      with_edit(
          R"("piecewise_production": [{"mw": 10, "cost": 1}, {"mw": 50, "cost": 9}])",
          R"("quadratic_production": {"constant": 1, "linear": 2, "quadratic": 1, "segments": 2},
                   "startup_linear": {"hot_cost": 10, "cold_cost": 30, "cold_hours": 2})",
          {false, [&](const std::string& text) { note = text; }})
          .thermal.at(0);
  CHECK(unit.production == std::vector<CostPoint>{{10, 121}, {30, 961}, {50, 2601}});
  CHECK(unit.startup == std::vector<StartupCost>{{1, 20}, {2, 30}});
  CHECK(note.find("largest error is 100 $/h") != std::string::npos);
  check_edit("3}", R"(3, "startup": [], "startup_exponential": {}})", "give only one");
}

TEST_CASE("a schedule reads back to the last digit") {
  const auto problem = mixed_case();
  Result result;
  result.status = Status::gap_reached;
  result.cost = 1e21 / 3;
  auto& schedule = result.schedule.emplace(mixed_schedule());
  schedule.hydro_mw[0][1] = 0.1 + 0.2;
  schedule.surplus_mw = {0, 5e-324, 0, 0};
  const auto text = io::schedule_to_json(problem, result);
  const auto stated = io::schedule_from_json(text, "s", problem);
  CHECK(stated.schedule == schedule);
  CHECK(stated.cost == result.cost);
  CHECK_FALSE(stated.lower_bound);

  const auto refused = [&](const std::string& json, std::string_view words) {
    check_refusal([&] { io::schedule_from_json(json, "s", problem); }, {words});
  };
  refused(replaced(text, "coal", "gas"), "\"coal\" is missing");
  refused(replaced(text, "coal", "gas"), "\"gas\" is not in the case");
  refused(replaced(text, "[50, ", "["), "power has 3 values for 4 hours");
  refused(replaced(text, "version\": 1", "version\": 4"), "reads up to 3");
  refused(io::schedule_to_json(problem, {}), "holds no schedule; its status is \"none_found\"");
}

TEST_CASE("the stored schedule of version 1 is still read") {
  const auto stated = io::read_schedule(source_path("tests/io/schedule-v1.json"), mixed_case());
  CHECK(stated.schedule == mixed_schedule());
  CHECK(stated.cost == 2490);
}

}  // namespace penstock::test
