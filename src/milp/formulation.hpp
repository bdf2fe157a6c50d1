#pragma once

#include <memory>
#include <span>
#include <vector>

#include "milp/commitment.hpp"
#include "milp/site.hpp"
#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::milp {

/// Every hour fixed as it is in a schedule without scenarios.
Fixings fixings_of(const Schedule& schedule);

enum class LineLimits {
  all,
  when_broken,  ///< none until `add_broken_limits`; until then the model is a relaxation
};

struct FormulationOptions {
  /// If given, it must fit the case, and `model().start()` holds it as column values.
  const Schedule* start = nullptr;
  Fixings fixed{};  ///< holds in every scenario
  LineLimits limits = LineLimits::all;
  /// These rules may be broken at this price. Without one, the sum of the breaches is the only
  /// cost.
  std::vector<Rule> elastic{};
  std::optional<double> breach_price{};
};

/// A valid case as a MILP with the same schedules and the same optimum. Its energies and volumes
/// are those of `model::in_steps`.
class Formulation {
 public:
  Formulation(const Case& problem, const FormulationOptions& options);
  explicit Formulation(const Case& problem, const Schedule* start = nullptr)
      : Formulation(problem, {.start = start}) {}
  Formulation(const Formulation&) = delete;
  Formulation& operator=(const Formulation&) = delete;
  ~Formulation();

  const Model& model() const { return model_; }
  /// The schedule that feasible column values stand for. It costs at most what they do.
  Schedule schedule(std::span<const double> values) const;
  double future_cost(std::span<const double> values) const;
  const std::vector<Breach>& breaches() const { return elasticity_.breaches; }
  /// A line has one breach in a step for all its outages; this names the worst of them.
  Place worst_place(const Breach& breach, std::span<const double> values) const;

  /// Adds limits of lines that `values` break, as new columns and rows, or as new bounds. With
  /// `in_all_hours`, such a limit is added for the other hours too. False if there is none.
  bool add_broken_limits(std::span<const double> values, bool in_all_hours);
  /// Lengthens values from before some limits were added.
  void extend(std::vector<double>& values) const;

 private:
  struct Part;
  struct Network;

  void price_breaches();

  Model model_;
  Elasticity elasticity_;
  bool has_scenarios_;
  std::unique_ptr<Network> network_;
  std::vector<std::unique_ptr<Part>> parts_;  ///< by scenario
};

}  // namespace penstock::milp
