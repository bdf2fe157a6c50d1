#pragma once

// The components of one list, with PyPSA's rule for an attribute: its series if it has one, else
// its fixed value, else its default.

#include <cmath>
#include <limits>
#include <string_view>

#include "io/pypsa/saved_network.hpp"
#include "model/faults.hpp"
#include "penstock/case.hpp"

namespace penstock::io::pypsa {

/// The default of an attribute that is usually not set.
inline constexpr double unset = std::numeric_limits<double>::quiet_NaN();

/// What a solver's tolerances leave in the capacities and shares of an earlier result.
inline constexpr double solver_noise = 1e-6;

/// One number if `value_in(step)` is the same in every step.
template <typename ValueIn>
Series by_step(int steps, ValueIn value_in) {
  std::vector<double> values(steps);
  bool is_steady = true;
  for (int step = 0; step < steps; ++step) {
    values[step] = value_in(step) + 0.0;  // no negative zero
    is_steady = is_steady &&
                (values[step] == values[0] || (std::isnan(values[step]) && std::isnan(values[0])));
  }
  return is_steady ? Series(values[0]) : Series(std::move(values));
}

class Components;

class Component {
 public:
  Component(Components& list, std::size_t row) : list_(&list), row_(row) {}

  const std::string& name() const;
  std::string text(const std::string& attribute, const std::string& fallback = {}) const;
  double number(const std::string& attribute, double fallback) const;
  bool flag(const std::string& attribute, bool fallback = false) const {
    return number(attribute, fallback ? 1 : 0) != 0;
  }
  Series series(const std::string& attribute, double fallback) const;
  bool has_series(const std::string& attribute) const;
  /// True if any component of its list has.
  bool list_has_series(const std::string& attribute) const;
  /// Refuses an attribute that changes from snapshot to snapshot.
  double steady(const std::string& attribute, double fallback) const;
  /// Refuses an attribute that is ever other than its default. `what` is the feature it stands for.
  void require_default(const std::string& attribute, double fallback, std::string_view what) const;
  /// The fixed capacity in an attribute such as p_nom, which may be infinite.
  double capacity(const std::string& attribute) const;

  void fault(std::string_view attribute, std::string_view rule) const;
  void refuse(std::string_view attribute, std::string_view what) const;

 private:
  Components* list_;
  std::size_t row_;
};

class Components {
 public:
  /// `label` is PyPSA's name for one of them, such as "Generator".
  Components(const SavedNetwork& saved, std::string list, std::string label, int steps,
             model::Faults& faults);
  Components(const Components&) = delete;
  Components& operator=(const Components&) = delete;

  /// Those that take part in an optimisation, and exist in the investment period if there is one.
  std::vector<Component> active();
  std::optional<Component> find(const std::string& name);
  void refuse_piecewise(std::initializer_list<const char*> attributes);

 private:
  friend class Component;
  const Column& column(const std::string& attribute);
  const Frame& frame(const std::string& attribute);

  const SavedNetwork& saved_;
  std::string list_;
  std::string label_;
  int steps_;
  model::Faults& faults_;
  std::optional<double> period_;
  std::vector<std::string> names_;
  std::map<std::string, std::size_t> rows_;
  std::map<std::string, Column> columns_;
  std::map<std::string, Frame> frames_;
};

}  // namespace penstock::io::pypsa
