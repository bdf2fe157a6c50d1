// The dual simplex iteration with long steps, for piecewise-linear costs.

#include <algorithm>
#include <cmath>

#include "lp/simplex.hpp"
#include "lp/simplex_work.hpp"

namespace penstock::lp {
namespace {

constexpr double feasibility_tolerance = 1e-7;
constexpr double smallest_rate = 1e-8;  // a smaller pivot would be mostly rounding
constexpr double smallest_row_weight = 1e-12;
/// A pivot is computed by row and by column. If they differ by this share, the factors are worn.
constexpr double pivot_disagreement = 1e-7;
constexpr double least_edge_weight = 1e-4;  // rounding could take an update below zero
constexpr std::size_t candidates_compared = 2000;
constexpr std::int64_t work_between_looks = 2'000'000;
// A solve has stalled after far more pivots than any has been seen to need.
constexpr std::size_t spare_pivots = 1000;
constexpr std::size_t most_pivots_a_variable = 20;

}  // namespace

double Simplex::violation(const Variable& variable) {
  return std::max(variable.piece_begin - variable.value, variable.value - variable.piece_end);
}

void Simplex::queue_if_violated(int index) {
  Variable& variable = variables_[index];
  if (!variable.queued && violation(variable) > feasibility_tolerance) {
    variable.queued = true;
    violated_.push_back(index);
  }
}

void Simplex::shift_basics(const SparseVector& solved, double factor) {
  for (const int position : solved.indices()) {
    if (solved[position] != 0) {
      edit(basic_at_[position]).value -= factor * solved[position];
      queue_if_violated(basic_at_[position]);
    }
  }
  work_ += work_of::solved_entry * std::ssize(solved.indices());
}

void Simplex::apply_moves() {
  if (!moves_.indices().empty()) {
    factor_.solve(moves_);
    shift_basics(moves_, 1);
    moves_.clear();
  }
}

/// The largest violation for the length of its dual ray, among the latest ones if there are many.
int Simplex::choose_leaving() {
  int leaving = -1;
  double largest = 0;
  std::size_t compared = 0;
  for (std::size_t i = violated_.size(); i-- > 0 && compared < candidates_compared;) {
    Variable& variable = variables_[violated_[i]];
    const double amount = variable.position < 0 ? 0 : violation(variable);
    if (amount <= feasibility_tolerance) {
      variable.queued = false;
      violated_[i] = violated_.back();
      violated_.pop_back();
      continue;
    }
    ++compared;
    if (const double merit = amount * amount / variable.weight; merit > largest) {
      largest = merit;
      leaving = violated_[i];
    }
  }
  work_ += work_of::glance * static_cast<std::int64_t>(compared);
  return leaving;
}

void Simplex::compute_pivot_row(int position) {
  inverse_row_.at(position) = 1;
  factor_.solve_transposed(inverse_row_);
  for (const int row : inverse_row_.indices()) {
    const double weight = inverse_row_[row];
    if (std::abs(weight) > smallest_row_weight) {
      work_ += has_late_rows_ ? std::ssize(row_entries_[row]) : 0;
      for (const auto& [column, value] : row_entries_[row]) {
        pivot_row_.at(column) += weight * value;
      }
    }
  }
  work_ += work_of::pivot + work_of::solved_entry * std::ssize(inverse_row_.indices()) +
           work_of::priced_column * std::ssize(pivot_row_.indices());
}

/// Walks along the dual ray, moving each variable that it passes to its next breakpoint, until the
/// violation is used up. Returns the variable that enters, or -1 if the objective passes the
/// cutoff.
int Simplex::ratio_test(double direction, double remaining, double cutoff, double& step) {
  const auto next_step = [&](const Variable& variable, double rate) {
    return ((rate > 0 ? variable.slope_above : variable.slope_below) - variable.price) / rate;
  };
  breakpoints_.clear();
  for (const int index : pivot_row_.indices()) {
    const double rate = direction * pivot_row_[index];
    const Variable& variable = variables_[index];
    if (std::abs(rate) > smallest_rate && variable.position < 0) {
      const double at = next_step(variable, rate);
      if (at < infinity) {
        breakpoints_.push_back({at, index});
      }
    }
  }
  const auto later = [](const Breakpoint& a, const Breakpoint& b) { return a.step > b.step; };
  constexpr int scans_before_heap = 4;  // most walks are short
  step = 0;
  for (int passed = 0; !breakpoints_.empty(); ++passed) {
    if (passed < scans_before_heap) {
      std::iter_swap(std::ranges::min_element(breakpoints_, {}, &Breakpoint::step),
                     breakpoints_.end() - 1);
    } else {
      if (passed == scans_before_heap) {
        std::ranges::make_heap(breakpoints_, later);
      }
      std::ranges::pop_heap(breakpoints_, later);
    }
    const auto [at, index] = breakpoints_.back();
    breakpoints_.pop_back();
    if (at > step) {
      objective_ += remaining * (at - step);
      step = at;
    }
    if (objective() > cutoff) {
      return -1;
    }
    Variable& variable = edit(index);
    const double rate = direction * pivot_row_[index];
    int k = variable.segment;
    k -= rate < 0 && segments_[k].begin - variable.origin >= variable.value ? 1 : 0;
    const double from = std::max(variable.lower, segments_[k].begin - variable.origin);
    const double to = std::min(variable.upper, segments_[k + 1].begin - variable.origin);
    const double end = rate > 0 ? to : from;
    remaining -= rate * (end - variable.value);
    if (remaining <= feasibility_tolerance) {
      variable.segment = k;
      variable.piece_begin = from;
      variable.piece_end = to;
      return index;
    }
    move(index, end - variable.value);
    rest_at(variable, end);
    if (const double again = next_step(variable, rate); again < infinity) {
      breakpoints_.push_back({again, index});
      if (passed >= scans_before_heap) {
        std::ranges::push_heap(breakpoints_, later);
      }
    }
    work_ += work_of::breakpoint;
  }
  objective_ = infinity;
  return -1;
}

void Simplex::shift_duals(double step) {
  if (step == 0) {
    return;
  }
  for (const int row : inverse_row_.indices()) {
    edit_row(row).dual += step * inverse_row_[row];
  }
  for (const int index : pivot_row_.indices()) {
    if (variables_[index].position < 0 && pivot_row_[index] != 0) {
      edit(index).price += step * pivot_row_[index];
    }
  }
}

/// `weight` is that of the leaving variable. The others' follow exactly (Forrest and Goldfarb), at
/// the price of a further solve, or else roughly, as in Devex pricing.
void Simplex::update_weights(int position, double weight) {
  const double pivot = pivot_column_[position];
  const double scaled = weight / (pivot * pivot);
  if (has_late_rows_) {
    factor_.solve(inverse_row_);
    work_ += work_of::solved_entry * std::ssize(inverse_row_.indices());
  }
  for (const int other : pivot_column_.indices()) {
    const double entry = pivot_column_[other];
    if (other != position && entry != 0) {
      float& own = edit(basic_at_[other]).weight;
      const double gained = scaled * entry * entry;
      own = static_cast<float>(
          has_late_rows_
              ? std::max(least_edge_weight, own + gained - 2 * entry / pivot * inverse_row_[other])
              : std::max<double>(own, gained));
    }
  }
}

/// `rate` is the entering variable's entry in the pivot row.
void Simplex::replace_in_basis(int position, int entering, double weight, double rate) {
  for (const auto& [row, value] : entries(entering)) {
    pivot_column_.at(row) = value;
  }
  factor_.solve(pivot_column_);
  const double pivot = pivot_column_[position];
  if (std::abs(pivot - rate) > pivot_disagreement * std::abs(rate)) {
    factor_.invalidate();
  } else {
    update_weights(position, weight);
    factor_.replace(position, pivot_column_);
    variables_[entering].weight = static_cast<float>(weight / (pivot * pivot));
  }
  work_ += work_of::solved_entry * std::ssize(pivot_column_.indices());
  pivot_column_.clear();
}

Outcome Simplex::pivot(int leaving, double cutoff) {
  Variable& out = edit(leaving);
  const int position = out.position;
  const double direction = out.value > out.piece_end ? 1 : -1;
  const double target = direction > 0 ? out.piece_end : out.piece_begin;
  const double excess = out.value - target;
  compute_pivot_row(position);
  double weight = 0;
  for (const int row : inverse_row_.indices()) {
    weight += inverse_row_[row] * inverse_row_[row];
  }
  // The leaving variable joins the walk, since it may go on to a further segment of its own.
  move(leaving, -excess);
  out.position = -1;
  rest_at(out, target);

  double step = 0;
  const int entering = ratio_test(direction, std::abs(excess), cutoff, step);
  if (entering >= 0) {
    shift_duals(direction * step);
  }
  const double rate = entering >= 0 ? pivot_row_[entering] : 0;
  pivot_row_.clear();
  if (entering < 0) {
    inverse_row_.clear();
    out.position = position;  // the basis stays whole, whatever the caller does next
    return objective_ < infinity ? Outcome::above_cutoff : Outcome::infeasible;
  }
  Variable& in = variables_[entering];
  in.price = segments_[in.segment].slope + in.unit_cost;
  in.weight = static_cast<float>(weight);
  if (entering != leaving) {
    replace_in_basis(position, entering, weight, rate);
  }
  inverse_row_.clear();
  set_basic(position, entering);
  return Outcome::optimal;
}

Outcome Simplex::solve(double cutoff) {
  if (costs_changed_) {
    refresh();
  }
  const std::size_t most_pivots = spare_pivots + most_pivots_a_variable * variables_.size();
  for (std::size_t pivots = 0; pivots < most_pivots; ++pivots) {
    if (objective() > cutoff) {
      return Outcome::above_cutoff;
    }
    if (stop_ != nullptr && work_ >= next_look_at_stop_) {
      next_look_at_stop_ = work_ + work_between_looks;
      stop_->check();
    }
    if (factor_.is_stale()) {
      refactorise();
    }
    apply_moves();
    const int leaving = choose_leaving();
    if (leaving < 0) {
      return Outcome::optimal;
    }
    if (const Outcome outcome = pivot(leaving, cutoff); outcome != Outcome::optimal) {
      return outcome;
    }
  }
  return Outcome::stalled;
}

}  // namespace penstock::lp
