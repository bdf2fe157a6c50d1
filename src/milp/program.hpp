#pragma once

// A MILP as the arrays that a solver takes, and the smaller one that fixing some columns leaves.

#include <optional>
#include <span>
#include <vector>

#include "milp/model.hpp"

namespace penstock::milp {

/// Modes are the binaries of hydro minimums, storage and concave corners. Starts and stops are
/// switching, and follow from commitments.
enum class Kind : std::uint8_t { commitment, mode, switching, continuous };

Kind kind_of(const Model& model, const Column& column);

/// By column: the value that it is held at, if any.
using Held = std::vector<std::optional<double>>;

struct Program {
  Program() = default;
  explicit Program(const Model& model);

  int columns() const { return static_cast<int>(costs.size()); }
  int rows() const { return static_cast<int>(row_lower.size()); }
  bool is_integer(int column) const { return kinds[column] != Kind::continuous; }
  double cost(std::span<const double> values) const;
  bool keeps_rows(std::span<const double> values, double tolerance) const;

  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> costs;
  std::vector<Kind> kinds;
  double constant_cost = 0;

  std::vector<double> row_lower;
  std::vector<double> row_upper;
  std::vector<int> row_begin{0};  ///< into the two below, with one more for the end
  std::vector<int> entry_column;
  std::vector<double> entry_factor;
};

struct Rounding {
  int column = 0;
  double value = 0;
};

/// The binaries that are further than `tolerance` from whole, the nearest first. Those that can be
/// rounded without breaking a row decide nothing, and are listed only if there are no others.
std::vector<Rounding> roundings(const Program& program, std::span<const double> values,
                                double tolerance);

/// The columns of a program that are not fixed, with the rows that can still bind them.
class Restriction {
 public:
  /// Fixes the columns that have a value, and all that the rows then force. Nothing if that breaks
  /// a row.
  static std::optional<Restriction> of(const Program& whole,
                                       std::span<const std::optional<double>> fixed);

  const Program& program() const { return program_; }
  int whole_column(int column) const { return whole_column_[column]; }
  std::size_t whole_columns() const { return fixed_values_.size(); }
  std::vector<double> narrow(std::span<const double> whole_values) const;
  std::vector<double> widen(std::span<const double> values) const;

 private:
  Program program_;
  std::vector<int> whole_column_;
  std::vector<double> fixed_values_;  ///< by column of the whole
};

}  // namespace penstock::milp
