#include "network/factors.hpp"

#include <klu.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "parallel/vectorise.hpp"
#include "penstock/error.hpp"

namespace penstock::network {
namespace {

/// A pivot this small beside the entries that were added up in its column is rounding noise.
constexpr double least_relative_pivot = 1e-13;
/// KLU leaves the diagonal for a pivot below this share of its column. Its own 0.001 would let
/// negative susceptances cost three digits.
constexpr double pivot_tolerance = 0.1;

struct Columns {
  std::vector<int> first;
  std::vector<int> row;
  std::vector<double> value;
};

Columns columns_of(int size, std::span<const MatrixEntry> unordered) {
  std::vector<MatrixEntry> entries(unordered.begin(), unordered.end());
  const auto place = [](const MatrixEntry& entry) { return std::pair(entry.column, entry.row); };
  std::ranges::stable_sort(entries, {}, place);
  Columns matrix{std::vector<int>(size + 1), {}, {}};
  for (std::size_t k = 0; k < entries.size(); ++k) {
    if (k == 0 || place(entries[k]) != place(entries[k - 1])) {
      ++matrix.first[entries[k].column + 1];
      matrix.row.push_back(entries[k].row);
      matrix.value.push_back(0);
    }
    matrix.value.back() += entries[k].value;
  }
  std::partial_sum(matrix.first.begin(), matrix.first.end(), matrix.first.begin());
  return matrix;
}

/// matrix(rows, columns) = lower * upper
struct KluFactors {
  Columns lower;
  Columns upper;
  std::vector<int> rows;
  std::vector<int> columns;
};

KluFactors factorise(int size, Columns matrix) {
  struct Handles {
    klu_common common{};
    klu_symbolic* symbolic = nullptr;
    klu_numeric* numeric = nullptr;
    ~Handles() {
      klu_free_numeric(&numeric, &common);
      klu_free_symbolic(&symbolic, &common);
    }
  } klu;
  klu_defaults(&klu.common);
  klu.common.btf = 0;
  klu.common.scale = 0;
  klu.common.tol = pivot_tolerance;
  klu.symbolic = klu_analyze(size, matrix.first.data(), matrix.row.data(), &klu.common);
  if (klu.symbolic != nullptr) {
    klu.numeric = klu_factor(matrix.first.data(), matrix.row.data(), matrix.value.data(),
                             klu.symbolic, &klu.common);
  }
  if (klu.common.status == KLU_SINGULAR) {
    throw Factors::Singular{klu.common.singular_col};
  }
  if (klu.numeric == nullptr) {
    throw SystemError("there is not enough memory to factorise the grid");
  }
  const auto room_for = [&](int entries) {
    return Columns{std::vector<int>(size + 1), std::vector<int>(entries),
                   std::vector<double>(entries)};
  };
  KluFactors found{room_for(klu.numeric->lnz), room_for(klu.numeric->unz), std::vector<int>(size),
                   std::vector<int>(size)};
  auto& [lower, upper, rows, columns] = found;
  if (klu_extract(klu.numeric, klu.symbolic, lower.first.data(), lower.row.data(),
                  lower.value.data(), upper.first.data(), upper.row.data(), upper.value.data(),
                  nullptr, nullptr, nullptr, rows.data(), columns.data(), nullptr, nullptr,
                  &klu.common) == 0) {
    throw SystemError("KLU did not hand over the factors of the grid");
  }
  return found;
}

/// From entries whose column is the pivot, and whose row is a later one.
Triangle triangle_of(int size, std::span<const MatrixEntry> entries) {
  auto [first, later, value] = columns_of(size, entries);
  return {std::move(first), std::move(later), std::move(value)};
}

std::vector<int> inverse_of(const std::vector<int>& order) {
  std::vector<int> place(order.size());
  for (int k = 0; k < std::ssize(order); ++k) {
    place[order[k]] = k;
  }
  return place;
}

[[gnu::always_inline]] inline void subtract(Lanes& target, double factor, const Lanes& source) {
#pragma GCC unroll lanes
  for (int lane = 0; lane < lanes; ++lane) {
    target[lane] -= factor * source[lane];
  }
}

[[gnu::always_inline]] inline void eliminate(const Triangle& triangle, int pivot, Lanes* slots) {
  const Lanes known = slots[pivot];
  for (int k = triangle.first[pivot]; k < triangle.first[pivot + 1]; ++k) {
    subtract(slots[triangle.later[k]], triangle.value[k], known);
  }
}

PENSTOCK_WIDEST_VECTORS
void eliminate_all(const Triangle& triangle, Lanes* slots) {
  for (int pivot = 0; pivot + 1 < std::ssize(triangle.first); ++pivot) {
    eliminate(triangle, pivot, slots);
  }
}

PENSTOCK_WIDEST_VECTORS
void substitute_back(std::span<const double> inverse_pivot, const Triangle& lower, Lanes* slots) {
  const int size = static_cast<int>(inverse_pivot.size());
  for (int pivot = size - 1; pivot >= 0; --pivot) {
    Lanes sum;
    const double scale = inverse_pivot[pivot];
#pragma GCC unroll lanes
    for (int lane = 0; lane < lanes; ++lane) {
      sum[lane] = slots[pivot][lane] * scale;
    }
    for (int k = lower.first[pivot]; k < lower.first[pivot + 1]; ++k) {
      subtract(sum, lower.value[k], slots[lower.later[k]]);
    }
    slots[pivot] = sum;
  }
}

/// A forward solve that visits only the slots marked in `is_reached`, and marks those that it
/// fills.
PENSTOCK_WIDEST_VECTORS
void eliminate_reached(const Triangle& triangle, std::span<char> is_reached, Lanes* slots) {
  for (int pivot = 0; pivot < std::ssize(is_reached); ++pivot) {
    if (is_reached[pivot] != 0) {
      eliminate(triangle, pivot, slots);
      for (int k = triangle.first[pivot]; k < triangle.first[pivot + 1]; ++k) {
        is_reached[triangle.later[k]] = 1;
      }
    }
  }
}

/// The sum of left * inverse pivot * right over the slots reached, which it clears.
PENSTOCK_WIDEST_VECTORS
Lanes take_products(std::span<const double> inverse_pivot, std::span<char> is_reached, Lanes* left,
                    Lanes* right) {
  Lanes sums{};
  for (std::size_t pivot = 0; pivot < is_reached.size(); ++pivot) {
    if (is_reached[pivot] != 0) {
#pragma GCC unroll lanes
      for (int lane = 0; lane < lanes; ++lane) {
        sums[lane] += left[pivot][lane] * inverse_pivot[pivot] * right[pivot][lane];
      }
      left[pivot] = right[pivot] = {};
      is_reached[pivot] = 0;
    }
  }
  return sums;
}

}  // namespace

Factors::Factors(int size, std::span<const MatrixEntry> entries) : inverse_pivot_(size) {
  const auto [lower, upper, rows, columns] = factorise(size, columns_of(size, entries));
  // The matrix is its own transpose, so a solve may go through upper' and then lower'.
  side_slot_ = inverse_of(columns);
  solution_slot_ = inverse_of(rows);
  std::vector<double> magnitude(size);
  for (const auto& entry : entries) {
    magnitude[entry.column] += std::abs(entry.value);
  }
  std::vector<MatrixEntry> below;
  std::vector<MatrixEntry> above;
  for (int pivot = 0; pivot < size; ++pivot) {
    for (int k = lower.first[pivot]; k < lower.first[pivot + 1]; ++k) {
      if (lower.row[k] != pivot) {
        below.push_back({lower.row[k], pivot, lower.value[k]});
      }
    }
    for (int k = upper.first[pivot]; k < upper.first[pivot + 1]; ++k) {
      if (upper.row[k] != pivot) {
        above.push_back({pivot, upper.row[k], upper.value[k] * inverse_pivot_[upper.row[k]]});
      } else if (std::abs(upper.value[k]) > least_relative_pivot * magnitude[columns[pivot]]) {
        inverse_pivot_[pivot] = 1 / upper.value[k];
      } else {
        throw Singular{columns[pivot]};
      }
    }
  }
  lower_ = triangle_of(size, below);
  upper_ = triangle_of(size, above);
}

void Factors::solve(std::span<double> slots) const {
  const int size = static_cast<int>(inverse_pivot_.size());
  for (int pivot = 0; pivot < size; ++pivot) {
    const double known = slots[pivot];
    for (int k = upper_.first[pivot]; known != 0 && k < upper_.first[pivot + 1]; ++k) {
      slots[upper_.later[k]] -= upper_.value[k] * known;
    }
  }
  for (int pivot = size - 1; pivot >= 0; --pivot) {
    double sum = slots[pivot] * inverse_pivot_[pivot];
    for (int k = lower_.first[pivot]; k < lower_.first[pivot + 1]; ++k) {
      sum -= lower_.value[k] * slots[lower_.later[k]];
    }
    slots[pivot] = sum;
  }
}

void Factors::solve(std::span<Lanes> slots) const {
  eliminate_all(upper_, slots.data());
  substitute_back(inverse_pivot_, lower_, slots.data());
}

void Factors::solve(std::span<Lanes> slots, std::vector<char> is_filled) const {
  eliminate_reached(upper_, is_filled, slots.data());
  substitute_back(inverse_pivot_, lower_, slots.data());
}

std::vector<double> Factors::inverse_across(std::span<const std::array<int, 2>> pairs) const {
  const std::size_t size = inverse_pivot_.size();
  std::vector<Lanes> left(size);
  std::vector<Lanes> right(size);
  std::vector<char> is_reached(size);
  std::vector<double> found(pairs.size());
  // Pairs with nearby pivots reach nearly the same slots, so they share a batch.
  std::vector<std::pair<int, std::size_t>> order;
  for (const auto& [i, j] : pairs) {
    order.emplace_back(std::min(i < 0 ? 0 : side_slot_[i], j < 0 ? 0 : side_slot_[j]),
                       order.size());
  }
  std::ranges::sort(order);
  for (std::size_t first = 0; first < pairs.size(); first += lanes) {
    const std::size_t count = std::min<std::size_t>(lanes, pairs.size() - first);
    for (std::size_t lane = 0; lane < count; ++lane) {
      for (const int end : {0, 1}) {
        if (const int index = pairs[order[first + lane].second][end]; index >= 0) {
          left[solution_slot_[index]][lane] += 1 - 2 * end;
          right[side_slot_[index]][lane] += 1 - 2 * end;
          is_reached[solution_slot_[index]] = is_reached[side_slot_[index]] = 1;
        }
      }
    }
    eliminate_reached(lower_, is_reached, left.data());
    eliminate_reached(upper_, is_reached, right.data());
    const Lanes sums = take_products(inverse_pivot_, is_reached, left.data(), right.data());
    for (std::size_t lane = 0; lane < count; ++lane) {
      found[order[first + lane].second] = sums[lane];
    }
  }
  return found;
}

}  // namespace penstock::network
