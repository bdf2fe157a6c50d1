#include "milp/model.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace penstock::milp {
namespace {

constexpr double negligible_factor = 1e-9;
// What solvers allow a row by default. Constants that differ by rounding must not break one.
constexpr double row_tolerance = 1e-7;

std::vector<Term> merged(std::vector<Term> terms) {
  std::stable_sort(terms.begin(), terms.end(),
                   [](const Term& a, const Term& b) { return a.column < b.column; });
  std::vector<Term> sums;
  sums.reserve(terms.size());
  for (const Term& term : terms) {
    if (!sums.empty() && sums.back().column == term.column) {
      sums.back().factor += term.factor;
    } else {
      sums.push_back(term);
    }
  }
  std::erase_if(sums, [](const Term& term) { return std::abs(term.factor) <= negligible_factor; });
  return sums;
}

}  // namespace

void Model::begin_block(const Block& block) {
  blocks_.push_back({scope_.id_prefix + block.id, scope_.title_prefix + block.title});
}

void Model::begin_block(std::string_view kind, std::size_t index, const std::string& title) {
  begin_block({std::string(kind) + std::to_string(index + 1), title});
}

Expression Model::continuous(Label label, double lower, double upper, double start) {
  if (lower >= upper) {
    return lower;
  }
  return add_column(
      {.label = label, .lower = lower, .upper = upper, .start = std::clamp(start, lower, upper)});
}

Expression Model::binary(Label label, bool start) {
  return add_column({.label = label, .upper = 1, .integer = true, .start = start ? 1.0 : 0.0});
}

Expression Model::define(Label label, const Expression& value) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  Expression column = continuous(label, -infinity, infinity, start_of(value));
  equal(label, column, value);
  return column;
}

void Model::at_most(Label label, const Expression& left, const Expression& right) {
  add_row(label, left - right, Sense::at_most);
}

void Model::equal(Label label, const Expression& left, const Expression& right) {
  add_row(label, left - right, Sense::equal);
}

void Model::at_least(Label label, const Expression& left, const Expression& right) {
  add_row(label, left - right, Sense::at_least);
}

void Model::raise_start(int column, double least) {
  columns_[column].start = std::max(columns_[column].start, least);
}

void Model::clear_costs() {
  constant_cost_ = 0;
  for (Column& column : columns_) {
    column.cost = 0;
  }
}

void Model::add_cost(double price, const Expression& quantity) {
  price *= scope_.cost_weight;
  constant_cost_ += price * quantity.constant;
  for (const Term& term : quantity.terms) {
    columns_[term.column].cost += price * term.factor;
  }
}

std::string Model::name(int block, const Label& label) const {
  std::string text = blocks_[block].id + '_';
  text += label.quantity;
  for (const int number : {label.hour, label.part}) {
    if (number >= 0) {
      text += '_' + std::to_string(number + 1);
    }
  }
  return text;
}

std::vector<double> Model::start() const {
  std::vector<double> values;
  values.reserve(columns_.size());
  for (const Column& column : columns_) {
    values.push_back(column.start);
  }
  return values;
}

double Model::start_of(const Expression& expression) const {
  double sum = expression.constant;
  for (const Term& term : expression.terms) {
    sum += term.factor * columns_[term.column].start;
  }
  return sum;
}

double Model::cost(std::span<const double> values) const {
  double sum = constant_cost_;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    sum += columns_[j].cost * values[j];
  }
  return sum;
}

double Model::violation(std::span<const double> values) const {
  double worst = 0;
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    const double fraction = columns_[j].integer ? std::abs(values[j] - std::round(values[j])) : 0;
    worst =
        std::max({worst, columns_[j].lower - values[j], values[j] - columns_[j].upper, fraction});
  }
  for (const Row& row : rows_) {
    double excess = -row.limit;
    for (const Term& term : row.terms) {
      excess += term.factor * values[term.column];
    }
    worst = std::max({worst, row.sense == Sense::at_least ? 0 : excess,
                      row.sense == Sense::at_most ? 0 : -excess});
  }
  return worst;
}

Expression Model::add_column(Column column) {
  column.block = static_cast<int>(blocks_.size()) - 1;
  Expression variable;
  variable.terms.push_back({static_cast<int>(columns_.size()), 1});
  columns_.push_back(column);
  return variable;
}

void Model::add_row(Label label, Expression difference, Sense sense) {
  Row row{static_cast<int>(blocks_.size()) - 1, label, merged(std::move(difference.terms)), sense,
          0 - difference.constant};
  if (implied_by_bounds(row) || absorb_into_bounds(row)) {
    return;
  }
  if (row.terms.empty()) {
    // The model is infeasible. Solvers and their formats can say so only of a row with a column.
    row.terms = add_column({.label = {"zero", -1, static_cast<int>(rows_.size())}}).terms;
  }
  rows_.push_back(std::move(row));
}

bool Model::implied_by_bounds(const Row& row) const {
  double least = 0;
  double most = 0;
  for (const auto& [index, factor] : row.terms) {
    const Column& column = columns_[index];
    least += factor * (factor > 0 ? column.lower : column.upper);
    most += factor * (factor > 0 ? column.upper : column.lower);
  }
  return (row.sense == Sense::at_least || most <= row.limit + row_tolerance) &&
         (row.sense == Sense::at_most || least >= row.limit - row_tolerance);
}

bool Model::absorb_into_bounds(const Row& row) {
  if (row.terms.size() != 1) {
    return false;
  }
  const auto [index, factor] = row.terms.front();
  Column& column = columns_[index];
  const double value = row.limit / factor + 0.0;  // adding 0 turns -0 into 0
  if (value < column.lower || value > column.upper ||
      (column.integer && value != std::round(value))) {
    return false;
  }
  const bool caps = (row.sense == Sense::at_most) == (factor > 0);
  if (row.sense == Sense::equal || caps) {
    column.upper = value;
  }
  if (row.sense == Sense::equal || !caps) {
    column.lower = value;
  }
  return true;
}

}  // namespace penstock::milp
