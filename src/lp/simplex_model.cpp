// Building and changing the LP. Each row reads
// offset + entries + slack = 0, so a slack is minus its row's activity.

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "lp/simplex.hpp"
#include "lp/simplex_work.hpp"

namespace penstock::lp {

namespace {

constexpr double price_tolerance = 1e-11;  // relative: a slope this near a price ties with it

}  // namespace

Simplex::Simplex() { segments_ = {{-infinity, 0, 0}, {infinity, 0, 0}}; }

int Simplex::add_curve(std::span<const Point> convex_points) {
  const int first = static_cast<int>(segments_.size());
  if (convex_points.size() < 2) {
    return 0;
  }
  for (std::size_t k = 0; k + 1 < convex_points.size(); ++k) {
    const Point& from = convex_points[k];
    const Point& to = convex_points[k + 1];
    const double slope = (to.y - from.y) / (to.x - from.x);
    segments_.push_back({k == 0 ? -infinity : from.x, slope, from.y - slope * from.x});
  }
  segments_.push_back({infinity, 0, 0});
  return first;
}

void Simplex::size_workspace() {
  for (SparseVector* vector : {&moves_, &inverse_row_, &pivot_column_}) {
    vector->grow(rows_.size());
  }
  pivot_row_.grow(variables_.size());
}

void Simplex::reserve(std::size_t rows, std::size_t columns) {
  constexpr std::size_t usual_entries = 4;
  rows_.reserve(rows_.size() + rows);
  row_entries_.reserve(row_entries_.size() + rows);
  variables_.reserve(variables_.size() + rows + columns);
  column_entries_.reserve(column_entries_.size() + rows + usual_entries * columns);
}

int Simplex::add_row(double lower, double upper) {
  const int row = static_cast<int>(rows_.size());
  const int slack = static_cast<int>(variables_.size());
  rows_.push_back({.slack = slack});
  row_entries_.emplace_back();
  basic_at_.push_back(slack);
  factor_.add_row();
  variables_.push_back({.piece_begin = 0,
                        .piece_end = 0,
                        .position = row,
                        .first_entry = static_cast<int>(column_entries_.size()),
                        .entry_count = 1});
  column_entries_.push_back({row, 1});
  size_workspace();
  set_row_bounds(row, lower, upper);
  return row;
}

int Simplex::add_row(double lower, double upper, std::span<const Entry> columns) {
  const int row = add_row(lower, upper);
  fill_row(row, columns);
  return row;
}

void Simplex::replace_row(int row, double lower, double upper, std::span<const Entry> columns) {
  if (is_binding(row)) {
    throw std::logic_error("a binding row of an LP cannot be replaced");
  }
  const int slack = rows_[row].slack;
  for (int index = 0; index < std::ssize(variables_); ++index) {  // fixed columns are not listed
    Variable& variable = variables_[index];
    const auto own = std::span(column_entries_).subspan(variable.first_entry, variable.entry_count);
    const auto place = std::ranges::find(own, row, &Entry::index);
    if (place != own.end() && index != slack) {
      std::shift_left(place, own.end(), 1);
      --variable.entry_count;
      ++variable.spare_entries;
    }
  }
  std::erase_if(row_entries_[row], [&](const Entry& entry) { return entry.index != slack; });
  rows_[row].offset = 0;
  moves_.at(row) = variables_[slack].value;
  factor_.invalidate();
  set_row_bounds(row, lower, upper);
  fill_row(row, columns);
  work_ += work_of::glance * std::ssize(variables_);
}

void Simplex::fill_row(int row, std::span<const Entry> columns) {
  if (journal_.open) {
    throw std::logic_error("a row of an LP cannot gain entries within a trial");
  }
  for (const auto& [column, value] : columns) {
    if (value == 0) {
      continue;
    }
    if (const auto own = entries(column); !own.empty() && own.back().index == row) {
      throw std::logic_error("a row of an LP names a column twice");
    }
    has_late_rows_ = true;
    append_entry(column, {row, value});
    const Variable& variable = variables_[column];
    if (variable.lower < variable.upper) {
      row_entries_[row].push_back({column, value});
    }
    if (variable.position >= 0) {
      factor_.invalidate();
    }
    moves_.at(row) += value * variable.value;
  }
  work_ += work_of::copy * std::ssize(columns);
}

/// A column that is full moves to the end, with as much room again.
void Simplex::append_entry(int column, Entry entry) {
  Variable& variable = variables_[column];
  if (variable.spare_entries == 0) {
    const int first = static_cast<int>(column_entries_.size());
    variable.spare_entries = variable.entry_count + 1;
    column_entries_.resize(first + variable.entry_count + variable.spare_entries);
    std::copy_n(column_entries_.begin() + variable.first_entry, variable.entry_count,
                column_entries_.begin() + first);
    variable.first_entry = first;
  }
  column_entries_[variable.first_entry + variable.entry_count++] = entry;
  --variable.spare_entries;
}

int Simplex::add_column(std::span<const Entry> entries, const Range& range, double unit_cost) {
  const int column = static_cast<int>(variables_.size());
  variables_.push_back({.slope_below = -infinity,
                        .slope_above = infinity,
                        .unit_cost = unit_cost,
                        .first_entry = static_cast<int>(column_entries_.size()),
                        .entry_count = static_cast<int>(entries.size())});
  column_entries_.insert(column_entries_.end(), entries.begin(), entries.end());
  size_workspace();
  set_range(column, range);
  return column;
}

std::span<const Entry> Simplex::entries(int column) const {
  const Variable& variable = variables_[column];
  return std::span(column_entries_).subspan(variable.first_entry, variable.entry_count);
}

Range Simplex::range(int column) const {
  const Variable& variable = variables_[column];
  return {variable.lower, variable.upper, variable.segment, variable.origin, variable.fixed_cost};
}

void Simplex::set_range(int column, const Range& range) {
  Variable& variable = edit(column);
  const bool could_move = variable.lower < variable.upper;
  if (variable.position < 0) {
    variable.price = price_of(column);  // it is not kept up while the column is fixed
  }
  objective_ -=
      lagrangian_term(variable, variable.position < 0 ? variable.value : variable.piece_begin);
  variable.lower = range.lower;
  variable.upper = range.upper;
  variable.origin = range.origin;
  variable.fixed_cost = range.fixed_cost;
  variable.segment = range.curve;
  settle(column);
  objective_ +=
      lagrangian_term(variable, variable.position < 0 ? variable.value : variable.piece_begin);
  if (could_move != (range.lower < range.upper)) {
    list_in_rows(column, !could_move);
  }
  work_ += work_of::new_range;
}

void Simplex::set_row_bounds(int row, double lower, double upper) {
  const Variable& slack = variables_[rows_[row].slack];
  if (slack.lower != -upper || slack.upper != -lower) {
    set_range(rows_[row].slack, {-upper, -lower});
  }
}

void Simplex::add_to_row(int row, double offset) {
  if (offset != 0) {
    edit_row(row).offset += offset;
    moves_.at(row) += offset;
    objective_ -= rows_[row].dual * offset;
  }
}

void Simplex::set_row_reward(int row, double price) {
  Variable& slack = variables_[rows_[row].slack];
  if (slack.position >= 0) {
    slack.price += price - slack.unit_cost;
  }
  slack.unit_cost = price;
  costs_changed_ = true;
}

void Simplex::withdraw_row_reward(int row) { set_unit_cost(rows_[row].slack, 0); }

void Simplex::set_unit_cost(int column, double unit_cost) {
  Variable& variable = edit(column);
  const double x = variable.position < 0 ? variable.value : variable.piece_begin;
  objective_ += (unit_cost - variable.unit_cost) * x;
  variable.unit_cost = unit_cost;
  set_range(column, range(column));
}

void Simplex::list_in_rows(int index, bool listed) {
  for (const auto& [row, value] : entries(index)) {
    std::vector<Entry>& list = row_entries_[row];
    if (listed) {
      list.push_back({index, value});
    } else {
      *std::ranges::find(list.rbegin(), list.rend(), index, &Entry::index) = list.back();
      list.pop_back();
    }
  }
}

double Simplex::curve_at(int segment, double x) const {
  while (segments_[segment + 1].begin < x) {
    ++segment;
  }
  while (segments_[segment].begin > x) {
    --segment;
  }
  return segments_[segment].intercept + segments_[segment].slope * x;
}

double Simplex::lagrangian_term(const Variable& variable, double x) const {
  const double linear = variable.fixed_cost + (variable.unit_cost - variable.price) * x;
  if (variable.segment == 0 || x == 0) {
    return linear;
  }
  return linear + curve_at(variable.segment, variable.origin + x) -
         curve_at(variable.segment, variable.origin);
}

/// Where cost minus price is least: one point, or a segment whose slope equals the price.
void Simplex::cheapest_interval(Variable& variable, double& from, double& to) const {
  const double price = variable.price - variable.unit_cost;
  const double tolerance = price_tolerance * (1 + std::abs(variable.price));
  int k = variable.segment;
  while (segments_[k].begin > -infinity && segments_[k].slope > price + tolerance) {
    --k;
  }
  while (segments_[k + 1].begin < infinity && segments_[k].slope < price - tolerance) {
    ++k;
  }
  variable.segment = k;
  const auto clip = [&](double x) {
    return std::clamp(x - variable.origin, variable.lower, variable.upper);
  };
  const double slope = segments_[k].slope;
  from = clip(slope < price - tolerance ? segments_[k + 1].begin : segments_[k].begin);
  to = clip(slope > price + tolerance ? segments_[k].begin : segments_[k + 1].begin);
}

/// Makes the variable non-basic at x. Afterwards its segment is the one above x.
void Simplex::rest_at(Variable& variable, double x) const {
  int k = variable.segment;
  while (segments_[k + 1].begin - variable.origin <= x) {
    ++k;
  }
  while (segments_[k].begin - variable.origin > x) {
    --k;
  }
  const int lower_segment = segments_[k].begin - variable.origin == x ? k - 1 : k;
  variable.value = x;
  variable.segment = k;
  variable.slope_above = x < variable.upper ? segments_[k].slope + variable.unit_cost : infinity;
  variable.slope_below =
      x > variable.lower ? segments_[lower_segment].slope + variable.unit_cost : -infinity;
}

/// Restores dual feasibility of one variable after its range or price changed.
void Simplex::settle(int index) {
  Variable& variable = variables_[index];
  double from = 0;
  double to = 0;
  cheapest_interval(variable, from, to);
  if (variable.position >= 0) {
    variable.piece_begin = from;
    variable.piece_end = to;
    queue_if_violated(index);
    return;
  }
  const double x = std::clamp(variable.value, from, to);
  move(index, x - variable.value);
  rest_at(variable, x);
}

void Simplex::move(int index, double distance) {
  if (distance != 0) {
    for (const auto& [row, value] : entries(index)) {
      moves_.at(row) += value * distance;
    }
  }
}

double Simplex::price_of(int index) const {
  double price = 0;
  for (const auto& [row, value] : entries(index)) {
    price += rows_[row].dual * value;
  }
  return price;
}

}  // namespace penstock::lp
