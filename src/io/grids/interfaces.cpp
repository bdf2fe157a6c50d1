#include "io/grids/interfaces.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/fields.hpp"
#include "model/limits.hpp"
#include "model/name_index.hpp"
#include "network/grid.hpp"
#include "penstock/error.hpp"

namespace penstock::io::grids {
namespace {

constexpr double factor_noise = 1e-11;

/// By bus: what a MW put in there adds to the interface's flow.
std::vector<double> factors_of(const Interface& interface, const network::Grid& grid,
                               const model::NameIndex& lines) {
  std::vector<double> factors(grid.buses());
  for (const auto& [line, weight] : interface.weights) {
    const std::vector<double> own = grid.shift_factors(lines.find(line));
    for (int bus = 0; bus < grid.buses(); ++bus) {
      factors[bus] += weight * own[bus];
    }
  }
  std::ranges::replace_if(
      factors, [](double factor) { return std::abs(factor) < factor_noise; }, 0.0);
  return factors;
}

bool moves_flow(const Link& link, const std::vector<double>& factors, const network::Grid& grid) {
  const double from = factors[grid.bus_index(link.from)];
  const double to = factors[grid.bus_index(link.to)];
  return std::ranges::any_of(link.efficiency.values(), [&](double efficiency) {
    return std::abs(efficiency * to - from) > factor_noise;
  });
}

/// Load that is shed changes flows, but only a resource can be weighed.
void make_lost_load_a_resource(Case& problem) {
  for (const Bus& bus : problem.buses) {
    std::vector<double> most = bus.demand_mw.values();
    std::ranges::for_each(most, [](double& mw) { mw = std::max(0.0, mw); });
    if (std::ranges::max(most) > 0) {
      problem.renewables.push_back({"unserved at " + bus.name,
                                    0.0,
                                    bus.demand_mw.is_constant() ? Series(most[0]) : Series(most),
                                    bus.name,
                                    {},
                                    problem.unserved_price.value()});
    }
  }
  problem.unserved_price.reset();
}

Constraint constraint_of(const Interface& interface, const std::vector<double>& factors,
                         const network::Grid& grid, const Case& problem) {
  Constraint constraint{
      .name = "interface " + interface.name, .terms = {}, .price = interface.price};
  model::for_each_resource_group(problem, [&]<typename Part>(const std::vector<Part>& parts) {
    for (const Part& part : parts) {
      if (const double factor = factors[grid.bus_index(part.bus)]; factor != 0) {
        constraint.terms.push_back({model::Schema<Part>::kind, part.name, factor});
      }
    }
  });
  std::vector<double> least(problem.hours);
  std::vector<double> most(problem.hours);
  for (int t = 0; t < problem.hours; ++t) {
    double of_demand = 0;
    for (int bus = 0; bus < grid.buses(); ++bus) {
      of_demand += factors[bus] * problem.buses[bus].demand_mw[t];
    }
    least[t] = interface.minimum_mw[t] + of_demand;
    most[t] = interface.maximum_mw[t] + of_demand;
  }
  constraint.minimum = interface.minimum_mw == -unlimited ? interface.minimum_mw : least;
  constraint.maximum = interface.maximum_mw == unlimited ? interface.maximum_mw : most;
  return constraint;
}

network::Grid grid_of(const Case& problem, const std::string& source) {
  try {
    return network::Grid(problem);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source, error.what()));
  }
}

}  // namespace

std::optional<std::string> add_interfaces(std::span<const Interface> interfaces, Case& problem,
                                          const std::string& source, const ReadOptions& options) {
  if (interfaces.empty()) {
    return std::nullopt;
  }
  if (problem.surplus_price) {
    return "interfaces beside a surplus_price";
  }
  if (std::ranges::any_of(problem.scenarios, [](const Scenario& scenario) {
        return std::ranges::count(scenario.variations, "demand", &Variation::key) > 0;
      })) {
    return "interfaces beside scenarios of demand";
  }
  if (interfaces.size() * problem.buses.size() * problem.hours > model::limits::entry_steps) {
    return "so many interfaces on so large a grid";
  }
  const network::Grid grid = grid_of(problem, source);
  const model::NameIndex lines(problem.lines);
  std::vector<std::vector<double>> factors;
  for (const Interface& interface : interfaces) {
    factors.push_back(factors_of(interface, grid, lines));
    if (std::ranges::any_of(problem.links, [&](const Link& link) {
          return moves_flow(link, factors.back(), grid);
        })) {
      return "interfaces whose flow a DC line changes";
    }
  }
  const bool may_shed = problem.unserved_price.has_value();
  if (may_shed) {
    make_lost_load_a_resource(problem);
  }
  for (std::size_t k = 0; k < interfaces.size(); ++k) {
    problem.constraints.push_back(constraint_of(interfaces[k], factors[k], grid, problem));
  }
  options.note(fmt::format(
      "{}: {} interface(s) became constraints on the resources, which hold only for this demand "
      "and these lines{}",
      source, interfaces.size(),
      may_shed ? "; lost load is the output of the renewables \"unserved at BUS\"" : ""));
  return std::nullopt;
}

}  // namespace penstock::io::grids
