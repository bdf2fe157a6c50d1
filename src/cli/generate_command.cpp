#include <fmt/format.h>

#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "generator/generate.hpp"
#include "io/case_file.hpp"
#include "model/limits.hpp"
#include "model/validate.hpp"

namespace penstock::cli {
namespace {

Exit run_generate(const Arguments& arguments, const parallel::Communicator& /*ranks*/) {
  check_outputs(arguments, {}, {"output"});
  const auto count = [&](const char* name) { return static_cast<int>(arguments.integer(name)); };
  const generator::Recipe recipe{
      .thermal_units = count("units"),
      .hydro_units = arguments.has("hydro") ? count("hydro") : count("units") / 10,
      .wind_farms = count("wind"),
      .reservoirs = count("reservoirs"),
      .rivers = arguments.has("rivers") ? count("rivers") : 0,
      .storage_units = count("storage"),
      .ties = count("ties"),
      .hours = count("hours"),
      .seed = static_cast<std::uint64_t>(arguments.integer("seed")),
      .step_minutes = count("step-minutes"),
      .buses = count("buses"),
      .products = count("products"),
      .constraints = count("constraints"),
      .scenarios = count("scenarios"),
      .heads = arguments.has("heads"),
      .pumps = count("pumps"),
      .cuts = count("cuts")};
  const Case problem = generator::generate(recipe).problem;
  model::validate(problem);  // the sizes that only show once the parts exist
  io::write_case(arguments.text("output"), problem);
  print_line(fmt::format("{}: synthetic, {}", arguments.text("output"), describe_case(problem)));
  return Exit::success;
}

Option recipe_option(const char* name, const char* help, const std::string& fallback,
                     double minimum = 0, double maximum = model::limits::units) {
  return {.name = name,
          .takes = Takes::integer,
          .placeholder = "N",
          .help = help,
          .fallback = fallback,
          .minimum = minimum,
          .maximum = maximum};
}

}  // namespace

Command generate_command() {
  const generator::Recipe usual;
  return {
      .name = "generate",
      .summary = "make a synthetic case of any size",
      .description =
          "Makes a synthetic case that is sure to have a schedule. Its mix of nuclear, steam, "
          "turbine, contract and hydro units follows the utility in Yan, Luh, Guan and Rogan "
          "(1992), and its demand grows with the fleet. Equal options give an equal case.",
      .options =
          {{.name = "output",
            .letter = 'o',
            .takes = Takes::path,
            .placeholder = "CASE",
            .help = "the file to write: .json, .json.gz or .h5",
            .required = true},
           recipe_option("units", "thermal units", std::to_string(usual.thermal_units), 1),
           recipe_option("hours", "length of the horizon", std::to_string(usual.hours), 1,
                         model::limits::hours),
           recipe_option("hydro", "hydro units with energy budgets [default: a tenth of --units]",
                         ""),
           recipe_option("wind", "wind farms", "0"),
           recipe_option("reservoirs", "reservoirs, in branched cascades", "0"),
           recipe_option("rivers",
                         "rivers that share the reservoirs [default: one for every eight]", "", 1),
           recipe_option("storage", "pumped-storage units", "0"),
           recipe_option("ties", "ties to neighbours", "0"),
           recipe_option("step-minutes", "length of a step, which must divide an hour", "60", 1,
                         60),
           recipe_option("buses", "buses of a meshed grid with line outages and some tight limits",
                         "0", 0, model::limits::buses),
           recipe_option("products", "reserve products, up and down, by zone", "0", 0,
                         model::limits::reserve_products),
           recipe_option("constraints", "caps on CO2 and starts, floors on inertia and oil burnt",
                         "0", 0, model::limits::constraints),
           recipe_option("scenarios",
                         "scenarios of demand, wind and inflow; shortfalls then have prices", "0",
                         0, model::limits::scenarios),
           {.name = "heads",
            .help = "give reservoirs head planes, and some a ramp on release or a flood limit"},
           recipe_option("pumps", "pumps between reservoirs", "0"),
           recipe_option("cuts",
                         "cuts of future cost, in the place of the reservoirs' final volumes", "0",
                         0, model::limits::future_cuts),
           recipe_option("seed", "chooses among the cases of this size", std::to_string(usual.seed),
                         0, 1e15)},
      .examples = {"penstock generate -o week.json", "penstock generate --units 10000 -o large.h5",
                   "penstock generate --reservoirs 40 --storage 1 --ties 1 -o rivers.json",
                   "penstock generate --units 500 --buses 2000 --hours 36 -o grid.h5",
                   "penstock generate --reservoirs 160 --heads --pumps 4 --cuts 50 -o hydro.json",
                   "penstock generate --wind 10 --scenarios 100 --hours 48 -o uncertain.h5"},
      .run = run_generate};
}

}  // namespace penstock::cli
