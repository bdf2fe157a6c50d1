#include "io/pypsa/read.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "io/pypsa/import.hpp"
#include "model/buses.hpp"
#include "model/name_index.hpp"
#include "model/validate.hpp"

namespace penstock::io::pypsa {
namespace {

void refuse_other_dimensions(const SavedNetwork& saved, const std::string& source) {
  model::Faults faults;
  if (saved.has_scenarios()) {
    faults.add("scenarios: Penstock does not read PyPSA's; solve each, or give the case its own");
  }
  const Column periods = saved.column("snapshots", "period");
  for (std::size_t step = 1; step < periods.size() && faults.empty(); ++step) {
    if (periods.text(step) != periods.text(0)) {
      faults.add("investment_periods: Penstock does not model several; select one period first");
    }
  }
  faults.throw_if_any(source);
}

void add_buses_and_loads(Import& import) {
  Case& problem = import.problem;
  for (const Component& bus : import.buses.active()) {
    problem.buses.push_back({bus.name(), 0.0});
  }
  problem.demand_mw.resize(problem.hours);
  const model::NameIndex buses(problem.buses);
  Components loads = import.list("loads", "Load");
  for (const Component& load : loads.active()) {
    const int bus = buses.find(import.bus_of(load, "bus"));
    const Series set_point = load.series("p_set", 0);
    const double sign = load.number("sign", -1);
    if (bus >= 0) {
      Series& mw = problem.buses[bus].demand_mw;
      mw = by_step(problem.hours, [&](int t) { return mw[t] - sign * set_point[t]; });
    }
  }
  for (const Bus& bus : problem.buses) {
    for (int step = 0; step < problem.hours; ++step) {
      problem.demand_mw[step] += bus.demand_mw[step];
    }
  }
}

/// More than the generators can ever give together, with a margin so that a limit of this size
/// takes no part in a price. Those that stand for lost load are often given a vast capacity.
double most_taken_mw(Components& generators, const Case& problem) {
  double taken_mw = std::max(0.0, std::ranges::max(problem.demand_mw));
  for (const Component& generator : generators.active()) {
    const double sign = generator.number("sign", 1);
    const double share = sign > 0 ? smallest(generator.series("p_min_pu", 0))
                                  : largest(generator.series("p_max_pu", 1));
    taken_mw += sign * share < 0 ? -sign * share * generator.number("p_nom", 0) : 0;
  }
  for (const StorageUnit& unit : problem.storage) {
    taken_mw += unit.pump_maximum_mw;
  }
  for (const Exchange& tie : problem.exchanges) {
    taken_mw += largest(tie.export_maximum_mw);
  }
  for (const Link& link : problem.links) {
    taken_mw += largest(by_step(problem.hours, [&](int t) {
      const double loss = 1 - link.efficiency[t];
      return std::max({0.0, loss * link.maximum_mw[t], -loss * link.reverse_maximum_mw.value()[t]});
    }));
  }
  return 2 * taken_mw + 1;
}

}  // namespace

std::unique_ptr<SavedNetwork> open_network(const std::filesystem::path& path) {
  std::error_code unknown;
  return std::filesystem::is_directory(path, unknown) ? open_csv_folder(path) : open_netcdf(path);
}

Case read_network(const SavedNetwork& saved, const std::string& source,
                  const ReadOptions& options) {
  refuse_other_dimensions(saved, source);
  Import import(saved, options);
  import.faults.throw_if_any(source);
  add_buses_and_loads(import);
  Components generators = import.list("generators", "Generator");
  Components storage_units = import.list("storage_units", "StorageUnit");
  Components stores = import.list("stores", "Store");
  Components processes = import.list("processes", "Process");
  const std::vector<Placed> depleting = add_storage(storage_units, stores, import);
  add_lines_and_transformers(import);
  add_links(import);
  const std::vector<Placed> supplying =
      add_generators(generators, most_taken_mw(generators, import.problem), import);
  add_constraints(supplying, depleting, import);
  for (const Component& process : processes.active()) {
    process.refuse("bus0", "processes; use a link between two buses");
  }
  import.faults.throw_if_any(source);
  Case problem = std::move(import.problem);
  model::validate(problem, source);
  if (!import.old_rules.empty()) {
    options.note(fmt::format("{}: as in PyPSA {}, which wrote it, and unlike in 1.4: {}", source,
                             saved.version(), fmt::join(import.old_rules, "; ")));
  }
  return problem.buses.size() == 1 ? model::on_one_bus(std::move(problem)) : problem;
}

}  // namespace penstock::io::pypsa
