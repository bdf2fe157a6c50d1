#pragma once

#include <map>
#include <optional>

#include "milp/buses.hpp"
#include "milp/reserves.hpp"
#include "milp/water.hpp"

namespace penstock::milp {

/// The part of the model that belongs to one scenario, or to a case without any.
class ScenarioModel {
 public:
  /// `common` holds, by thermal unit, the commitments that all scenarios share; the others are
  /// made here. `start` must have every unit's outputs.
  ScenarioModel(Site site, const Schedule& start, std::vector<std::optional<Commitment>> common,
                const Fixings& fixed);

  const Buses& buses() const { return buses_; }
  const Expression& future_cost() const { return water_.future_cost; }
  Schedule schedule(std::span<const double> values) const;

 private:
  void add_thermal_unit(int index, const Schedule& start, std::optional<Commitment> common,
                        const Fixings& fixed);
  void add_other_resources(const Schedule& start);
  void supply(ResourceKind kind, const std::string& bus, Hourly output_mw);
  Hourly sum_by_step(const Constraint& constraint) const;
  void add_fleet_limits();
  void add_constraint(int index);

  Site site_;
  Reserves reserves_;
  Buses buses_;
  Water water_;
  std::vector<Commitment> commitments_;
  /// How far the thermal units are above their minimums, and below their maximums with reserve.
  Hourly above_minimums_mw_;
  Hourly below_maximums_mw_;
  std::map<ResourceKind, std::vector<Hourly>> output_mw_;
  std::vector<Hourly> storage_level_mwh_;
};

}  // namespace penstock::milp
