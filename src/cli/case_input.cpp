#include "cli/case_input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "cli/table_options.hpp"
#include "cli/terminal.hpp"
#include "io/case_file.hpp"
#include "io/text/atomic_file.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "penstock/error.hpp"

namespace penstock::cli {
namespace {

bool would_overwrite(const std::filesystem::path& output, const std::filesystem::path& other) {
  std::error_code unknown;
  const auto resolved = [&](const std::filesystem::path& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, unknown), unknown);
  };
  return !std::filesystem::is_other(output, unknown) && resolved(output) == resolved(other) &&
         !unknown;
}

}  // namespace

std::vector<Option> with_case_options(std::vector<Option> options) {
  std::ranges::copy(table_options(), std::back_inserter(options));
  options.insert(
      options.end(),
      {{.name = "one-bus", .help = "join all buses into one, and so leave out the grid"},
       {.name = "grid",
        .takes = Takes::path,
        .placeholder = "FILE",
        .help = "put the units, by their bus, on the grid of this MATPOWER or PSS/E file"},
       {.name = "all-outages", .help = "make the grid survive the loss of any one line"},
       {.name = "no-outages", .help = "keep the limits of the intact grid only"},
       {.name = "with-network",
        .help = "read RTS-GMLC's grid, or keep UnitCommitment.jl's under --leave-out-unmodelled"},
       {.name = "with-products", .help = "read RTS-GMLC's seven reserve products"},
       {.name = "with-scenario",
        .takes = Takes::path,
        .placeholder = "FILE",
        .help = "read this UnitCommitment.jl file as another scenario of the case",
        .repeatable = true},
       {.name = "leave-out-unmodelled",
        .help = "read an imported case without what Penstock does not model, rather than refuse "
                "it; a UnitCommitment.jl case loses its lines too"}});
  return options;
}

io::ReadOptions read_options(const Arguments& arguments) {
  const std::vector<std::string> scenarios = arguments.texts("with-scenario");
  return {.leave_out_unmodelled = arguments.has("leave-out-unmodelled"),
          .on_note = log_note,
          .one_bus = arguments.has("one-bus"),
          .with_network = arguments.has("with-network"),
          .with_products = arguments.has("with-products"),
          .all_outages = arguments.has("all-outages"),
          .no_outages = arguments.has("no-outages"),
          .grid = arguments.has("grid") ? arguments.text("grid") : "",
          .scenario_files = {scenarios.begin(), scenarios.end()},
          .tables = table_settings(arguments)};
}

Case load_case(const Arguments& arguments, const std::string& operand) {
  return io::read_case(arguments.text(operand), read_options(arguments));
}

void require_distinct(const std::filesystem::path& output, const std::filesystem::path& other) {
  if (would_overwrite(output, other)) {
    throw InputError(
        fmt::format("{} is named twice; an output needs a file of its own", output.string()));
  }
}

std::string describe_case(const Case& problem) {
  std::string text =
      problem.step_minutes == 60
          ? counted(problem.hours, "hour")
          : fmt::format("{} of {} minutes", counted(problem.hours, "step"), problem.step_minutes);
  for (const auto& [count, noun] : {std::pair{problem.thermal.size(), "thermal unit"},
                                    {problem.hydro.size(), "hydro unit"},
                                    {problem.renewables.size(), "renewable"},
                                    {problem.reservoirs.size(), "reservoir"},
                                    {problem.storage.size(), "storage unit"},
                                    {problem.exchanges.size(), "exchange"},
                                    {problem.pumps.size(), "pump"},
                                    {problem.reserve_products.size(), "reserve product"},
                                    {problem.constraints.size(), "constraint"},
                                    {problem.lines.size(), "line"},
                                    {problem.links.size(), "link"},
                                    {problem.scenarios.size(), "scenario"}}) {
    text += count > 0 ? ", " + counted(count, noun) : "";
  }
  const std::size_t buses = problem.buses.size();
  return buses == 0 ? text : fmt::format("{}, on {} {}", text, buses, buses == 1 ? "bus" : "buses");
}

void check_outputs(const Arguments& arguments, const std::vector<std::string>& inputs,
                   const std::vector<std::string>& outputs) {
  std::vector<std::string> taken = arguments.texts("with-scenario");
  std::ranges::copy(arguments.texts("grid"), std::back_inserter(taken));
  for (const auto& [kind, path] : table_settings(arguments)) {
    taken.push_back(path);
  }
  for (const std::string& input : inputs) {
    const std::vector<std::string> paths = arguments.texts(input);
    taken.insert(taken.end(), paths.begin(), paths.end());
  }
  for (const std::string& output : outputs) {
    for (const std::string& path : arguments.texts(output)) {
      for (const std::string& other : taken) {
        require_distinct(path, other);
      }
      io::require_writable(path);
      taken.push_back(path);
    }
  }
}

void check_ending(const Arguments& arguments, const std::string& output, std::string_view ending) {
  for (const std::string& path : arguments.texts(output)) {
    const std::string found = io::file_extension(path);
    const std::string_view format = found == ".hdf5" ? ".h5" : std::string_view(found);
    if (format != ending && io::is_one_of(format, {".h5", ".json", ".csv", ".html", ".toml"})) {
      throw InputError(
          fmt::format("{}: --{} writes a {} file, not a {} file", path, output, ending, found));
    }
  }
}

}  // namespace penstock::cli
