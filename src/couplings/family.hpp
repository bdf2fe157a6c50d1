#pragma once

// A coupling is a family of rows. Each has one file here, and one line in `all_families`.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "couplings/row.hpp"
#include "resources/system.hpp"

namespace penstock::couplings {

using resources::System;

/// How to look for rows that are broken.
struct Search {
  double tolerance_mw = 0;  ///< a negative one also finds rows that nearly bind
  int most_per_step = 0;
  int threads = 1;
};

/// Every member may be called from several threads at once. The pool sets `RowId::family`.
class Family {
 public:
  virtual ~Family() = default;

  /// The rows that every pool has from the start.
  virtual std::vector<Row> first_rows() const { return {}; }
  /// True for a family with too many rows for that. It then has the next three members.
  virtual bool grows() const { return false; }
  /// The rows most broken by the output given, but for those that are known.
  virtual std::vector<RowId> broken(const SiteTable& /*given*/, const Search& /*search*/,
                                    const std::function<bool(RowId)>& /*is_known*/) const {
    return {};
  }
  /// All that it could grow, or none if they are more than `most`.
  virtual std::vector<RowId> all_rows(std::size_t /*most*/) const { return {}; }
  virtual Row row(RowId /*id*/) const { return {}; }

  /// Writes a row's dual where the user finds it. `given` has the output alone.
  virtual void report(const Row& /*row*/, double /*dual*/, const SiteTable& /*given*/,
                      ShadowPrices& /*prices*/) const {}
  /// That the row is missed by so much, in the user's terms; negative if its sum is too high.
  virtual std::string describe_miss(const Row& row, double missing_mw) const = 0;
};

/// A form that gives every site the weight `weight_of(site)` in one channel.
Form::Part part_by_site(const System& system, int channel, const auto& weight_of) {
  const int width = channel == Channels::output ? system.sites.size() : system.sites.served;
  Form::Part part{channel, {}};
  part.weights.reserve(width);
  for (const resources::Site& site : std::span(system.sites.all).first(width)) {
    part.weights.push_back(weight_of(site));
  }
  return part;
}

/// The steps that one row of the constraint covers.
inline int steps_in_period(const Constraint& constraint, int steps) {
  return static_cast<int>(std::clamp<double>(constraint.period_hours + 0.5, 1, steps));
}

/// The mean of a series' sizes, and at least 1.
double typical_mw(const Series& series);

std::unique_ptr<Family> make_balance(const System& system);
std::unique_ptr<Family> make_spinning_reserve(const System& system);
std::unique_ptr<Family> make_islands(const System& system);
std::unique_ptr<Family> make_products(const System& system);
std::unique_ptr<Family> make_product_rooms(const System& system);
std::unique_ptr<Family> make_constraints(const System& system);
std::unique_ptr<Family> make_lines(const System& system);

}  // namespace penstock::couplings
