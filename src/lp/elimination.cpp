#include "lp/elimination.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace penstock::lp {
namespace {

constexpr double smallest_pivot = 1e-10;
constexpr double pivot_threshold = 0.05;  // of the largest entry in the pivot's column
constexpr std::size_t columns_searched = 12;
constexpr double cancelled = 1e-13;  // an entry that falls below this is dropped

auto find_row(std::vector<Entry>& column, int row) {
  return std::ranges::find(column, row, &Entry::index);
}

template <class Items>
void erase_unordered(Items& items, typename Items::iterator place) {
  *place = items.back();
  items.pop_back();
}

}  // namespace

void Elimination::reset(int size) {
  size_ = size;
  if (std::ssize(columns_) < size) {
    columns_.resize(size);
    rows_.resize(size);
    place_of_row_.resize(size);
  }
  for (int i = 0; i < size; ++i) {
    columns_[i].clear();
    rows_[i].clear();
  }
  single_columns_.clear();
  single_rows_.clear();
  open_columns_.clear();
  pivots_.clear();
  lower_.clear();
  upper_.clear();
  cursor_ = 0;
}

void Elimination::add(int row, int column, double value) {
  columns_[column].push_back({row, value});
  rows_[row].push_back(column);
}

void Elimination::run() {
  for (int i = 0; i < size_; ++i) {
    (columns_[i].size() == 1 ? single_columns_ : open_columns_).push_back(i);
    if (rows_[i].size() == 1) {
      single_rows_.push_back(i);
    }
  }
  Pivot pivot;
  while (choose_singleton(pivot) || choose_markowitz(pivot)) {
    eliminate(pivot);
  }
}

bool Elimination::choose_singleton(Pivot& pivot) {
  while (!single_columns_.empty()) {
    const int column = single_columns_.back();
    single_columns_.pop_back();
    if (columns_[column].size() == 1 && std::abs(columns_[column][0].value) > smallest_pivot) {
      pivot = {columns_[column][0].index, column, columns_[column][0].value};
      return true;
    }
  }
  while (!single_rows_.empty()) {
    const int row = single_rows_.back();
    single_rows_.pop_back();
    if (rows_[row].size() == 1) {
      pivot = {row, rows_[row][0], find_row(columns_[rows_[row][0]], row)->value};
      if (std::abs(pivot.value) > smallest_pivot) {
        return true;
      }
    }
  }
  return false;
}

bool Elimination::choose_markowitz(Pivot& pivot) {
  constexpr std::size_t none = std::numeric_limits<std::size_t>::max();
  std::size_t least_fill = none;
  std::size_t searched = 0;
  while (searched < open_columns_.size() && least_fill > 1 &&
         (searched < columns_searched || least_fill == none)) {
    cursor_ %= open_columns_.size();
    const int column = open_columns_[cursor_];
    if (columns_[column].empty()) {
      erase_unordered(open_columns_, open_columns_.begin() + static_cast<std::ptrdiff_t>(cursor_));
      searched = least_fill == none ? 0 : searched;
      continue;
    }
    double largest = 0;
    for (const Entry& entry : columns_[column]) {
      largest = std::max(largest, std::abs(entry.value));
    }
    for (const Entry& entry : columns_[column]) {
      const std::size_t fill = (columns_[column].size() - 1) * (rows_[entry.index].size() - 1);
      if (fill < least_fill &&
          std::abs(entry.value) > std::max(smallest_pivot, pivot_threshold * largest)) {
        least_fill = fill;
        pivot = {entry.index, column, entry.value};
      }
    }
    ++cursor_;
    ++searched;
  }
  return least_fill != none;
}

void Elimination::eliminate(const Pivot& pivot) {
  const int step = static_cast<int>(pivots_.size());
  pivots_.push_back(pivot);
  const std::size_t first_multiplier = lower_.size();
  for (const Entry& entry : columns_[pivot.column]) {
    std::vector<int>& row = rows_[entry.index];
    erase_unordered(row, std::ranges::find(row, pivot.column));
    if (entry.index != pivot.row) {
      lower_.push_back({step, entry.index, entry.value / pivot.value});
    }
  }
  columns_[pivot.column].clear();
  const auto multipliers = std::span<const Term>(lower_).subspan(first_multiplier);
  for (const int column : rows_[pivot.row]) {
    const auto place = find_row(columns_[column], pivot.row);
    const double value = place->value;
    erase_unordered(columns_[column], place);
    upper_.push_back({step, column, value});
    subtract_multiple(column, value, multipliers);
    if (columns_[column].size() == 1) {
      single_columns_.push_back(column);
    }
  }
  rows_[pivot.row].clear();
  for (const Term& multiplier : multipliers) {
    if (rows_[multiplier.index].size() == 1) {
      single_rows_.push_back(multiplier.index);
    }
  }
}

void Elimination::subtract_multiple(int column, double factor, std::span<const Term> multipliers) {
  if (multipliers.empty()) {
    return;
  }
  std::vector<Entry>& entries = columns_[column];
  for (int place = 0; place < std::ssize(entries); ++place) {
    place_of_row_[entries[place].index] = place;
  }
  for (const Term& multiplier : multipliers) {
    const int place = place_of_row_[multiplier.index];  // may be left from another column
    if (place >= std::ssize(entries) || entries[place].index != multiplier.index) {
      place_of_row_[multiplier.index] = static_cast<int>(entries.size());
      add(multiplier.index, column, -factor * multiplier.value);
      continue;
    }
    entries[place].value -= factor * multiplier.value;
    if (std::abs(entries[place].value) < cancelled) {
      place_of_row_[entries.back().index] = place;
      erase_unordered(entries, entries.begin() + place);
      std::vector<int>& row = rows_[multiplier.index];
      erase_unordered(row, std::ranges::find(row, column));
    }
  }
}

}  // namespace penstock::lp
