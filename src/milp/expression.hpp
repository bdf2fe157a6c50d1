#pragma once

#include <span>
#include <vector>

namespace penstock::milp {

struct Term {
  int column = 0;
  double factor = 0;
};

/// A constant plus multiples of columns. A column may stand in it more than once.
struct Expression {
  Expression(double value = 0) : constant(value) {}

  bool is_constant() const { return terms.empty(); }
  bool is(double value) const { return is_constant() && constant == value; }

  double evaluate(std::span<const double> values) const {
    double sum = constant;
    for (const Term& term : terms) {
      sum += term.factor * values[term.column];
    }
    return sum;
  }

  Expression& add(double factor, const Expression& other) {
    if (factor != 0) {
      constant += factor * other.constant;
      for (const Term& term : other.terms) {
        terms.push_back({term.column, factor * term.factor});
      }
    }
    return *this;
  }
  Expression& operator+=(const Expression& other) { return add(1, other); }
  Expression& operator-=(const Expression& other) { return add(-1, other); }

  double constant;
  std::vector<Term> terms;
};

inline Expression operator+(Expression left, const Expression& right) {
  left += right;
  return left;
}

inline Expression operator-(Expression left, const Expression& right) {
  left -= right;
  return left;
}

inline Expression operator*(double factor, const Expression& right) {
  Expression product;
  product.add(factor, right);
  return product;
}

/// One expression for each step.
using Hourly = std::vector<Expression>;

inline std::vector<double> evaluate(const Hourly& hourly, std::span<const double> values) {
  std::vector<double> numbers;
  numbers.reserve(hourly.size());
  for (const Expression& expression : hourly) {
    numbers.push_back(expression.evaluate(values));
  }
  return numbers;
}

inline std::vector<std::vector<double>> evaluate(const std::vector<Hourly>& rows,
                                                 std::span<const double> values) {
  std::vector<std::vector<double>> table;
  table.reserve(rows.size());
  for (const Hourly& hourly : rows) {
    table.push_back(evaluate(hourly, values));
  }
  return table;
}

}  // namespace penstock::milp
