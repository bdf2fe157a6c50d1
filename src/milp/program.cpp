#include "milp/program.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "penstock/case.hpp"

namespace penstock::milp {
namespace {

/// What a row may be broken by in values that a solver gave.
constexpr double breach_tolerance = 1e-6;
constexpr double tight = 1e-9;

double activity(const Program& program, int row, std::span<const double> values) {
  double sum = 0;
  for (int entry = program.row_begin[row]; entry < program.row_begin[row + 1]; ++entry) {
    sum += program.entry_factor[entry] * values[program.entry_column[entry]];
  }
  return sum;
}

/// Tightens bounds by the rows that have one free column left, or that only one choice keeps.
class Propagation {
 public:
  Propagation(const Program& program, std::span<const std::optional<double>> fixed)
      : lower(program.lower), upper(program.upper), live_rows(program.rows()), program_(program) {
    std::iota(live_rows.begin(), live_rows.end(), 0);
    for (int column = 0; column < program.columns(); ++column) {
      if (fixed[column]) {
        lower[column] = upper[column] = std::clamp(*fixed[column], lower[column], upper[column]);
      }
    }
    for (bool again = true; again && !is_broken;) {
      again = std::erase_if(live_rows, [&](int row) { return settle(row); }) > 0;
    }
  }

  bool is_free(int column) const { return lower[column] < upper[column]; }

  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<int> live_rows;
  bool is_broken = false;

 private:
  /// True if the bounds now stand for the row.
  bool settle(int row) {
    const double floor = program_.row_lower[row];
    const double ceiling = program_.row_upper[row];
    double of_fixed = 0;
    double least = 0;
    double most = 0;
    int free_count = 0;
    int last_free = 0;
    for (int entry = program_.row_begin[row]; entry < program_.row_begin[row + 1]; ++entry) {
      const int column = program_.entry_column[entry];
      const double factor = program_.entry_factor[entry];
      least += factor * (factor > 0 ? lower[column] : upper[column]);
      most += factor * (factor > 0 ? upper[column] : lower[column]);
      if (is_free(column)) {
        ++free_count;
        last_free = entry;
      } else {
        of_fixed += factor * lower[column];
      }
    }
    if (least > ceiling + breach_tolerance || most < floor - breach_tolerance) {
      is_broken = true;
    } else if (least >= floor - tight && most <= ceiling + tight) {
      return true;
    } else if (least >= ceiling - tight || most <= floor + tight) {
      force(row, most <= floor + tight);
    } else if (free_count == 1) {
      confine(last_free, floor - of_fixed, ceiling - of_fixed);
    } else {
      return false;
    }
    return true;
  }

  void force(int row, bool to_most) {
    for (int entry = program_.row_begin[row]; entry < program_.row_begin[row + 1]; ++entry) {
      const int column = program_.entry_column[entry];
      const bool to_upper = (program_.entry_factor[entry] > 0) == to_most;
      lower[column] = upper[column] = to_upper ? upper[column] : lower[column];
    }
  }

  void confine(int entry, double floor, double ceiling) {
    const int column = program_.entry_column[entry];
    const double factor = program_.entry_factor[entry];
    double low = (factor > 0 ? floor : ceiling) / factor;
    double high = (factor > 0 ? ceiling : floor) / factor;
    if (program_.is_integer(column)) {
      low = std::ceil(low - breach_tolerance);
      high = std::floor(high + breach_tolerance);
      is_broken = is_broken || low > high;
    }
    lower[column] = std::clamp(low, lower[column], upper[column]);
    upper[column] = std::clamp(high, lower[column], upper[column]);
  }

