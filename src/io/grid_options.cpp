#include "io/grid_options.hpp"

#include <algorithm>

#include "io/matpower/read.hpp"
#include "model/buses.hpp"
#include "model/faults.hpp"
#include "model/validate.hpp"
#include "network/grid.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

void check_power_flow(const Case& problem, const std::string& source, const ReadOptions& options) {
  std::vector<int> passed_over;
  try {
    const network::Grid grid(problem);
    passed_over = grid.passed_over();
    if (std::ranges::any_of(problem.lines, [](const Line& line) { return line.susceptance < 0; })) {
      grid.outage_transfers();  // refuses an outage after which susceptances cancel
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source, error.what()));
  }
  if (!passed_over.empty()) {
    options.note(fmt::format(
        "{}: passed over: outages that would split an island (line {}{})", source,
        model::in_quotes(problem.lines[passed_over.front()].name),
        passed_over.size() > 1 ? fmt::format(" and {} more", passed_over.size() - 1) : ""));
  }
}

}  // namespace

Case with_grid_options(Case problem, const std::string& source, const ReadOptions& options) {
  const bool needs_grid = options.with_network || options.all_outages;
  if (options.one_bus && (needs_grid || !options.grid.empty())) {
    throw InputError("--one-bus cannot go with --with-network, --grid or --all-outages");
  }
  if (options.all_outages && options.no_outages) {
    throw InputError("--all-outages cannot go with --no-outages");
  }
  if (options.one_bus) {
    return model::on_one_bus(std::move(problem));
  }
  if (!options.grid.empty()) {
    problem = matpower::on_grid(std::move(problem), source, options);
  }
  if (needs_grid && problem.lines.empty()) {
    throw InputError(fmt::format("{}: has no lines, which --{} needs", source,
                                 options.with_network ? "with-network" : "all-outages"));
  }
  if (options.all_outages) {
    std::ranges::for_each(problem.lines, [](Line& line) { line.contingency = true; });
    model::validate(problem, source);
  }
  if (options.no_outages) {
    std::ranges::for_each(problem.lines, [](Line& line) { line.contingency = false; });
  }
  if (!problem.lines.empty()) {
    check_power_flow(problem, source, options);
  }
  return problem;
}

}  // namespace penstock::io
