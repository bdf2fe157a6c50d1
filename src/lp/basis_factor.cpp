#include "lp/basis_factor.hpp"

#include <bit>
#include <cmath>

#include "lp/elimination.hpp"

namespace penstock::lp {
namespace {

constexpr double negligible = 1e-13;
// What a factorisation costs, in entries of updates passed.
constexpr std::size_t factorising_overhead = 2000;
constexpr std::size_t factorising_work_an_entry = 25;

}  // namespace

std::vector<int> BasisFactor::factorise(std::span<const int> rows,
                                        std::span<const std::span<const Entry>> columns) {
  thread_local Elimination elimination;  // storage only: nothing carries over
  const int size = static_cast<int>(rows.size());
  for (const int row : row_at_) {
    order_[row] = -1;
  }
  row_at_.clear();
  keep_replacements(0);
  update_work_ = 0;
  invalid_ = false;

  // Slack rows that the columns reach take the first steps. Until the pivots are known, the other
  // rows hold their place in the matrix as -2 - place.
  for (int i = 0; i < size; ++i) {
    order_[rows[i]] = -2 - i;
  }
  elimination.reset(size);
  std::vector<Link> upper;
  for (int j = 0; j < size; ++j) {
    for (const auto& [row, value] : columns[j]) {
      if (order_[row] < -1) {
        elimination.add(-2 - order_[row], j, value);
        continue;
      }
      if (order_[row] == -1) {
        order_[row] = static_cast<int>(row_at_.size());
        row_at_.push_back(row);
      }
      upper.push_back({j, order_[row], value});
    }
  }
  elimination.run();

  const int first_step = static_cast<int>(row_at_.size());
  inverse_pivot_.assign(first_step, 1.0);
  std::vector<int> positions(size, -1);
  for (const int row : rows) {
    order_[row] = -1;
  }
  for (const auto& pivot : elimination.pivots()) {
    positions[pivot.column] = rows[pivot.row];
    order_[rows[pivot.row]] = static_cast<int>(row_at_.size());
    row_at_.push_back(rows[pivot.row]);
    inverse_pivot_.push_back(1 / pivot.value);
  }
  if (std::ssize(elimination.pivots()) < size) {
    return positions;
  }

  for (Link& link : upper) {
    link.from_step = order_[positions[link.from_step]];
  }
  for (const auto& term : elimination.upper()) {
    upper.push_back({order_[positions[term.index]], first_step + term.step, term.value});
  }
  std::vector<Link> lower;
  for (const auto& term : elimination.lower()) {
    lower.push_back({first_step + term.step, order_[rows[term.index]], term.value});
  }
  fill(lower_, lower, false);
  fill(lower_transposed_, lower, true);
  fill(upper_, upper, false);
  fill(upper_transposed_, upper, true);
  waiting_.assign(row_at_.size() / 64 + 1, 0);
  return positions;
}

void BasisFactor::fill(Triangle& triangle, std::span<const Link> links, bool transposed) const {
  triangle.start.assign(row_at_.size() + 2, 0);
  for (const Link& link : links) {
    ++triangle.start[(transposed ? link.to_step : link.from_step) + 2];
  }
  for (std::size_t i = 2; i < triangle.start.size(); ++i) {
    triangle.start[i] += triangle.start[i - 1];
  }
  triangle.entries.resize(links.size());
  for (const Link& link : links) {
    const int from = transposed ? link.to_step : link.from_step;
    const int to = transposed ? link.from_step : link.to_step;
    triangle.entries[triangle.start[from + 1]++] = {to, link.value};
  }
}

template <bool Ascending, bool Scaled>
void BasisFactor::sweep(const Triangle& triangle, SparseVector& vector) {
  if (!Scaled && triangle.entries.empty()) {
    return;
  }
  const auto wait = [this](int step) { waiting_[step >> 6] |= std::uint64_t{1} << (step & 63); };
  for (const int row : vector.indices()) {
    if (order_[row] >= 0) {
      wait(order_[row]);
    }
  }
  const int words = static_cast<int>(waiting_.size());
  for (int i = 0; i < words; ++i) {
    const int word = Ascending ? i : words - 1 - i;
    while (waiting_[word] != 0) {
      const int bit =
          Ascending ? std::countr_zero(waiting_[word]) : 63 - std::countl_zero(waiting_[word]);
      waiting_[word] &= ~(std::uint64_t{1} << bit);
      const int step = word * 64 + bit;
      double& place = vector.at(row_at_[step]);
      if (std::abs(place) < negligible) {
        place = 0;
        continue;
      }
      if (Scaled) {
        place *= inverse_pivot_[step];
      }
      const double value = place;
      for (int k = triangle.start[step]; k < triangle.start[step + 1]; ++k) {
        const Entry& entry = triangle.entries[k];
        vector.at(row_at_[entry.index]) -= entry.value * value;
        wait(entry.index);
      }
    }
  }
}

void BasisFactor::solve(SparseVector& vector) {
  sweep<true, false>(lower_, vector);
  sweep<false, true>(upper_, vector);
  for (const Update& update : updates_) {
    if (std::abs(vector[update.position]) < negligible) {
      continue;
    }
    const double value = vector.at(update.position) *= update.inverse_pivot;
    for (std::size_t k = update.begin; k < update.end; ++k) {
      vector.at(update_entries_[k].index) -= update_entries_[k].value * value;
    }
  }
}

void BasisFactor::solve_transposed(SparseVector& vector) {
  for (auto update = updates_.rbegin(); update != updates_.rend(); ++update) {
    const double before = vector[update->position];
    double value = before;
    for (std::size_t k = update->begin; k < update->end; ++k) {
      value -= update_entries_[k].value * vector[update_entries_[k].index];
    }
    if (before != 0 || std::abs(value) > negligible) {
      vector.at(update->position) = value * update->inverse_pivot;
    }
  }
  update_work_ += update_entries_.size() + 3 * updates_.size();
  sweep<true, true>(upper_transposed_, vector);
  sweep<false, false>(lower_transposed_, vector);
}

void BasisFactor::replace(int position, const SparseVector& solved) {
  const std::size_t begin = update_entries_.size();
  for (const int index : solved.indices()) {
    if (index != position && std::abs(solved[index]) > negligible) {
      update_entries_.push_back({index, solved[index]});
    }
  }
  updates_.push_back({position, 1 / solved[position], begin, update_entries_.size()});
}

void BasisFactor::keep_replacements(int count) {
  updates_.resize(count);
  update_entries_.resize(count == 0 ? 0 : updates_.back().end);
}

bool BasisFactor::is_stale() const {
  const std::size_t size = row_at_.size() + upper_.entries.size() + lower_.entries.size();
  return invalid_ ||
         update_work_ > factorising_overhead + factorising_work_an_entry * size + order_.size();
}

}  // namespace penstock::lp
