#pragma once

#include <span>
#include <vector>

#include "milp/model.hpp"
#include "milp/resources.hpp"
#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::milp {

/// Indexed [thermal unit][hour]. An empty table, or an empty row, fixes nothing.
using Fixings = std::vector<std::vector<Fixing>>;

/// Every hour fixed as it is in the schedule.
Fixings fixings_of(const Schedule& schedule);

/// A valid case as a MILP with the same schedules and the same optimum.
class Formulation {
 public:
  /// If `start` is given, it must fit the case, and `model().start()` holds it as column values.
  explicit Formulation(const Case& problem, const Schedule* start = nullptr,
                       const Fixings& fixed = {});

  const Model& model() const { return model_; }
  /// The schedule that feasible column values stand for. It costs at most what they do.
  Schedule schedule(std::span<const double> values) const;

 private:
  void add_thermal_units(const Case& problem, const Schedule& start, const Fixings& fixed);
  void add_reservoirs(const Case& problem, const Schedule& start);
  void add_system_rows(const Case& problem, const Schedule& start);
  /// Counts the offer towards demand and reserve, and returns its output.
  Hourly accept(Offer offer);

  Model model_;
  Hourly supply_mw_;
  Hourly reserve_mw_;
  std::vector<Hourly> thermal_on_;
  std::vector<Hourly> thermal_mw_;
  std::vector<Hourly> hydro_mw_;
  std::vector<Hourly> renewable_mw_;
  std::vector<Hourly> storage_mw_;
  std::vector<Hourly> exchange_mw_;
  std::vector<Hourly> reservoir_mw_;
  std::vector<Hourly> reservoir_release_;
  Hourly unserved_mw_;
  Hourly surplus_mw_;
  Hourly reserve_shortfall_mw_;
};

}  // namespace penstock::milp
