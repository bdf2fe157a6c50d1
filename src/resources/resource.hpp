#pragma once

// The one interface of resources whose steps are linked by what they store. Each kind has a folder
// here and a line in kinds.cpp; the solver knows of no kind.

#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "penstock/result.hpp"
#include "resources/room.hpp"
#include "resources/site_table.hpp"
#include "resources/wiring.hpp"

namespace penstock::resources {

/// How a resource is run: series whose meaning is the resource's own. A mean of its plans keeps
/// all its rules but the discrete ones.
using Plan = HourlyTable;

/// A schedule, with the duals that belong to resources.
struct Operation {
  Schedule schedule;
  HourlyTable hydro_water_values;
  HourlyTable reservoir_water_values;
};

/// Sheds the solver's rounding noise, so that a unit at 50 MW reads 50 and an idle one 0.
inline double tidy(double value) { return std::round(value * 1e9) / 1e9 + 0.0; }

/// Takes what a subproblem gives of one channel at one site, by step.
using Give = std::function<void(int site, int channel, std::span<const double> amounts)>;

/// A resource's best answer to prices. Each solve starts from the last one's.
class Subproblem {
 public:
  virtual ~Subproblem() = default;
  /// Returns a proven lower bound on cost less earnings, or infinity if no plan keeps the limits.
  virtual double solve(const SiteTable& prices, const Give& give) = 0;
  virtual Plan plan() const = 0;
  /// Of all solves so far, in about nanoseconds.
  virtual std::int64_t work() const = 0;
};

/// One side of a discrete decision: new ranges for some columns.
using Branch = std::vector<std::pair<int, lp::Range>>;
using Decision = std::array<Branch, 2>;

/// A resource's rows and columns in an LP, with its discrete decisions relaxed. It holds only their
/// numbers, so that copies of the LP can share it.
class Block {
 public:
  virtual ~Block() = default;
  virtual Plan plan(const lp::Simplex& lp) const = 0;
  /// A decision of that step on neither side of which the LP's answer lies.
  virtual std::optional<Decision> open_decision(const lp::Simplex& /*lp*/, int /*step*/) const {
    return std::nullopt;
  }
  /// The sides that a schedule takes in that step.
  virtual Branch decided_like(const Schedule& /*guide*/, int /*step*/) const { return {}; }
};

/// The limits of the output at one site.
struct Reach {
  int site = 0;
  Series low_mw;
  Series high_mw;
};

/// The products that a site offers, and the rooms that they must fit in.
struct ProductRoom {
  /// `weight` times a channel, plus `fixed_mw`.
  struct Limit {
    Direction direction = Direction::up;
    int channel = 0;
    double weight = 1;
    double fixed_mw = 0;
  };

  int site = 0;
  std::vector<ProductOffer> offers;
  std::vector<Limit> limits = {{Direction::up, Channels::room},
                               {Direction::down, Channels::output}};
  std::vector<int> steps_out{};
};

/// Every member may be called from several threads at once.
class Resource {
 public:
  virtual ~Resource() = default;

  // What it can do, and cost.
  virtual std::vector<Reach> reach() const = 0;
  virtual std::vector<ProductRoom> product_rooms() const = 0;
  /// In size: it costs no more, and gains no more, before the horizon's end.
  virtual double most_cost() const { return 0; }
  virtual double dearest_price() const { return 0; }
  /// That it has no plan at all, in the user's terms.
  virtual std::string describe_infeasibility() const = 0;

  // Its answer to prices.
  virtual std::unique_ptr<Subproblem> subproblem() const = 0;
  /// Of one solve, in about nanoseconds.
  virtual double estimated_work() const = 0;
  /// Takes off a load what it would give without regard to prices, for a first guess at them.
  virtual void shave_peaks(std::vector<double>& /*load_mw*/) const {}
  /// The spans [begin, end) of steps over which its energy is fixed.
  virtual std::vector<std::pair<int, int>> budget_spans() const { return {}; }

  // Its part in a dispatch: free to move, or held to a plan.
  virtual std::unique_ptr<const Block> add_block(Wiring& wiring) const = 0;
  virtual void add_held(const Plan& plan, Wiring& wiring) const = 0;
  /// How much dearer it makes each pivot of a dispatch in which it is free, as a hydro unit does.
  virtual int burden() const = 0;
  /// A plan near `mean` that keeps the discrete rules, or an empty one. `owed_mw` is what earlier
  /// resources left of their means; it leans that way, and adds what it leaves.
  virtual Plan rounded(Plan mean, const Prices& /*prices*/,
                       std::vector<double>& /*owed_mw*/) const {
    return mean;
  }
  /// What the plan leaves to the time after the horizon.
  virtual double future_cost(const Plan& /*plan*/) const { return 0; }
  virtual void write(const Plan& plan, Operation& operation) const = 0;

  /// Adds itself to another case, of which it is then a resource with the same plans. False if it
  /// cannot be taken out of its own.
  virtual bool copy_to(Case& /*part*/) const { return false; }
};

}  // namespace penstock::resources
