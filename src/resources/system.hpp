#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "network/screen.hpp"
#include "parallel/stop.hpp"
#include "penstock/case.hpp"
#include "resources/offers/offer.hpp"
#include "resources/resource.hpp"
#include "resources/sites.hpp"
#include "resources/thermal/thermal_model.hpp"

namespace penstock::resources {

/// On or off, indexed [unit][hour].
using Commitment = std::vector<std::vector<std::uint8_t>>;

/// A valid case in whole steps and without scenarios, arranged for solving. It refers to the case,
/// which must outlive it. From here on an "hour" is a step.
struct System {
  /// `same_grid`, if given, is a system with the same buses and lines, whose factors are shared.
  /// The thermal units `apart`, in rising order, share their models with no other.
  explicit System(const Case& source, const System* same_grid = nullptr,
                  std::span<const int> apart = {});
  System(const System&) = delete;  // its resources refer to it
  System& operator=(const System&) = delete;

  const ThermalModel& unit(int index) const { return models[model_of[index]]; }
  int units() const { return static_cast<int>(model_of.size()); }
  bool is_common(int index) const { return !common.empty() && common[index]; }
  bool is_first_stage(int index) const { return common.empty() || common[index]; }
  int site_of_unit(int index) const { return site_of_model[model_of[index]]; }
  double demand_at(int bus, int hour) const {
    return problem.buses.empty() ? problem.demand_mw[hour] : problem.buses[bus].demand_mw[hour];
  }
  /// Zeros for every site, without the channels of cuts.
  SiteTable site_table() const {
    return {sites.channels.first_cut, hours, sites.served, sites.size()};
  }

  const Case& problem;
  int hours = 0;
  std::shared_ptr<const network::Grid> grid;
  std::shared_ptr<const network::Screen> screen;  ///< none without lines
  Sites sites;
  std::vector<ThermalModel> models;  ///< units that differ only in their labels share one
  std::vector<int> model_of;
  std::vector<int> copies;  ///< by model
  std::vector<int> site_of_model;
  /// By unit, if this is one scenario of several: its commitment is that of them all.
  std::vector<bool> common;
  std::vector<std::unique_ptr<const Resource>> resources;
  std::vector<Reach> reaches;  ///< of them all
  std::vector<Offer> offers;

  double capacity_mw = 0;    ///< more than any hour's supply, demand or reserve can be
  double price_scale = 1;    ///< a typical $/MWh of the fleet; positive
  double dearest_price = 1;  ///< the highest $/MWh that any unit asks, start-up included
  double cost_ceiling = 0;   ///< no schedule costs more
  double cost_floor = 0;     ///< nor less
  bool has_future_cost = false;
  double fixed_future_cost = 0;          ///< what no resource's plan changes
  const parallel::Stop* stop = nullptr;  ///< which its LPs heed
};

/// Its `capacity_mw`, as far as it has its resources yet.
double capacity_of(const System& system);

/// No schedule costs this much, rounding included.
double above_any_cost(const System& system);

/// Of a typical price: the most that a column's tie-breaker takes off the cost.
inline constexpr double tie_share = 2e-6;

/// A cost for each unit of a column, too small to matter, that keeps the simplex method from
/// stalling on ties. It is negative, so on a column that is never negative it keeps bounds valid.
double tie_breaker(const System& system, std::uint64_t key, double range);

}  // namespace penstock::resources
