#include <algorithm>
#include <cmath>

#include "model/diagnosis/proofs.hpp"
#include "model/fields.hpp"
#include "model/rules.hpp"

namespace penstock::model {
namespace {

/// What the hard products of one direction require together, and their names.
struct Required {
  Required(const Case& problem, Direction direction) : mw(problem.hours, 0.0) {
    constexpr int most_named = 6;
    for (const auto& product : problem.reserve_products) {
      if (product.direction == direction && !product.shortfall_price) {
        if (++count <= most_named) {
          names += (count > 1 ? ", " : "") + in_quotes(product.name);
        }
        for (int t = 0; t < problem.hours; ++t) {
          mw[t] += product.amount_mw[t];
        }
      }
    }
    names += count > most_named ? fmt::format(" and {} more", count - most_named) : "";
  }

  std::vector<double> mw;
  int count = 0;
  std::string names;
};

/// The least that a constraint's sum, times `sign`, can be in each step while demand is met.
class LeastSum {
 public:
  LeastSum(const Constraint& constraint, double sign, const Case& problem, const Totals& totals)
      : totals_(totals) {
    std::map<const std::vector<Capability>*, std::size_t> place;
    for (const ConstraintTerm& term : constraint.terms) {
      const auto* steps = &totals.constrained.at({term.kind, term.resource});
      if (place.try_emplace(steps, terms_.size()).second) {
        terms_.push_back({steps});
      }
      Term& sum = terms_[place[steps]];
      sum.output += sign * term.output;
      sum.on += sign * term.on;
      sum.start += sign * term.start;
      largest_weight = std::max(largest_weight, std::abs(sum.output));
    }
    std::ranges::stable_sort(terms_, {}, &Term::output);
    const std::vector<Interval> served = served_demand(problem);
    for (int t = 0; t < problem.hours; ++t) {
      by_step.push_back(of_output(t, served[t]) + of_commitment(t));
    }
  }

  std::vector<double> by_step;
  double largest_weight = 0;

 private:
  struct Term {
    const std::vector<Capability>* steps;
    double output = 0;
    double on = 0;
    double start = 0;
  };

  /// The named resources make up what the others cannot, in the order of their weights.
  double of_output(int t, Interval served) const {
    double sum = 0;
    double most_of_all = totals_.all[t].most;  // with the named ones at their least
    for (const Term& term : terms_) {
      const Capability& can = (*term.steps)[t];
      sum += term.output * can.least;
      most_of_all -= can.most - can.least;
    }
    double needed = served.least - most_of_all;
    double allowed = served.most - totals_.all[t].least;
    for (const Term& term : terms_) {
      const Capability& can = (*term.steps)[t];
      const double rise =
          std::max(0.0, std::min(can.most - can.least, term.output < 0 ? allowed : needed));
      sum += term.output * rise;
      needed -= rise;
      allowed -= rise;
    }
    return sum;
  }

  double of_commitment(int t) const {
    double sum = 0;
    for (const Term& term : terms_) {
      const Capability& can = (*term.steps)[t];
      if (can.can_be_on) {
        const bool can_start = t == 0 || (*term.steps)[t - 1].can_be_off;
        const double if_on = term.on + (can_start ? std::min(term.start, 0.0) : 0);
        sum += can.can_be_off ? std::min(if_on, 0.0) : if_on;
      }
    }
    return sum;
  }

  const Totals& totals_;
  std::vector<Term> terms_;
};

/// `sign` is 1 for the maximum, and -1 for the minimum.
void prove_limit(const Constraint& constraint, double sign, const Case& problem,
                 const Totals& totals, Proofs& proofs) {
  constexpr double rounding = 1e-7;  // relative, as the audit allows
  const Series& limit = sign > 0 ? constraint.maximum : constraint.minimum;
  if (std::ranges::none_of(limit.values(), [](double value) { return std::isfinite(value); })) {
    return;
  }
  const LeastSum least(constraint, sign, problem, totals);
  const int length =
      static_cast<int>(std::clamp<double>(std::round(constraint.period_hours), 1, problem.hours));
  std::vector<int> steps;
  std::string worst;
  double worst_excess = 0;
  for (int begin = 0, block = 0; begin < problem.hours; begin += length, ++block) {
    const int end = std::min(problem.hours, begin + length);
    double sum = 0;
    for (int t = begin; t < end; ++t) {
      sum += least.by_step[t];
    }
    const double excess = sum - sign * limit[block];
    if (excess <= tolerance * (1 + least.largest_weight * length) + rounding * std::abs(sum)) {
      continue;
    }
    for (int t = begin; t < end; ++t) {
      steps.push_back(t);
    }
    if (excess > worst_excess) {
      worst_excess = excess;
      worst =
          fmt::format("while demand is met, its sum in {} is at {} {}, and its {} is {}",
                      proofs.say.span(begin, end), sign > 0 ? "least" : "most", amount(sign * sum),
                      sign > 0 ? "maximum" : "minimum", amount(limit[block]));
    }
  }
  if (!steps.empty()) {
    proofs.add("constraint {} cannot be kept in {}, by {}: {}", in_quotes(constraint.name),
               proofs.say.listed(steps), amount(worst_excess), worst);
  }
}

}  // namespace

void prove_products(const Case& problem, const Totals& totals, Proofs& proofs) {
  for (std::size_t k = 0; k < problem.reserve_products.size(); ++k) {
    const ReserveProduct& product = problem.reserve_products[k];
    const std::vector<double>& most = totals.most_of_product[k];
    if (!product.shortfall_price) {
      proofs.report(
          fmt::format("product {} cannot be met", in_quotes(product.name)),
          [&](int t) { return product.amount_mw[t] - most[t]; },
          [&](int t) {
            return fmt::format(
                "{} MW is required, and the resources that offer it can hold at most {} MW",
                amount(product.amount_mw[t]), amount(most[t]));
          });
    }
  }
  if (!proofs.empty() || problem.reserve_products.empty()) {
    return;
  }
  const std::vector<Interval> served = served_demand(problem);
  if (const Required up(problem, Direction::up); up.count > 0) {
    const auto required = [&](int t) {
      return up.mw[t] + (problem.reserve_shortfall_price ? 0 : problem.reserve_mw[t]);
    };
    proofs.report(
        fmt::format("the upward products ({}) cannot be met", up.names),
        [&](int t) { return served[t].least + required(t) - totals.all[t].most_with_products; },
        [&](int t) {
          return fmt::format(
              "with spinning reserve they need {} MW above a demand of {} MW, and output and room "
              "come to at most {} MW",
              amount(required(t)), amount(served[t].least),
              amount(totals.all[t].most_with_products));
        });
  }
  if (const Required down(problem, Direction::down); down.count > 0) {
    proofs.report(
        fmt::format("the downward products ({}) cannot be met", down.names),
        [&](int t) { return totals.all[t].least_less_products + down.mw[t] - served[t].most; },
        [&](int t) {
          return fmt::format(
              "they need {} MW below a demand of {} MW, and output cannot go below {} MW",
              amount(down.mw[t]), amount(served[t].most),
              amount(totals.all[t].least_less_products));
        });
  }
}

void prove_constraints(const Case& problem, const Totals& totals, Proofs& proofs) {
  for (const Constraint& constraint : problem.constraints) {
    if (!constraint.price) {
      prove_limit(constraint, 1, problem, totals, proofs);
      prove_limit(constraint, -1, problem, totals, proofs);
    }
  }
}

}  // namespace penstock::model
