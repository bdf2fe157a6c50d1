// Trials: a journal of what a change overwrites, so that it can be undone.

#include "lp/simplex.hpp"
#include "lp/simplex_work.hpp"

namespace penstock::lp {

void Simplex::save(int index) {
  journal_.variables.emplace_back(index, variables_[index]);
  variables_[index].saved_in = journal_.number;
}

Simplex::Row& Simplex::edit_row(int row) {
  if (journal_.open && rows_[row].saved_in != journal_.number) {
    journal_.rows.emplace_back(row, rows_[row]);
    rows_[row].saved_in = journal_.number;
  }
  return rows_[row];
}

void Simplex::set_basic(int position, int index) {
  if (basic_at_[position] != index) {
    if (journal_.open) {
      journal_.basics.emplace_back(position, basic_at_[position]);
    }
    basic_at_[position] = index;
  }
  if (variables_[index].position != position) {
    edit(index).position = position;
  }
}

void Simplex::begin_trial() {
  if (factor_.is_stale()) {
    refactorise();
  }
  ++journal_.number;
  journal_.open = true;
  journal_.refactorised = false;
  journal_.replacements = factor_.replacements();
  journal_.objective = objective_;
  journal_.constant = constant_;
}

void Simplex::keep_trial() {
  journal_.open = false;
  journal_.variables.clear();
  journal_.rows.clear();
  journal_.basics.clear();
}

void Simplex::undo_trial() {
  for (const int index : violated_) {
    variables_[index].queued = false;
  }
  violated_.clear();
  moves_.clear();
  for (const auto& [index, saved] : journal_.variables) {
    const bool can_move = saved.lower < saved.upper;
    if (can_move != (variables_[index].lower < variables_[index].upper)) {
      list_in_rows(index, can_move);
    }
    variables_[index] = saved;
  }
  for (const auto& [row, saved] : journal_.rows) {
    rows_[row] = saved;
  }
  for (auto basic = journal_.basics.rbegin(); basic != journal_.basics.rend(); ++basic) {
    basic_at_[basic->first] = basic->second;
  }
  objective_ = journal_.objective;
  constant_ = journal_.constant;
  work_ += work_of::copy * std::ssize(journal_.variables);
  keep_trial();
  if (journal_.refactorised) {
    refactorise();
  } else {
    factor_.keep_replacements(journal_.replacements);
  }
}

}  // namespace penstock::lp
