#include "io/grid_options.hpp"

#include <algorithm>

#include "io/grids/on_grid.hpp"
#include "model/buses.hpp"
#include "model/cautions.hpp"
#include "model/faults.hpp"
#include "model/validate.hpp"
#include "network/grid.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

/// A line at a limit of 0 is not out of service, which matters only in a loop.
void note_blocking_lines(const Case& problem, const network::Topology& topology,
                         const std::string& source, const ReadOptions& options) {
  std::vector<std::string> blocking;
  for (std::size_t k = 0; k < problem.lines.size(); ++k) {
    const std::vector<double>& limits = problem.lines[k].limit_mw.values();
    if (const auto zero = std::ranges::find(limits, 0.0);
        zero != limits.end() && !topology.is_bridge[k]) {
      blocking.push_back(fmt::format("line {} has a limit of 0 in step {}",
                                     model::in_quotes(problem.lines[k].name),
                                     zero - limits.begin() + 1));
    }
  }
  if (!blocking.empty()) {
    options.note(fmt::format(
        "{}: {}{}. That does not take it out of service: it holds its ends at one angle, and so "
        "blocks the paths in parallel too. Solve the steps of an outage without the line",
        source, blocking.front(),
        blocking.size() > 1 ? fmt::format(" (likewise {} more)", blocking.size() - 1) : ""));
  }
}

/// A line with one rating must keep it after an outage, as it would otherwise keep none.
void add_all_outages(Case& problem) {
  for (Line& line : problem.lines) {
    line.contingency = true;
    if (line.emergency_limit_mw == unlimited) {
      line.emergency_limit_mw = line.limit_mw;
    }
  }
}

void check_power_flow(const Case& problem, const std::string& source, const ReadOptions& options) {
  std::vector<int> passed_over;
  try {
    const network::Grid grid(problem);
    passed_over = grid.passed_over();
    note_blocking_lines(problem, grid.topology(), source, options);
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
    problem = model::on_one_bus(std::move(problem));
  }
  if (!options.grid.empty()) {
    problem = grids::on_grid(std::move(problem), source, options);
  }
  if (needs_grid && problem.lines.empty()) {
    throw InputError(fmt::format("{}: has no lines, which --{} needs", source,
                                 options.with_network ? "with-network" : "all-outages"));
  }
  if (options.all_outages) {
    add_all_outages(problem);
    model::validate(problem, source);
  }
  if (options.no_outages) {
    std::ranges::for_each(problem.lines, [](Line& line) { line.contingency = false; });
  }
  if (!problem.lines.empty()) {
    check_power_flow(problem, source, options);
  }
  if (options.on_note) {
    for (const std::string& caution : model::cautions(problem)) {
      options.note(fmt::format("{}: {}", source, caution));
    }
  }
  return problem;
}

}  // namespace penstock::io
