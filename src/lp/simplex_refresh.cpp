// Recomputing from the basis what the iterations only update.

#include <algorithm>

#include "lp/simplex.hpp"
#include "lp/simplex_work.hpp"

namespace penstock::lp {

void Simplex::refactorise() {
  journal_.refactorised = true;
  std::vector<int> rows;
  std::vector<int> members;
  std::vector<std::span<const Entry>> columns;
  for (int row = 0; row < std::ssize(rows_); ++row) {
    const int member = basic_at_[row];
    if (member == rows_[row].slack) {
      continue;
    }
    if (!is_slack(member)) {
      members.push_back(member);
      columns.push_back(entries(member));
    }
    if (variables_[rows_[row].slack].position < 0) {
      rows.push_back(row);
    } else {
      set_basic(row, rows_[row].slack);
    }
  }
  const std::vector<int> positions = factor_.factorise(rows, columns);
  work_ += work_of::factorised_row * std::ssize(rows) + std::ssize(rows_);
  work_ += has_late_rows_ ? work_of::factorised_entry * factor_.entries() : 0;
  const bool singular = std::ranges::count(positions, -1) > 0;
  if (singular) {
    for (const int row : rows) {
      if (std::ranges::find(positions, row) == positions.end()) {
        edit(rows_[row].slack).price = rows_[row].dual;
        set_basic(row, rows_[row].slack);
        settle(rows_[row].slack);
      }
    }
  }
  for (std::size_t j = 0; j < members.size(); ++j) {
    if (positions[j] >= 0) {
      set_basic(positions[j], members[j]);
    } else {  // rounding let a dependent column in; a slack has taken its place
      edit(members[j]).position = -1;
      settle(members[j]);
    }
  }
  if (singular) {
    refactorise();
  }
}

void Simplex::refresh() {
  refactorise();
  for (int row = 0; row < std::ssize(rows_); ++row) {
    inverse_row_.at(row) = variables_[basic_at_[row]].price;
  }
  factor_.solve_transposed(inverse_row_);
  objective_ = 0;
  moves_.clear();
  for (int row = 0; row < std::ssize(rows_); ++row) {
    rows_[row].dual = inverse_row_[row];
    moves_.at(row) = rows_[row].offset;
    objective_ -= rows_[row].dual * rows_[row].offset;
  }
  inverse_row_.clear();
  for (int index = 0; index < std::ssize(variables_); ++index) {
    Variable& variable = variables_[index];
    move(index, variable.value);
    if (variable.position >= 0) {
      objective_ += lagrangian_term(variable, variable.piece_begin);
      continue;
    }
    variable.price = price_of(index);
    if (costs_changed_ || variable.price < variable.slope_below ||
        variable.price > variable.slope_above) {
      settle(index);
    }
    objective_ += lagrangian_term(variable, variable.value);
  }
  work_ += work_of::solved_entry * std::ssize(variables_);
  costs_changed_ = false;
}

double Simplex::proven_bound() const {
  double bound = constant_;
  for (const Row& row : rows_) {
    bound -= row.dual * row.offset;
  }
  for (int index = 0; index < std::ssize(variables_); ++index) {
    Variable variable = variables_[index];
    variable.price = price_of(index);
    double from = 0;
    double to = 0;
    cheapest_interval(variable, from, to);
    bound += std::min(lagrangian_term(variable, from), lagrangian_term(variable, to));
  }
  return bound;
}

}  // namespace penstock::lp
