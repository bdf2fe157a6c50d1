#include "support/whole_model.hpp"

#include "io/json/case_json.hpp"
#include "io/json/json_document.hpp"
#include "io/json/schedule_json.hpp"
#include "io/refusal.hpp"
#include "model/buses.hpp"
#include "model/format_version.hpp"
#include "model/scenarios.hpp"
#include "model/validate.hpp"
#include "parallel/case_fields.hpp"
#include "support/example.hpp"

namespace penstock::test {
namespace {

void check_mistake(std::string_view from, std::string_view to, std::string_view words) {
  static const std::string sound = file_bytes(source_path("tests/io/case-v2.json"));
  const auto message = check_refusal(
      [&] { io::case_from_json(replaced(sound, from, to), "c.json"); }, {"c.json: ", words});
  CHECK_MESSAGE(message.find('\n') == std::string::npos, "one fault gave several: ", message);
}

template <typename Part>
void check_no_field_is_idle(const std::vector<Part>& parts, bool is_new_part) {
  model::Schema<Part>::fields([&](const model::Field& field, auto member) {
    const bool is_set = std::ranges::any_of(parts, [&](const Part& part) {
      return model::get(part, member) != model::get(Part(), member);
    });
    CHECK_MESSAGE((is_set || field.first_version > 2 || (field.first_version == 1 && !is_new_part)),
                  field.key);
  });
}

}  // namespace

TEST_CASE("the stored sample of version 2 holds every new field, and survives each format") {
  const Case problem = whole_model_case();
  check_no_field_is_idle(std::vector{problem}, false);
  int group = 0;
  model::for_each_named_group(
      problem, [&](const auto& parts) { check_no_field_is_idle(parts, ++group > 6); });
  CHECK(problem.demand_mw == std::vector<double>{56, 61, 66, 56});
  CHECK(problem.thermal[0].startup[1] == StartupCost{2, 90, 0.5});
  CHECK(problem.reservoirs[0].maximum_release_by_step[1] == unlimited);
  CHECK(problem.constraints[0].period_hours == unlimited);
  CHECK(problem.constraints[1].minimum[1] == -unlimited);
  CHECK((problem.lines[0].contingency && !problem.lines[1].contingency));
  const TempFolder folder;
  for (const char* name : {"a.json", "a.h5"}) {
    io::write_case(folder / name, problem);
    CHECK(io::read_case(folder / name) == problem);
  }
  Case received;
  parallel::unpack(parallel::pack(problem), received);
  CHECK(received == problem);
}

TEST_CASE("every bundled case of the whole model is written without loss") {
  int count = 0;
  for (const char* part : {"combined", "grid", "markets", "scenarios", "water"}) {
    for (const auto& file :
         std::filesystem::directory_iterator(source_path("tests/cases") / part)) {
      const auto problem = io::read_case(file);
      CHECK_MESSAGE(io::case_from_json(io::case_to_json(problem), "") == problem, problem.name);
      ++count;
    }
  }
  CHECK(count >= 60);
}

TEST_CASE("a case has the second version only if it needs it") {
  CHECK(model::format_version(mixed_case()) == 1);
  const auto version_with = [](auto change) {
    Case problem = mixed_case();
    change(problem);
    return model::format_version(problem);
  };
  CHECK(version_with([](Case& c) { c.step_minutes = 15; }) == 2);
  CHECK(version_with([](Case& c) { c.thermal[0].shutdown_cost = 1; }) == 2);
  CHECK(version_with([](Case& c) { c.thermal[0].startup[0].lag_fraction = 0.5; }) == 2);
  CHECK(version_with([](Case& c) { c.reservoirs[0].minimum_volume_by_step = {1, 1, 1, 2}; }) == 2);
  CHECK(version_with([](Case& c) { c.scenarios.resize(1); }) == 2);
}

TEST_CASE("fuels of renewables and areas of buses need the third version") {
  for (const bool is_of_bus : {false, true}) {
    Case problem = whole_model_case();
    (is_of_bus ? problem.buses[0].area : problem.renewables[0].fuel) = "a label";
    CHECK(model::format_version(problem) == 3);
    CHECK(io::case_from_json(io::case_to_json(problem), "") == problem);
  }
}

TEST_CASE("a scenario is the case with its own values") {
  const Case problem = whole_model_case();
  CHECK(model::probabilities(problem) == std::vector{0.75, 0.25});
  Case calm = problem;
  calm.scenarios.clear();
  calm.reserve_mw = 4;
  calm.renewables[0].maximum_mw = 1;
  calm.renewables[0].price = std::vector<double>{0, 0, 1, 1};
  calm.buses[1].demand_mw = std::vector<double>{26, 27, 28, 29};
  calm.demand_mw = {57, 63, 69, 60};
  CHECK(model::scenario_case(problem, 0) == calm);
  CHECK(model::scenario_case(problem, 1).hydro[0].energy_mwh == std::vector<double>{5, 15});
  CHECK(model::scenario_case(calm, 0) == calm);

  const Case joined = model::on_one_bus(problem);
  model::validate(joined);
  CHECK((joined.buses.empty() && joined.lines.empty() && joined.pumps[0].bus.empty()));
  CHECK(model::scenario_case(joined, 0).demand_mw == calm.demand_mw);
  CHECK(model::scenario_case(joined, 1).demand_mw == problem.demand_mw);
}

TEST_CASE("a mistake in steps, products or constraints is named") {
  check_mistake("\"down\": 8", "\"dwon\": 8",
                R"("coal": reserve_offers lists "dwon", but no reserve product has that name)");
  check_mistake("{\"up\": 15}", "{\"down\": 15}", "can give only upward products");
  check_mistake("{\"up\": 15}", "{\"up\": -1}", R"(offline_reserves: "up" is -1)");
  check_mistake("{\"up\": 15}", R"({"up": 1, "up": 2})", R"(lists "up" twice)");
  check_mistake(": \"down\"", ": \"Down\"", R"(must be "up" or "down")");
  check_mistake("\"gas\": {\"on\"", "\"oil\": {\"on\"", R"("inertia": terms lists thermal "oil")");
  check_mistake("{\"hydro\":", "{\"hydra\":", R"(did you mean "hydro")");
  check_mistake("{\"output\": -1}", "{\"on\": 1}", "which only a thermal unit has");
  check_mistake("\"period\": 1.5", "\"period\": 1.25",
                R"("blocks": period is 1.25 hours, but must be a whole number of steps of 30)");
  check_mistake("\"horizon\"", "\"week\"", "a number of hours above 0, or \"horizon\"");
  check_mistake("\"energy_period\": 1.5", "\"energy_period\": 1.6", "energy_period is 1.6 hours");
  check_mistake("[1, null]", "[1, 2, 3]", "one for each of the 2 blocks");
  check_mistake("[2, 2, 3, 3]", "[2, 0, 3, 3]", "minimum (1) is above maximum (0) in step 2");
  check_mistake("[1, 1, 1.2, 1.2]", "0", "cost_factor is 0, but must be above 0");
  check_mistake("\"release_t0\": [3]", "\"release_t0\": [3, 3]", "0.5 hours, or 1 steps");
  check_mistake("minutes\": 30", "minutes\": 0", "step_minutes is 0, but must be above 0");
  check_mistake("minutes\": 30", "minutes\": 1e9", "must be from 1 to 10080");
}

TEST_CASE("a mistake in the grid is named") {
  check_mistake(R"("bus": "isle")", R"("bus": "ile")", R"("wind": bus is "ile", but no bus has)");
  check_mistake(R"("bus": "isle", )", "", R"("wind": bus is missing)");
  check_mistake(R"("to": "east")", R"("to": "west")", R"(line "se": to is "west", but no bus)");
  check_mistake(R"("to": "east")", R"("to": "south")",
                R"(line "se": from and to are both "south")");
  check_mistake("ance\": 5", "ance\": 0", R"(line "se": susceptance is 0)");
  check_mistake(R"(["ns", "en"])", R"(["ns", "ne"])", R"("ne", but no line has that name)");
  check_mistake("\"reserves\": 2", R"("reserves": 2, "demand": [56, 61, 60, 56])",
                "demand is 60 in step 3, but that of the buses adds up to 66");

  Case problem = model::without_scenarios(whole_model_case());
  problem.renewables[0].bus = "north";
  problem.unserved_price.reset();
  model::validate(problem);
  problem.links.clear();
  check_refusal([&] { model::validate(problem); }, {"bus \"isle\"", "has no supply"});
}

TEST_CASE("a mistake in the water is named") {
  check_mistake(R"("from": "lower")", R"("from": "low")",
                R"(pump "lift": from is "low", but no res)");
  check_mistake("\"lower\": -1", "\"low\": -1", R"(future_cost, cut 1: per_volume lists "low")");
  check_mistake("flow\": 0.7", "flow\": -0.7", "head_planes, plane 1: per_flow is -0.7");
  check_mistake("-0.01", "0.01", "per_spill is 0.01, but must not be positive");
  check_mistake("[0, 0, 5, 5]", "[0, 0, 55, 5]",
                R"("upper": volume_minimum (55) is above volume_maximum (50) in step 3)");
  check_mistake("[1, 1, 0, 0]", "[1, 1, 0, 21]", "release_maximum (20) in step 4");
  check_mistake("[1, 1, 0, 0]", "[]", "release_minimum is an empty list");
}

TEST_CASE("a mistake in a scenario is named") {
  check_mistake("\"weight\": 3", "\"weight\": 0",
                R"(scenario "calm": weight is 0, but must be above)");
  check_mistake("\"cost_factor\": 0.9", "\"shutdown_cost\": 9",
                R"(scenario "wet": thermal unit "coal": shutdown_cost may not differ)");
  check_mistake("\"reserves\": 4", "\"unserved_price\": 4",
                R"("calm": unserved_price may not differ)");
  check_mistake("[6, 7, 8, 9]", "[6, 7]",
                R"(scenario "wet": reservoir "upper": inflow has 2 values)");
  check_mistake("[5, 15]", "[5]", R"(scenario "wet": hydro unit "dam": energy has 1 values)");
  check_mistake("\"reserves\": 4", "\"reserves\": [4]", R"("calm": reserves has 1 values)");
  check_mistake(R"({"tie": {"import_price": 30)", R"({"tei": {"import_price": 30)",
                R"("wet": exchanges lists "tei")");
  check_mistake("\"reserves\": 4", "\"demand\": 56",
                R"("calm": demand is 56 in step 1, but that of)");
}

TEST_CASE("sizes beyond the limits are refused before their parts are looked at") {
  const auto check_size = [](auto change, std::string_view words) {
    Case problem = mixed_case();
    change(problem);
    const auto faults = model::case_faults(problem);
    CHECK(faults.size() == 1);
    check_mentions(faults, std::string(words));
  };
  check_size([](Case& c) { c.buses.resize(100'001); }, "100001 buses, beyond the limit of 100000");
  check_size([](Case& c) { c.reserve_products.resize(1001); }, "1001 reserve products");
  check_size([](Case& c) { c.scenarios.resize(10'001); }, "10001 scenarios");
  check_size(
      [](Case& c) {
        c.lines.resize(50'001, {"", "", "", 1, 1, 1, {}, true});
      },
      "emergency limit times contingencies");
}

TEST_CASE("a schedule of the whole model reads back, with or without scenarios") {
  for (const Case& problem : {whole_model_case(), model::without_scenarios(whole_model_case())}) {
    Result result = whole_model_result(problem);
    result.future_cost = 1200;
    const std::string text = io::schedule_to_json(problem, result);
    CHECK(io::schedule_from_json(text, "s", problem).schedule == result.schedule);
    const io::JsonDocument document(text, "s");
    CHECK(document.root().find("operating_cost")->number() == 3800);
    CHECK((*document.root().find("prices")->find("bus")->find("east")->begin()).number() ==
          result.shadow_prices.buses[2][0]);
    CHECK(text.find(R"({"line": "ns", "outage": "en", "step": 4, "flow": 60, "price": 2.5})") !=
          std::string::npos);

    const auto refused = [&](std::string_view from, std::string_view to, std::string_view words) {
      check_refusal([&] { io::schedule_from_json(replaced(text, from, to), "s", problem); },
                    {words});
    };
    refused("\"up\"", "\"upp\"", "\"upp\" is no product of the case");
    refused("\"cable\"", "\"wire\"", "link \"cable\" is missing");
    refused("\"power\": [-", "\"power\": [", "pump \"lift\": power is");
    if (!problem.scenarios.empty()) {
      refused("\"wet\"", "\"dry\"", "scenario \"wet\" is missing");
    }
  }
}

}  // namespace penstock::test
