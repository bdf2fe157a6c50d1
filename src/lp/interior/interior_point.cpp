#include "lp/interior/interior_point.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lp/point.hpp"

namespace penstock::lp {
namespace {

constexpr int columns_a_chunk = 4096;

constexpr double step_share = 0.95;  // of the way to the nearest bound
constexpr int most_correctors = 2;
constexpr double long_enough = 0.9;
/// A corrector aims at a step this much longer, with products within this factor of their target.
constexpr double corrector_reach = 0.25;
constexpr double centrality_range = 10;
constexpr double worthwhile_lengthening = 1.01;
constexpr double rounding_of_rows = 1e-8;
constexpr double short_step = 1e-3;
constexpr int most_short_steps = 5;

constexpr double work_of_column = 150;  // in a step
constexpr double work_of_entry = 20;

/// Up to so many shared rows are eliminated last, as one dense block. More are left to the
/// ordering.
constexpr int most_last_rows = 400;

std::vector<int> last_rows(int shared_rows) {
  std::vector<int> rows(shared_rows <= most_last_rows ? shared_rows : 0);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

}  // namespace

InteriorPoint::InteriorPoint(const Program& program, const Structure& structure, const Team& team)
    : program_(&program),
      for_each_(team.for_each),
      form_(program, structure.shared_rows),
      typical_price_(structure.typical_price),
      equations_(form_.matrix, form_.rows(),
                 last_rows(static_cast<int>(structure.shared_rows.size())), team) {
  point_.y.resize(form_.rows());
}

template <class Result, class Work>
std::vector<Result> InteriorPoint::by_chunks(const Work& work) {
  const int columns = form_.matrix.size();
  std::vector<Result> results((columns + columns_a_chunk - 1) / columns_a_chunk);
  for_each_(static_cast<int>(results.size()), [&](int chunk) {
    Result result{};
    const int end = std::min(columns, (chunk + 1) * columns_a_chunk);
    for (int column = chunk * columns_a_chunk; column < end; ++column) {
      work(column, result);
    }
    results[chunk] = result;
  });
  return results;
}

template <class Work>
void InteriorPoint::for_columns(const Work& work) {
  by_chunks<int>([&](int column, int) { work(column); });
}

void InteriorPoint::measure() {
  const int columns = form_.matrix.size();
  for (std::vector<double>* values :
       {&diagonal_, &scratch_, &cost_residuals_, &lower_aims_, &upper_aims_, &direction_.x,
        &direction_.z, &direction_.w, &candidate_.x, &candidate_.z, &candidate_.w}) {
    values->resize(columns);
  }
  row_residuals_ = form_.targets;
  objective_ = form_.constant;
  complementarity_ = 0;
  for (int j = 0; j < columns; ++j) {
    double reduced = form_.costs[j];
    for (const auto& [row, value] : form_.matrix[j]) {
      row_residuals_[row] -= value * point_.x[j];
      reduced -= value * point_.y[row];
    }
    cost_residuals_[j] = reduced - point_.z[j] + point_.w[j];
    objective_ += form_.costs[j] * point_.x[j];
    complementarity_ += point_.x[j] * point_.z[j] + room_[j] * point_.w[j];
  }
  infeasibility_ = 0;
  for (const double residual : row_residuals_) {
    infeasibility_ = std::max(infeasibility_, std::abs(residual));
  }
}

/// One step of iterative refinement: solves again for what the direction leaves of the rows'
/// residuals.
void InteriorPoint::refine(std::vector<double>& y) {
  std::vector<double> left = row_residuals_;
  for (int j = 0; j < form_.matrix.size(); ++j) {
    const double x = diagonal_[j] * dot(form_.matrix[j], y) - scratch_[j];
    for (const auto& [row, value] : form_.matrix[j]) {
      left[row] -= value * x;
    }
  }
  equations_.solve(left);
  std::ranges::transform(y, left, y.begin(), std::plus());
}

/// The Newton direction for the aims, and how far it can be followed.
InteriorPoint::Lengths InteriorPoint::find_direction(Point& direction) {
  for_columns([&](int j) {
    scratch_[j] = diagonal_[j] *
                  (cost_residuals_[j] - lower_aims_[j] / point_.x[j] + upper_aims_[j] / room_[j]);
  });
  direction.y = row_residuals_;
  for (int j = 0; j < form_.matrix.size(); ++j) {
    for (const auto& [row, value] : form_.matrix[j]) {
      direction.y[row] += value * scratch_[j];
    }
  }
  equations_.solve(direction.y);
  if (refines_) {
    refine(direction.y);
  }
  Lengths inverse;
  for (const Lengths& chunk : by_chunks<Lengths>([&](int j, Lengths&most) {
         const double x = diagonal_[j] * dot(form_.matrix[j], direction.y) - scratch_[j];
         const double per_x = 1 / point_.x[j];
         const double per_room = 1 / room_[j];
         direction.x[j] = x;
         direction.z[j] = (lower_aims_[j] - point_.z[j] * x) * per_x;
         direction.w[j] = (upper_aims_[j] + point_.w[j] * x) * per_room;
         most.primal = std::max(most.primal, std::max(-x * per_x, x * per_room));
         most.dual = std::max(
             most.dual, std::max(-direction.z[j] / point_.z[j], -direction.w[j] / point_.w[j]));
       })) {
    inverse = {std::max(inverse.primal, chunk.primal), std::max(inverse.dual, chunk.dual)};
  }
  return {1 / inverse.primal, 1 / inverse.dual};
}

double InteriorPoint::complementarity_after(const Point& direction, Lengths lengths) {
  const std::vector<double> sums = by_chunks<double>([&](int j, double& sum) {
    const double move = lengths.primal * direction.x[j];
    sum += (point_.x[j] + move) * (point_.z[j] + lengths.dual * direction.z[j]) +
           (room_[j] - move) * (point_.w[j] + lengths.dual * direction.w[j]);
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

/// Pulls in the products that a longer step would leave far from the target. False if in vain.
bool InteriorPoint::correct_centrality(double target, Lengths& lengths) {
  const double primal = std::min(1.0, lengths.primal + corrector_reach);
  const double dual = std::min(1.0, lengths.dual + corrector_reach);
  const auto pull = [](double product, double aim) {
    const double most = centrality_range * aim;
    return std::max(std::min(std::max(product, aim / centrality_range), most) - product, -most);
  };
  for_columns([&](int j) {
    const double move = primal * direction_.x[j];
    lower_aims_[j] += pull((point_.x[j] + move) * (point_.z[j] + dual * direction_.z[j]), target);
    upper_aims_[j] += pull((room_[j] - move) * (point_.w[j] + dual * direction_.w[j]), target);
  });
  const Lengths longer = find_direction(candidate_);
  if (!(longer.primal + longer.dual > worthwhile_lengthening * (lengths.primal + lengths.dual))) {
    return false;
  }
  lengths = longer;
  std::swap(direction_, candidate_);
  return true;
}

bool InteriorPoint::step() {
  if (room_.empty()) {
    start();
  }
  if (cost_residuals_.size() != room_.size() || room_.empty()) {
    measure();
  }
  if (room_.empty()) {
    return false;
  }
  for_columns([&](int j) {
    diagonal_[j] = 1 / (point_.z[j] / point_.x[j] + point_.w[j] / room_[j] + regulariser_);
    lower_aims_[j] = -point_.x[j] * point_.z[j];
    upper_aims_[j] = -room_[j] * point_.w[j];
  });
  equations_.factorise(diagonal_);
  work_ += equations_.work() + work_of_column * form_.matrix.size() +
           work_of_entry * static_cast<double>(form_.matrix.entry_count());

  // The predictor aims at products of zero. How far it gets sets the target.
  Lengths lengths = find_direction(direction_);
  const double left = complementarity_after(direction_, lengths) / complementarity_;
  const double target = std::min(1.0, left * left * left) * complementarity_ / products();
  // The corrector aims there, and makes up the products of the predictor's own moves.
  for_columns([&](int j) {
    lower_aims_[j] += target - direction_.x[j] * direction_.z[j];
    upper_aims_[j] += target + direction_.x[j] * direction_.w[j];
  });
  lengths = find_direction(direction_);
  for (int count = 0; count < most_correctors &&
                      std::min(lengths.primal, lengths.dual) < long_enough &&
                      correct_centrality(target, lengths);) {
    ++count;
  }
  if (!std::isfinite(complementarity_after(direction_, lengths))) {
    return false;
  }

  const double primal = step_share * lengths.primal;
  const double dual = step_share * lengths.dual;
  for_columns([&](int j) {
    point_.x[j] += primal * direction_.x[j];
    room_[j] -= primal * direction_.x[j];
    point_.z[j] += dual * direction_.z[j];
    point_.w[j] += dual * direction_.w[j];
  });
  for (int row = 0; row < form_.rows(); ++row) {
    point_.y[row] += dual * direction_.y[row];
  }
  const double expected_infeasibility = (1 - primal) * infeasibility_;
  measure();
  refines_ = refines_ || infeasibility_ > 1.5 * expected_infeasibility + rounding_of_rows;
  short_steps_ = primal < short_step ? short_steps_ + 1 : 0;
  return short_steps_ < most_short_steps;
}

std::vector<double> InteriorPoint::values() const {
  std::vector<double> values;
  for (int column = 0; column < program_->columns.size(); ++column) {
    const auto [lower, upper] = program_->bounds[column];
    const int own = form_.column_of[column];
    values.push_back(own < 0 ? lower : std::min(upper, lower + point_.x[own]));
  }
  return values;
}

std::vector<double> InteriorPoint::duals() const {
  std::vector<double> duals;
  for (const int row : form_.row_of) {
    duals.push_back(row < 0 ? 0 : point_.y[row]);
  }
  return duals;
}

}  // namespace penstock::lp
