#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "lp/interior/interior_point.hpp"
#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {

/// The parts of a scenario's LP, in their order.
enum LpPart { of_resources, of_thermal_units, of_additions, lp_parts };

/// What one interior-point solve of a scenario hands on to the next.
struct LpMemory {
  /// The limits of lines and the rare offers that one pass found wanting.
  struct Addition {
    std::vector<couplings::RowId> rows;
    std::vector<Dispatch::RareOffer> offers;
  };

  std::vector<Addition> additions;
  double typical_price = 0;  ///< of energy, in size, where the last pass ended
  /// By LpPart, in the scenario's own prices. The thermal units' serves only the same kind of LP.
  std::optional<std::array<lp::InteriorPoint::WarmStart, lp_parts>> warm_start;
};

/// One scenario's dispatch with every resource free, as a part of the program that the
/// interior-point method solves. Its costs count `weight` times there.
class ScenarioLp {
 public:
  /// `add_thermal` puts the thermal units into a dispatch that has none on.
  ScenarioLp(std::shared_ptr<const couplings::Pool> pool, double weight, const LpMemory& memory,
             const std::function<void(Dispatch&)>& add_thermal);

  void append_to(lp::Program& program, std::vector<int>& shared_rows);
  int column_in_program(int column) const { return first_column_ + columns_[column]; }

  /// The most by which a point of the whole misses a row of a resource's own.
  double resources_infeasibility(std::span<const double> values) const;
  /// Has the dispatch show its part of a point. Duals of a sign that their row forbids become zero.
  void show(std::span<const double> values, std::span<const double> duals);
  /// By row of the pool, at that point.
  const std::vector<double>& multipliers() const { return multipliers_; }
  /// The Lagrangian of the rows and of all but the thermal units there, which is proven.
  double bound_without_thermal() const;
  /// The same at the point of an LP with the same additions, but other thermal units.
  double bound_at_duals_of(const ScenarioLp& other);
  /// Adds to the memory what that point finds wanting, unless it is worth less than `dollars`.
  bool find_additions(double dollars, LpMemory& memory) const;

  void remember(const lp::InteriorPoint::WarmStart& whole, LpMemory& memory) const;
  /// Appends its part to the whole's.
  void recall(const LpMemory& memory, lp::InteriorPoint::WarmStart& whole) const;

  const Dispatch& dispatch() const { return dispatch_; }
  double weight() const { return weight_; }

 private:
  Dispatch dispatch_;
  double weight_;
  std::array<int, lp_parts + 1> row_marks_{}, column_marks_{};  ///< where each part begins
  std::vector<int> columns_;
  lp::Program program_;
  std::vector<lp::Interval> bounds_without_thermal_;
  int first_row_ = 0;
  int first_column_ = 0;
  std::vector<double> duals_;
  std::vector<double> multipliers_;
};

}  // namespace penstock::primal
