#include "lp/program.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace penstock::lp {

double proven_bound(const Program& program, std::span<const double> duals) {
  return proven_bound(program, duals, program.bounds);
}

double proven_bound(const Program& program, std::span<const double> duals,
                    std::span<const Interval> bounds) {
  constexpr double roundoff = std::numeric_limits<double>::epsilon();
  double bound = 0;
  double error = 0;  // in roundoffs
  const auto add = [&](double term) {
    bound += term;
    error += std::abs(term) + std::abs(bound);
  };
  for (std::size_t row = 0; row < program.rows.size(); ++row) {
    add(duals[row] * (duals[row] > 0 ? program.rows[row].lower : program.rows[row].upper));
  }
  for (int column = 0; column < program.columns.size(); ++column) {
    double reduced = program.costs[column];
    double doubt = 0;
    for (const auto& [row, value] : program.columns[column]) {
      reduced -= value * duals[row];
      doubt += roundoff * (std::abs(value * duals[row]) + std::abs(reduced));
    }
    const auto least_at = [&](double x) { return reduced * x - doubt * std::abs(x); };
    add(std::min(least_at(bounds[column].lower), least_at(bounds[column].upper)));
  }
  add(program.constant);  // last, since it may dwarf the rest
  return bound - roundoff * error;
}

}  // namespace penstock::lp