  const Program& program_;
};

}  // namespace

Kind kind_of(const Model& model, const Column& column) {
  if (!column.integer) {
    return Kind::continuous;
  }
  const std::string_view quantity = column.label.quantity;
  if (quantity == "start" || quantity == "stop") {
    return Kind::switching;
  }
  const bool thermal = model.blocks()[column.block].id.find("thermal") != std::string::npos;
  return thermal && quantity == "on" ? Kind::commitment : Kind::mode;
}

Program::Program(const Model& model) : constant_cost(model.constant_cost()) {
  for (const Column& column : model.columns()) {
    lower.push_back(column.lower);
    upper.push_back(column.upper);
    costs.push_back(column.cost);
    kinds.push_back(kind_of(model, column));
  }
  for (const Row& row : model.rows()) {
    for (const Term& term : row.terms) {
      entry_column.push_back(term.column);
      entry_factor.push_back(term.factor);
    }
    row_begin.push_back(static_cast<int>(entry_column.size()));
    row_lower.push_back(row.sense == Sense::at_most ? -unlimited : row.limit);
    row_upper.push_back(row.sense == Sense::at_least ? unlimited : row.limit);
  }
}

double Program::cost(std::span<const double> values) const {
  return std::inner_product(costs.begin(), costs.end(), values.begin(), constant_cost);
}

bool Program::keeps_rows(std::span<const double> values, double tolerance) const {
  for (int row = 0; row < rows(); ++row) {
    const double sum = activity(*this, row, values);
    if (sum < row_lower[row] - tolerance || sum > row_upper[row] + tolerance) {
      return false;
    }
  }
  return true;
}

std::vector<Rounding> roundings(const Program& program, std::span<const double> values,
                                double tolerance) {
  std::vector<std::array<bool, 2>> can_be(program.columns(), {true, true});
  for (int row = 0; row < program.rows(); ++row) {
    const double sum = activity(program, row, values);
    for (int entry = program.row_begin[row]; entry < program.row_begin[row + 1]; ++entry) {
      const int column = program.entry_column[entry];
      for (int whole = 0; whole <= 1 && program.kinds[column] == Kind::mode; ++whole) {
        const double moved = sum + program.entry_factor[entry] * (whole - values[column]);
        can_be[column][whole] = can_be[column][whole] &&
                                moved >= program.row_lower[row] - breach_tolerance &&
                                moved <= program.row_upper[row] + breach_tolerance;
      }
    }
  }
  std::vector<Rounding> deciding;
  std::vector<Rounding> others;
  for (int column = 0; column < program.columns(); ++column) {
    const double nearest = std::round(values[column]);
    const Kind kind = program.kinds[column];
    if (kind == Kind::continuous || std::abs(values[column] - nearest) <= tolerance) {
      continue;
    }
    if (kind == Kind::mode && (can_be[column][0] || can_be[column][1])) {
      others.push_back({column, can_be[column][1] ? 1.0 : 0.0});
    } else {
      (kind == Kind::switching ? others : deciding).push_back({column, nearest});
    }
  }
  // Committing a unit is the safer way to be wrong, so rounding up comes first.
  std::ranges::stable_sort(deciding, {}, [&](const Rounding& each) {
    const double distance = std::abs(values[each.column] - each.value);
    return program.kinds[each.column] == Kind::commitment ? 1 - values[each.column] : distance;
  });
  for (Rounding& each : deciding) {
    each.value = program.kinds[each.column] == Kind::commitment ? 1 : each.value;
  }
  return deciding.empty() ? others : deciding;
}

std::optional<Restriction> Restriction::of(const Program& whole,
                                           std::span<const std::optional<double>> fixed) {
  const Propagation left(whole, fixed);
  if (left.is_broken) {
    return std::nullopt;
  }
  Restriction result;
  Program& part = result.program_;
  part.constant_cost = whole.constant_cost;
  result.fixed_values_ = left.lower;
  std::vector<int> part_column(whole.columns());
  for (int column = 0; column < whole.columns(); ++column) {
    if (left.is_free(column)) {
      part_column[column] = part.columns();
      result.whole_column_.push_back(column);
      part.lower.push_back(left.lower[column]);
      part.upper.push_back(left.upper[column]);
      part.costs.push_back(whole.costs[column]);
      part.kinds.push_back(whole.kinds[column]);
    } else {
      part.constant_cost += whole.costs[column] * left.lower[column];
    }
  }
  for (const int row : left.live_rows) {
    double of_fixed = 0;
    for (int entry = whole.row_begin[row]; entry < whole.row_begin[row + 1]; ++entry) {
      if (const int column = whole.entry_column[entry]; left.is_free(column)) {
        part.entry_column.push_back(part_column[column]);
        part.entry_factor.push_back(whole.entry_factor[entry]);
      } else {
        of_fixed += whole.entry_factor[entry] * left.lower[column];
      }
    }
    part.row_begin.push_back(static_cast<int>(part.entry_column.size()));
    part.row_lower.push_back(whole.row_lower[row] - of_fixed);
    part.row_upper.push_back(whole.row_upper[row] - of_fixed);
  }
  return result;
}

std::vector<double> Restriction::narrow(std::span<const double> whole_values) const {
  std::vector<double> values;
  values.reserve(whole_column_.size());
  for (const int column : whole_column_) {
    values.push_back(whole_values[column]);
  }
  return values;
}

std::vector<double> Restriction::widen(std::span<const double> values) const {
  std::vector<double> whole_values = fixed_values_;
  for (std::size_t column = 0; column < values.size(); ++column) {
    whole_values[whole_column_[column]] = values[column];
  }
  return whole_values;
}

}  // namespace penstock::milp
