#include "resources/system.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "penstock/error.hpp"
#include "resources/kinds.hpp"
#include "resources/random.hpp"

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
    system.cost_floor +=
        system.hours * (largest_of(unit.cost_factor) *
                            std::min(0.0, std::ranges::min(unit.curve, {}, &CostPoint::cost).cost) +
                        std::min(0.0, std::ranges::min(unit.startup, {}, &StartupCost::cost).cost) +
                        std::min(0.0, unit.shutdown_cost));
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
      system.cost_floor += std::min(price * offer.low_mw[hour], price * offer.high_mw[hour]);
      system.dearest_price = std::max(system.dearest_price, std::abs(price));
    }
  }
  for (const auto& resource : system.resources) {
    system.cost_ceiling += resource->most_cost();
    system.cost_floor -= resource->most_cost();
    system.dearest_price = std::max(system.dearest_price, resource->dearest_price());
  }
  system.price_scale = full_load_cost > 0 && full_load_mw > 0
                           ? full_load_cost / full_load_mw
                           : typical_offered_price(system.problem);
  system.dearest_price = std::max(system.dearest_price, system.price_scale);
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
  // No line carries more than is put in, unless a negative susceptance makes flows circle.
  const bool is_passive =
      std::ranges::all_of(problem.lines, [](const Line& line) { return line.susceptance > 0; });
  for (const Line& line : problem.lines) {
    add(line.overload_price, is_passive ? 2 * system.capacity_mw : unlimited);
  }
  for (const Constraint& constraint : problem.constraints) {
    double most = std::max(
        {0.0, largest_of(constraint.minimum), -std::ranges::min(constraint.maximum.values())});
    for (const ConstraintTerm& term : constraint.terms) {
      most += std::abs(term.output) * system.capacity_mw + std::abs(term.on) + std::abs(term.start);
    }
    add(constraint.price, most);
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
  add_resources(*this);
  capacity_mw = capacity_of(*this);
  offers = offers_of(*this);
  add_scales(*this);
  add_breaches(*this);
}

double capacity_of(const System& system) {
  const Case& problem = system.problem;
  double mw = 1 + largest_of(problem.reserve_mw) +
              std::max(std::ranges::max(problem.demand_mw), -std::ranges::min(problem.demand_mw));
  for (int unit = 0; unit < system.units(); ++unit) {
    mw += system.unit(unit).largest_mw;
  }
  for (const auto& [site, low_mw, high_mw] : system.reaches) {
    mw += largest_of(high_mw) - std::ranges::min(low_mw.values());
  }
  mw += offered_capacity_mw(problem);
  for (const Bus& bus : problem.buses) {
    mw -= 2 * std::min(0.0, std::ranges::min(bus.demand_mw.values()));
  }
  for (const ReserveProduct& product : problem.reserve_products) {
    mw += largest_of(product.amount_mw);
  }
  return mw;
}

double above_any_cost(const System& system) {
  return system.cost_ceiling + 1e-6 * std::abs(system.cost_ceiling) + 1;
}

double tie_breaker(const System& system, std::uint64_t key, double range) {
  return -tie_share * system.price_scale * (0.1 + Random(key).uniform()) / std::max(10.0, range);
}

}  // namespace penstock::resources
