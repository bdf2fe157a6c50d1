#include "study/horizon/constraint_share.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/fields.hpp"
#include "model/name_index.hpp"
#include "model/power_tables.hpp"
#include "study/horizon/cut.hpp"
#include "study/horizon/schedule_steps.hpp"

namespace penstock::study {
namespace {

/// A sum of starts moves in lumps of this size at most, so a smaller share could not be used.
double lump_of(const Constraint& constraint) {
  double lump = 0;
  for (const ConstraintTerm& term : constraint.terms) {
    if (term.output != 0 || term.on != 0) {
      return 0;
    }
    lump = std::max(lump, std::abs(term.start));
  }
  return lump;
}

/// Deals one limit of one block out to the block's steps.
class Allowance {
 public:
  Allowance(const Cut& cut, const Constraint& constraint, Window block, double limit, bool is_most)
      : cut_(cut), constraint_(constraint), block_(block), limit_(limit), is_most_(is_most) {}

  double of(Window steps) const {
    return std::isinf(limit_) ? limit_ : until(steps.end) - until(steps.begin);
  }

 private:
  /// What the block's steps before `step` have used, or may use.
  double until(int step) const {
    const int begin = std::max(block_.begin, cut_.window.begin);
    if (step == block_.begin || step == block_.end) {
      return step == block_.begin ? 0 : limit_;
    }
    const double used = cut_.has_past() ? use(*cut_.edges.past, {block_.begin, begin})
                                        : share(limit_, block_, begin);
    if (step == begin) {
      return used;
    }
    if (cut_.edges.guide != nullptr) {
      return use(*cut_.edges.guide, {block_.begin, step});
    }
    return used + share(limit_ - used, {begin, block_.end}, step);
  }

  double use(const Schedule& schedule, Window steps) const {
    return use_of(constraint_, cut_.whole, schedule, steps);
  }

  double share(double amount, Window steps, int step) const {
    const double even = amount * (step - steps.begin) / steps.steps();
    const double lump = lump_of(constraint_);
    if (lump == 0 || amount < 0) {
      return even;
    }
    return is_most_ ? std::min(amount, std::ceil(even / lump) * lump)
                    : std::floor(even / lump) * lump;
  }

  const Cut& cut_;
  const Constraint& constraint_;
  Window block_;
  double limit_;
  bool is_most_;
};

Series as_series(std::vector<double> values) {
  return std::ranges::count(values, values.front()) == std::ssize(values)
             ? Series(values.front())
             : Series(std::move(values));
}

/// Blocks begin with their case, so those of a window that begins within one must be shorter: as
/// long as they can be without straddling the long case's.
void cut_blocks(const Cut& cut, const Constraint& original, Constraint& constraint) {
  const Window window = cut.window;
  const std::vector<Window> blocks = blocks_of(original, cut.whole);
  int length = 0;
  for (const Window block : blocks) {
    if (window.begin < block.end && block.end < window.end) {
      length = std::gcd(length, block.end - window.begin);
    }
  }
  constraint.period_hours = length > 0 ? length * cut.step_hours() : unlimited;
  length = length > 0 ? length : window.steps();
  std::vector<double> least;
  std::vector<double> most;
  for (int begin = window.begin; begin < window.end; begin += length) {
    const Window steps{begin, std::min(begin + length, window.end)};
    const int row = begin / blocks.front().steps();
    most.push_back(Allowance(cut, original, blocks[row], original.maximum[row], true).of(steps));
    least.push_back(
        std::min(most.back(),
                 Allowance(cut, original, blocks[row], original.minimum[row], false).of(steps)));
  }
  constraint.minimum = as_series(std::move(least));
  constraint.maximum = as_series(std::move(most));
}

}  // namespace

std::vector<Window> blocks_of(const Constraint& constraint, const Case& problem) {
  const int length = nearest_steps(problem, constraint.period_hours);
  std::vector<Window> blocks;
  for (int begin = 0; length > 0 && begin < problem.hours; begin += length) {
    blocks.push_back({begin, std::min(begin + length, problem.hours)});
  }
  return blocks;
}

double use_of(const Constraint& constraint, const Case& problem, const Schedule& schedule,
              Window steps) {
  const double hours = model::step_hours(problem);
  const auto sum = [&](const auto& row) {
    return hours * std::accumulate(row.begin() + steps.begin, row.begin() + steps.end, 0.0);
  };
  double use = 0;
  const auto for_each_term = [&]<class Unit>(const std::vector<Unit>& units, const auto& visit) {
    const model::NameIndex places(units);
    for (const ConstraintTerm& term : constraint.terms) {
      if (term.kind == model::Schema<Unit>::kind) {
        visit(term, places.find(term.resource));
      }
    }
  };
  model::for_each_power_table(problem, schedule, [&](const auto& units, const HourlyTable& mw) {
    for_each_term(
        units, [&](const ConstraintTerm& term, int unit) { use += term.output * sum(mw[unit]); });
  });
  for_each_term(problem.pumps, [&](const ConstraintTerm& term, int pump) {
    use -= term.output * problem.pumps[pump].mw_per_flow * sum(schedule.pump_flow[pump]);
  });
  for_each_term(problem.thermal, [&](const ConstraintTerm& term, int unit) {
    use += term.on * sum(schedule.thermal_on[unit]) +
           term.start * starts_of(problem, schedule, unit, steps);
  });
  return use;
}

void cut_constraints(const Cut& cut, Case& part) {
  for (std::size_t index = 0; index < part.constraints.size(); ++index) {
    Constraint& constraint = part.constraints[index];
    if (constraint.period_hours == 0) {
      constraint.minimum = slice(constraint.minimum, cut.window);
      constraint.maximum = slice(constraint.maximum, cut.window);
    } else {
      cut_blocks(cut, cut.whole.constraints[index], constraint);
    }
  }
}

}  // namespace penstock::study
