#include "resources/system.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "penstock/error.hpp"

namespace penstock::resources {
namespace {

double largest_of(const Series& series) { return std::ranges::max(series.values()); }

void add_thermal(System& system) {
  std::multimap<std::pair<double, double>, std::pair<ThermalUnit, int>> seen;
  for (ThermalUnit unit : system.problem.thermal) {
    unit.name = unit.kind = unit.fuel = {};
    const std::pair key(unit.maximum_mw[0], unit.production.back().cost);
    const auto [begin, end] = seen.equal_range(key);
    auto twin = std::find_if(begin, end, [&](auto& entry) { return entry.second.first == unit; });
    if (twin == end) {
      system.models.emplace_back(unit, system.problem.rules, system.hours);
      system.copies.push_back(0);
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
    const auto twin = std::ranges::find(system.hydro, unit, &HydroGroup::merged);
    if (twin != system.hydro.end() && largest_of(unit.minimum_mw) == 0) {
      twin->members.push_back(index);
    } else {
      system.hydro.push_back({std::move(unit), {index}});
    }
  }
  for (auto& [merged, members] : system.hydro) {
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

void add_rivers(System& system) {
  const std::vector<Reservoir>& lakes = system.problem.reservoirs;
  std::map<std::string, int> index_of;
  for (const Reservoir& lake : lakes) {
    index_of.emplace(lake.name, index_of.size());
  }
  for (const Reservoir& lake : lakes) {
    system.downstream_of.push_back(lake.downstream.empty() ? -1 : index_of.at(lake.downstream));
  }
  std::map<int, std::vector<int>> by_mouth;
  std::vector<int> distance(lakes.size());
  for (int lake = 0; lake < std::ssize(lakes); ++lake) {
    int mouth = lake;
    for (; system.downstream_of[mouth] >= 0; mouth = system.downstream_of[mouth]) {
      ++distance[lake];
    }
    by_mouth[mouth].push_back(lake);
  }
  for (auto& [mouth, river] : by_mouth) {
    std::ranges::stable_sort(river, [&](int a, int b) { return distance[a] > distance[b]; });
    system.rivers.push_back(std::move(river));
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
  return mw;
}

void add_offers(System& system) {
  using Source = Offer::Source;
  const Case& problem = system.problem;
  const auto add = [&](Source source, int tie, const Series& price, const auto& limit_in) {
    Offer offer{source, tie, {}, {}, price};
    for (int hour = 0; hour < system.hours; ++hour) {
      offer.low_mw.push_back(std::min(0.0, limit_in(hour)));
      offer.high_mw.push_back(std::max(0.0, limit_in(hour)));
    }
    system.offers.push_back(std::move(offer));
  };
  if (!problem.renewables.empty()) {
    add(Source::renewables, 0, 0.0, [](int) { return 0.0; });
    for (const RenewableUnit& unit : problem.renewables) {
      for (int hour = 0; hour < system.hours; ++hour) {
        system.offers[0].low_mw[hour] += unit.minimum_mw[hour];
        system.offers[0].high_mw[hour] += unit.maximum_mw[hour];
      }
    }
  }
  for (int index = 0; index < std::ssize(problem.exchanges); ++index) {
    const Exchange& tie = problem.exchanges[index];
    add(Source::imports, index, tie.import_price, [&](int t) { return tie.import_maximum_mw[t]; });
    add(Source::exports, index, tie.export_price, [&](int t) { return -tie.export_maximum_mw[t]; });
  }
  if (problem.unserved_price) {
    add(Source::unserved, 0, *problem.unserved_price,
        [&](int t) { return std::max(0.0, problem.demand_mw[t]); });
  }
  if (problem.surplus_price) {
    std::vector<double> price(system.hours);
    for (int hour = 0; hour < system.hours; ++hour) {
      price[hour] = -(*problem.surplus_price)[hour];
    }
    add(Source::surplus, 0, price, [&](int) { return -system.capacity_mw; });
  }
  if (problem.reserve_shortfall_price) {
    add(Source::reserve_shortfall, 0, *problem.reserve_shortfall_price,
        [&](int t) { return problem.reserve_mw[t]; });
  }
}

void add_scales(System& system) {
  double full_load_cost = 0;
  double full_load_mw = 0;
  system.dearest_price = 0;
  for (int index = 0; index < system.units(); ++index) {
    const ThermalModel& unit = system.unit(index);
    const double dearest_hour =
        std::max(0.0, std::ranges::max(unit.curve, {}, &CostPoint::cost).cost) +
        std::max(0.0, unit.startup.back().cost);
    system.cost_ceiling += system.hours * dearest_hour;
    full_load_cost += std::abs(unit.curve.back().cost);
    full_load_mw += unit.largest_mw;
    system.dearest_price =
        std::max(system.dearest_price, dearest_hour / std::max(unit.largest_mw, 1.0));
    for (std::size_t point = 0; point + 1 < unit.envelope.size(); ++point) {
      system.dearest_price =
          std::max(system.dearest_price, std::abs(slope_after(unit.envelope, point)));
    }
  }
  for (const Offer& offer : system.offers) {
    for (int hour = 0; hour < system.hours; ++hour) {
      const double price = offer.price[hour];
      system.cost_ceiling += std::max(price * offer.low_mw[hour], price * offer.high_mw[hour]);
      system.dearest_price = std::max(system.dearest_price, std::abs(price));
    }
  }
  system.price_scale = full_load_cost > 0 && full_load_mw > 0 ? full_load_cost / full_load_mw : 1;
  system.dearest_price = std::max(system.dearest_price, system.price_scale);
}

void refuse_unmodelled(const Case& problem) {
  const auto refuse = [](bool present, const char* key) {
    if (present) {
      throw InputError(std::string(key) + ": the solver cannot handle this");
    }
  };
  refuse(problem.step_minutes != 60, "step_minutes");
  refuse(!problem.reserve_products.empty(), "reserve_products");
  refuse(!problem.constraints.empty(), "constraints");
  refuse(!problem.buses.empty(), "buses");
  refuse(!problem.pumps.empty(), "pumps");
  refuse(!problem.future_cost.empty(), "future_cost");
  refuse(!problem.scenarios.empty(), "scenarios");
}

}  // namespace

System::System(const Case& source) : problem(source), hours(source.hours) {
  refuse_unmodelled(source);
  add_thermal(*this);
  add_hydro(*this);
  add_rivers(*this);
  capacity_mw = total_capacity(*this);
  add_offers(*this);
  add_scales(*this);
}

}  // namespace penstock::resources
