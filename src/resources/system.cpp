#include "resources/system.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "penstock/error.hpp"

namespace penstock::resources {
namespace {

double largest_of(const Series& series) { return std::ranges::max(series.values()); }

void add_thermal(System& system, std::span<const int> apart) {
  std::multimap<std::pair<double, double>, std::pair<ThermalUnit, int>> seen;
  for (ThermalUnit unit : system.problem.thermal) {
    const int site = system.sites.of(ResourceKind::thermal, system.units());
    unit.kind = unit.fuel = {};
    unit.name = std::ranges::binary_search(apart, system.units()) ? unit.name : "";
    const std::pair key(unit.maximum_mw[0], unit.production.back().cost);
    const auto [begin, end] = seen.equal_range(key);
    auto twin = std::find_if(begin, end, [&](auto& entry) {
      return entry.second.first == unit && system.site_of_model[entry.second.second] == site;
    });
    if (twin == end) {
      system.models.emplace_back(unit, system.problem);
      system.copies.push_back(0);
      system.site_of_model.push_back(site);
      twin = seen.emplace(key, std::pair(std::move(unit), system.models.size() - 1));
    }
    system.model_of.push_back(twin->second.second);
    ++system.copies[twin->second.second];
  }
}

void add_hydro(System& system) {
  for (int index = 0; index < std::ssize(system.problem.hydro); ++index) {
    HydroUnit unit = system.problem.hydro[index];
    unit.name = {};
    const int site = system.sites.of(ResourceKind::hydro, index);
    const auto twin = std::ranges::find_if(system.hydro, [&](const HydroGroup& group) {
      return group.site == site && group.merged == unit;
    });
    if (twin != system.hydro.end() && largest_of(unit.minimum_mw) == 0) {
      twin->members.push_back(index);
    } else {
      system.hydro.push_back({std::move(unit), {index}, site});
    }
  }
  for (auto& [merged, members, site] : system.hydro) {
    const auto count = static_cast<double>(members.size());
    std::vector<double> maximum(system.hours);
    for (int hour = 0; hour < system.hours; ++hour) {
      maximum[hour] = count * merged.maximum_mw[hour];
    }
    merged.maximum_mw = std::move(maximum);
    for (double& energy : merged.energy_mwh) {
      energy *= count;
    }
  }
}

double total_capacity(const System& system) {
  const Case& problem = system.problem;
  double mw = 1 + largest_of(problem.reserve_mw) +
              std::max(std::ranges::max(problem.demand_mw), -std::ranges::min(problem.demand_mw));
  for (int unit = 0; unit < system.units(); ++unit) {
    mw += system.unit(unit).largest_mw;
  }
  for (const HydroUnit& unit : problem.hydro) {
    mw += largest_of(unit.maximum_mw);
  }
  for (const RenewableUnit& unit : problem.renewables) {
    mw += std::max(largest_of(unit.maximum_mw), -std::ranges::min(unit.minimum_mw.values()));
  }
  for (const StorageUnit& unit : problem.storage) {
    mw += unit.maximum_mw + unit.pump_maximum_mw;
  }
  for (const Exchange& tie : problem.exchanges) {
    mw += largest_of(tie.import_maximum_mw) + largest_of(tie.export_maximum_mw);
  }
  for (const Reservoir& lake : problem.reservoirs) {
    mw += lake.turbine.back().mw;
  }
  for (const Pump& pump : problem.pumps) {
    mw += pump.maximum_flow * pump.mw_per_flow;
  }
  for (const Link& link : problem.links) {
    mw += std::max(1.0, largest_of(link.efficiency)) *
          std::max(largest_of(link.maximum_mw), largest_of(link.reverse_maximum_mw.value_or(0.0)));
  }
  for (const Bus& bus : problem.buses) {
    mw -= 2 * std::min(0.0, std::ranges::min(bus.demand_mw.values()));
  }
  for (const ReserveProduct& product : problem.reserve_products) {
    mw += largest_of(product.amount_mw);
  }
  return mw;
}

/// The scale of prices where no thermal unit sets it: the median of those that are not zero, or 1.
double typical_price_of_renewables(const Case& problem) {
  std::vector<double> prices;
  for (const RenewableUnit& unit : problem.renewables) {
    if (unit.price[0] != 0) {
      prices.push_back(std::abs(unit.price[0]));
    }
  }
  std::ranges::sort(prices);
  return prices.empty() ? 1 : prices[prices.size() / 2];
}

void add_scales(System& system) {
  double full_load_cost = 0;
  double full_load_mw = 0;
  system.dearest_price = 0;
  for (int index = 0; index < system.units(); ++index) {
    const ThermalModel& unit = system.unit(index);
    const double dearest_hour =
        largest_of(unit.cost_factor) *
            std::max(0.0, std::ranges::max(unit.curve, {}, &CostPoint::cost).cost) +
        std::max(0.0, unit.startup.back().cost) + std::max(0.0, unit.shutdown_cost);
    system.cost_ceiling += system.hours * dearest_hour;
    full_load_cost += unit.cost_factor[0] * std::abs(unit.curve.back().cost);
    full_load_mw += unit.largest_mw;
    system.dearest_price =
        std::max(system.dearest_price, dearest_hour / std::max(unit.largest_mw, 1.0));
    for (std::size_t point = 0; point + 1 < unit.envelope.size(); ++point) {
      system.dearest_price =
          std::max(system.dearest_price,
                   largest_of(unit.cost_factor) * std::abs(slope_after(unit.envelope, point)));
    }
  }
  for (const Offer& offer : system.offers) {
    for (int hour = 0; hour < system.hours; ++hour) {
      const double price = offer.price[hour];
      system.cost_ceiling += std::max(price * offer.low_mw[hour], price * offer.high_mw[hour]);
      system.dearest_price = std::max(system.dearest_price, std::abs(price));
    }
  }
  for (const StorageUnit& unit : system.problem.storage) {
    for (int hour = 0; hour < system.hours; ++hour) {
      const double generating = std::abs(unit.generation_price[hour]);
      const double pumping = std::abs(unit.pump_price[hour]);
      system.cost_ceiling += generating * unit.maximum_mw + pumping * unit.pump_maximum_mw;
      system.dearest_price = std::max({system.dearest_price, generating, pumping});
    }
  }
  system.price_scale = full_load_cost > 0 && full_load_mw > 0
                           ? full_load_cost / full_load_mw
                           : typical_price_of_renewables(system.problem);
  system.dearest_price = std::max(system.dearest_price, system.price_scale);
}

/// What water can add to the cost, and ask for a MW: all that a unit of it is worth, at full flow.
void add_future_cost(System& system) {
  const FutureCost& future = system.ways.future;
  system.cost_ceiling += most_future_cost(system.problem, future);
  for (std::size_t index = 0; index < future.per_gain.size(); ++index) {
    const TurbinePoint& top = system.problem.reservoirs[index].turbine.back();
    if (top.mw > 0) {
      system.dearest_price =
          std::max(system.dearest_price, std::abs(future.per_gain[index]) * top.flow / top.mw);
    }
  }
}

/// What the priced breaches of products, constraints and lines could add, and ask for a MW.
void add_breaches(System& system) {
  const Case& problem = system.problem;
  const auto add = [&](const std::optional<Series>& price, double most_mw) {
    if (price) {
      system.cost_ceiling += largest_of(*price) * most_mw * system.hours;
      system.dearest_price = std::max(system.dearest_price, largest_of(*price));
    }
  };
  for (const ReserveProduct& product : problem.reserve_products) {
    add(product.shortfall_price, largest_of(product.amount_mw));
  }
  for (const Line& line : problem.lines) {
    add(line.overload_price, unlimited);
  }
  for (const Constraint& constraint : problem.constraints) {
    add(constraint.price, unlimited);
  }
  system.cost_ceiling = std::isnan(system.cost_ceiling) ? unlimited : system.cost_ceiling;
}

void refuse_unmodelled(const Case& problem) {
  const auto refuse = [](bool present, const char* key) {
    if (present) {
      throw InputError(std::string(key) + ": the solver cannot handle this");
    }
  };
  refuse(problem.step_minutes != 60, "step_minutes");
  refuse(!problem.scenarios.empty(), "scenarios");
}

}  // namespace

System::System(const Case& source, const System* same_grid, std::span<const int> apart)
    : problem(source),
      hours(source.hours),
      grid(same_grid != nullptr ? same_grid->grid : std::make_shared<network::Grid>(source)),
      screen(same_grid != nullptr   ? same_grid->screen
             : source.lines.empty() ? nullptr
                                    : std::make_shared<network::Screen>(*grid, source)),
      sites(source, *grid) {
  refuse_unmodelled(source);
  add_thermal(*this, apart);
  add_hydro(*this);
  ways = Waterways(source);
  capacity_mw = total_capacity(*this);
  offers = offers_of(*this);
  add_scales(*this);
  add_breaches(*this);
  add_future_cost(*this);
}

}  // namespace penstock::resources
