// The LP as plain data for another method, and that method's solution.

#include <algorithm>

#include "lp/simplex.hpp"

namespace penstock::lp {

/// Calls `visit(from, to, slope)` for each linear piece of the variable's range, at least once.
template <class Visit>
void Simplex::for_pieces(const Variable& variable, const Visit& visit) const {
  int k = variable.segment;
  while (segments_[k].begin - variable.origin > variable.lower) {
    --k;
  }
  while (segments_[k + 1].begin - variable.origin <= variable.lower) {
    ++k;
  }
  double from = variable.lower;
  do {
    const double to = std::min(variable.upper, segments_[k + 1].begin - variable.origin);
    visit(from, to, segments_[k++].slope + variable.unit_cost);
    from = to;
  } while (from < variable.upper);
}

bool Simplex::is_slack(int index) const {
  return variables_[index].entry_count == 1 && rows_[entries(index).front().index].slack == index;
}

std::pair<int, int> Simplex::program_size() const {
  int columns = 0;
  for (int index = 0; index < std::ssize(variables_); ++index) {
    if (!is_slack(index)) {
      for_pieces(variables_[index], [&](double, double, double) { ++columns; });
    }
  }
  return {static_cast<int>(rows_.size()), columns};
}

Program Simplex::program(std::vector<int>* first_pieces) const {
  Program program;
  program.constant = constant_;
  for (const Row& row : rows_) {
    const Variable& slack = variables_[row.slack];
    program.rows.push_back({-slack.upper - row.offset, -slack.lower - row.offset});
  }
  for (int index = 0; index < std::ssize(variables_); ++index) {
    if (first_pieces != nullptr) {
      first_pieces->push_back(program.columns.size());
    }
    if (is_slack(index)) {
      continue;
    }
    Variable variable = variables_[index];
    variable.price = 0;
    program.constant += lagrangian_term(variable, variable.lower);
    for_pieces(variable, [&](double from, double to, double slope) {
      const bool is_first = from == variable.lower;
      program.constant -= is_first ? slope * from : 0;
      program.add_column(entries(index), is_first ? Interval{from, to} : Interval{0, to - from},
                         slope);
    });
  }
  return program;
}

void Simplex::show(std::span<const double> values, std::span<const double> duals) {
  objective_ = 0;
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    rows_[row].dual = duals[row];
    variables_[rows_[row].slack].value = -rows_[row].offset;
  }
  auto next = values.begin();
  for (int index = 0; index < std::ssize(variables_); ++index) {
    if (is_slack(index)) {
      continue;
    }
    Variable& variable = variables_[index];
    variable.value = variable.price = 0;
    for_pieces(variable, [&](double, double, double) { variable.value += *next++; });
    objective_ += lagrangian_term(variable, variable.value);
    for (const auto& [row, value] : entries(index)) {
      variables_[rows_[row].slack].value -= value * variable.value;
    }
  }
}

}  // namespace penstock::lp
