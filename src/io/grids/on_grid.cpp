#include "io/grids/on_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "io/matpower/read.hpp"
#include "io/psse/read.hpp"
#include "io/text/foreign_formats.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "model/buses.hpp"
#include "model/fields.hpp"
#include "model/limits.hpp"
#include "model/validate.hpp"
#include "penstock/error.hpp"

namespace penstock::io::grids {
namespace {

Series share_of(const Series& demand, double share) {
  if (share == 0 || demand.is_constant()) {
    return share == 0 ? 0 : share * demand[0];
  }
  auto values = demand.values();
  std::ranges::for_each(values, [&](double& mw) { mw *= share; });
  return values;
}

void share_demand(const std::vector<double>& loads_mw, const std::string& source, Case& problem) {
  const double total = std::accumulate(loads_mw.begin(), loads_mw.end(), 0.0);
  if (!(total > 0)) {
    throw InputError(
        fmt::format("{}: its buses' loads add up to {} MW, so they cannot share out the demand",
                    source, total));
  }
  const std::size_t series = loads_mw.size() * (1 + problem.scenarios.size());
  if (series * problem.hours > model::limits::grid_steps) {
    throw InputError(
        fmt::format("{}: {} series of demand over {} steps are beyond the limit of {} values",
                    source, series, problem.hours, model::limits::grid_steps));
  }
  const Series demand = problem.demand_mw;
  for (std::size_t k = 0; k < loads_mw.size(); ++k) {
    problem.buses[k].demand_mw = share_of(demand, loads_mw[k] / total);
  }
  problem.demand_mw = model::total_demand(problem);
  for (auto& scenario : problem.scenarios) {
    auto& variations = scenario.variations;
    const auto found = std::ranges::find(variations, "demand", &Variation::key);
    if (found == variations.end()) {
      continue;
    }
    const Series varied = std::move(found->values);
    variations.erase(found);
    for (std::size_t k = 0; k < loads_mw.size(); ++k) {
      if (loads_mw[k] != 0) {
        variations.push_back({std::string(model::Schema<Bus>::group), problem.buses[k].name,
                              "demand", share_of(varied, loads_mw[k] / total)});
      }
    }
  }
}

}  // namespace

GridFile read_grid(std::string_view text, const std::filesystem::path& source,
                   const ReadOptions& options) {
  if (trim(text).empty()) {
    throw InputError(source.string() + ": the file is empty");
  }
  if (!matpower::is_case(text)) {
    if (psse::is_raw(text) || file_extension(source) == ".raw") {
      return psse::read_grid(text, source.string(), options);
    }
    refuse_foreign_text(text, source);
  }
  return matpower::read_grid(text, source.string(), options);
}

Case on_grid(Case fleet, const std::string& fleet_source, const ReadOptions& options) {
  const std::string source = options.grid.string();
  if (!fleet.buses.empty()) {
    throw InputError(fmt::format("{}: has buses of its own, so it cannot take those of {}",
                                 fleet_source, source));
  }
  GridFile grid = read_grid(read_text(options.grid), options.grid, options);
  std::vector<double> loads_mw;
  for (const Bus& bus : grid.buses) {
    loads_mw.push_back(bus.demand_mw[0]);
  }
  fleet.buses = std::move(grid.buses);
  fleet.lines = std::move(grid.lines);
  fleet.links = std::move(grid.links);
  share_demand(loads_mw, source, fleet);
  model::validate(fleet, fmt::format("{} on {}", fleet_source, source));
  add_losses_and_interfaces(grid, fleet, options);
  return fleet;
}

}  // namespace penstock::io::grids
