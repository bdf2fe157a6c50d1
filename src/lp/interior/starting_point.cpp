// Where the interior-point method puts its columns at first.

#include <algorithm>
#include <cmath>
#include <optional>

#include "lp/interior/interior_point.hpp"
#include "lp/point.hpp"

namespace penstock::lp {
namespace {

// The start: how far inside its bounds a column lies, in median widths, and its duals there, in
// typical prices. Less of either makes the first steps short.
constexpr double start_inset = 4;
constexpr double start_duals = 10;

/// Caps the diagonal of a column far from its bounds, which would swamp its neighbours' digits; in
/// insets over the typical price. A thousand times less slows the method, and none costs five
/// digits.
constexpr double largest_diagonal = 1e9;

/// A column of a warm start stays at least this share as far from its bounds as the central path
/// is.
constexpr double least_centrality = 0.1;

double median(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

/// The distance from the nearer bound at which the central path has this reduced cost.
double central_distance(double reduced, double width, double product) {
  const double pull = std::abs(reduced) * width / 2;
  return product * width / (product + pull + std::hypot(product, pull));
}

}  // namespace

/// Returns how far inside its bounds a column starts.
double InteriorPoint::take_scale() {
  const double inset = start_inset * median(form_.widths);
  regulariser_ = typical_price_ / inset / largest_diagonal;
  return inset;
}

/// Many bounds are far out, only to be finite. So each column starts near its zero, or a slack near
/// its row's activity, and no further from its bound than a typical column is wide.
void InteriorPoint::start() {
  const int columns = form_.matrix.size();
  if (columns == 0) {
    return;
  }
  const double inset = take_scale();
  point_.x.resize(columns);
  std::vector<double> missing = form_.targets;
  std::vector<bool> placed(columns);
  const auto place = [&](int j, double near) {
    const double margin = std::min(inset, form_.widths[j] / 2);
    point_.x[j] = std::min(std::max(near, margin), form_.widths[j] - margin);
    placed[j] = true;
    for (const auto& [row, value] : form_.matrix[j]) {
      missing[row] -= value * point_.x[j];
    }
  };
  for (int column = 0; column < program_->columns.size(); ++column) {
    if (form_.column_of[column] >= 0) {
      place(form_.column_of[column], -program_->bounds[column].lower);
    }
  }
  for (int j = columns; j-- > 0;) {
    if (!placed[j]) {
      place(j, -missing[form_.matrix[j].front().index]);
    }
  }
  const double product = start_duals * typical_price_ * inset;
  for (int j = 0; j < columns; ++j) {
    const double cost = form_.costs[j];
    if (cost * point_.x[j] > product && point_.x[j] <= inset) {
      point_.x[j] = product / cost;
    }
    room_.push_back(form_.widths[j] - point_.x[j]);
    point_.z.push_back(product / point_.x[j]);
    point_.w.push_back(product / room_[j]);
  }
}

/// The slacks of sums get no reduced cost.
void InteriorPoint::take_duals(std::span<const double> duals) {
  for (std::size_t row = 0; row < duals.size(); ++row) {
    if (form_.row_of[row] >= 0) {
      point_.y[form_.row_of[row]] = duals[row];
    }
  }
  for (int j = 0; j < form_.slacks; ++j) {
    if (const auto entries = form_.matrix[j]; entries.size() > 1) {
      point_.y[entries.front().index] = dot(entries.subspan(1), point_.y);
    }
  }
}

/// Columns that the warm start lacks go on the central path, and slacks make up their rows if they
/// can.
void InteriorPoint::start_from(const WarmStart& start) {
  const int columns = form_.matrix.size();
  if (columns == 0) {
    return;
  }
  const double inset = take_scale();
  take_duals(start.duals);
  std::vector<std::optional<double>> known(columns);
  for (std::size_t column = 0; column < start.values.size(); ++column) {
    if (form_.column_of[column] >= 0 && !std::isnan(start.values[column])) {
      known[form_.column_of[column]] = start.values[column] - program_->bounds[column].lower;
    }
  }
  for (std::vector<double>* values : {&point_.x, &point_.z, &point_.w, &room_}) {
    values->resize(columns);
  }
  std::vector<double> missing = form_.targets;
  for (int j = columns; j-- > 0;) {
    const double width = form_.widths[j];
    const double product = start.product;
    const double reduced = form_.costs[j] - dot(form_.matrix[j], point_.y);
    const double near = central_distance(reduced, width, product);
    const double central = reduced >= 0 ? near : width - near;
    const double margin = least_centrality * std::min(near, inset);
    const double wanted =
        j < form_.slacks ? -missing[form_.matrix[j].front().index] : known[j].value_or(central);
    const double x = point_.x[j] = std::min(std::max(wanted, margin), width - margin);
    room_[j] = std::max(margin, width - x);
    const double z = product / x;
    const double w = product / room_[j];
    const auto within_reach = [](double dual, double centre) {
      return std::clamp(dual, least_centrality * centre, centre / least_centrality);
    };
    point_.z[j] = z >= w ? within_reach(reduced + w, z) : z;
    point_.w[j] = z >= w ? w : within_reach(z - reduced, w);
    for (const auto& [row, value] : form_.matrix[j]) {
      missing[row] -= value * x;
    }
  }
}

}  // namespace penstock::lp
