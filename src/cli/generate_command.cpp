#include <fmt/core.h>

#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "generator/generate.hpp"
#include "io/case_file.hpp"
#include "model/limits.hpp"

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
      .seed = static_cast<std::uint64_t>(arguments.integer("seed"))};
  const Case problem = generator::generate(recipe).problem;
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
      .options = {{.name = "output",
                   .letter = 'o',
                   .takes = Takes::path,
                   .placeholder = "CASE",
                   .help = "the file to write: .json, .json.gz or .h5",
                   .required = true},
                  recipe_option("units", "thermal units", std::to_string(usual.thermal_units), 1),
                  recipe_option("hours", "length of the horizon", std::to_string(usual.hours), 1,
                                model::limits::hours),
                  recipe_option(
                      "hydro", "hydro units with energy budgets [default: a tenth of --units]", ""),
                  recipe_option("wind", "wind farms", "0"),
                  recipe_option("reservoirs", "reservoirs, in branched cascades", "0"),
                  recipe_option("rivers",
                                "rivers that share the reservoirs [default: one for every eight]",
                                "", 1),
                  recipe_option("storage", "pumped-storage units", "0"),
                  recipe_option("ties", "ties to neighbours", "0"),
                  recipe_option("seed", "chooses among the cases of this size",
                                std::to_string(usual.seed), 0, 1e15)},
      .examples = {"penstock generate -o week.json", "penstock generate --units 10000 -o large.h5",
                   "penstock generate --reservoirs 40 --storage 1 --ties 1 -o rivers.json"},
      .run = run_generate};
}

}  // namespace penstock::cli
