#include "dual/banded_metric.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "dual/tuning.hpp"
#include "parallel/vectorise.hpp"

namespace penstock::dual {
namespace {

PENSTOCK_WIDEST_VECTORS
void scale_all(double factor, std::size_t count, double* values) {
#pragma omp simd
  for (std::size_t k = 0; k < count; ++k) {
    values[k] *= factor;
  }
}

/// For the entries [begin, end), whose bands all end at `band_end`.
PENSTOCK_WIDEST_VECTORS
int add_products(int begin, int end, int band_end, std::size_t width, double weight,
                 const double* jump, double* band) {
  int work = 0;
  for (int i = begin; i < end; ++i) {
    if (const double own = weight * jump[i]; own != 0) {
#pragma omp simd
      for (int k = 0; k < band_end - i; ++k) {
        band[i * width + k] += own * jump[i + k];
      }
      work += band_end - i;
    }
  }
  return work;
}

/// So many pivots update the later rows in one pass over them.
constexpr int panel = 4;

/// Factorises in place as L D L^T. Row i has `lengths[i]` numbers from its diagonal on, and then
/// zeros as far as the other rows of its panel reach.
PENSTOCK_WIDEST_VECTORS
void factorise_band(int size, std::size_t width, const int* lengths, double* band) {
  const auto row = [&](int i) { return band + i * (width - 1); };  // indexed by column
  for (int first = 0; first < size; first += panel) {
    const int last = std::min(first + panel, size) - 1;
    for (int i = first; i < last; ++i) {
      for (int j = i + 1; j <= last; ++j) {
        const double factor = row(i)[j] / row(i)[i];
#pragma omp simd
        for (int k = j; k < i + lengths[i]; ++k) {
          row(j)[k] -= factor * row(i)[k];
        }
      }
    }
    const int end = last + lengths[last];
    if (end == last + 1) {
      continue;
    }
    const double *a = row(first), *b = row(first + 1), *c = row(first + 2), *d = row(last);
    const std::array inverse{1 / a[first], 1 / b[first + 1], 1 / c[first + 2], 1 / d[last]};
    for (int j = last + 1; j < end; ++j) {
      const std::array of{a[j] * inverse[0], b[j] * inverse[1], c[j] * inverse[2],
                          d[j] * inverse[3]};
      double* later = row(j);
#pragma omp simd
      for (int k = j; k < end; ++k) {
        later[k] -= (of[0] * a[k] + of[1] * b[k]) + (of[2] * c[k] + of[3] * d[k]);
      }
    }
  }
}

}  // namespace

/// A symmetric matrix's factors, stored as `factorise_band` leaves them.
struct BandedMetric::Band {
  std::size_t width = 1;
  std::vector<int> lengths;
  std::vector<double>& values;

  int size() const { return static_cast<int>(lengths.size()); }
  double& at(int row, int column) { return values[row * width + column - row]; }
  double pivot(int row) const { return values[row * width]; }
  void factorise() { factorise_band(size(), width, lengths.data(), values.data()); }

  void forward(std::vector<double>& side) const {
    for (int i = 0; i < size(); ++i) {
      const double share = side[i] / pivot(i);
      for (int k = 1; k < lengths[i] && share != 0; ++k) {
        side[i + k] -= share * values[i * width + k];
      }
    }
  }
  void backward(std::vector<double>& side) const {
    for (int i = size() - 1; i >= 0; --i) {
      for (int k = lengths[i] - 1; k > 0; --k) {
        side[i] -= values[i * width + k] * side[i + k];
      }
      side[i] /= pivot(i);
    }
  }
  /// a' inverse b, for two sides that have been through `forward`.
  double inner(const std::vector<double>& a, const std::vector<double>& b) const {
    double sum = 0;
    for (int i = 0; i < size(); ++i) {
      sum += a[i] == 0 ? 0 : a[i] * b[i] / pivot(i);
    }
    return sum;
  }
};

/// The rows that move: a band of those in one step, and a dense border of the longer ones.
class BandedMetric::Equations {
 public:
  Equations(BandedMetric& metric, std::span<const double> gradient)
      : metric_(metric), band_{1, {}, metric.factor_}, corner_{1, {}, corner_values_} {
    std::map<int, int> long_index;
    for (int entry = 0; entry < std::ssize(metric.entries_); ++entry) {
      const auto [step, row, is_whole_row] = metric.entries_[entry];
      if (gradient[row] == 0) {
        continue;
      }
      if (is_whole_row) {
        moving_.push_back({entry, step, static_cast<int>(short_rows_.size()), false});
        short_rows_.push_back(row);
      } else {
        const auto [found, is_new] = long_index.emplace(row, long_rows_.size());
        moving_.push_back({entry, step, found->second, true});
        if (is_new) {
          long_rows_.push_back(row);
        }
      }
    }
    size_parts();
    fill();
  }

  void solve(std::span<const double> gradient, std::span<const double> damping, double loading,
             std::vector<double>& solution) {
    const auto load = [&](Band& part, const std::vector<int>& rows) {
      std::vector<double> side;
      for (int a = 0; a < part.size(); ++a) {
        part.at(a, a) = loading * part.at(a, a) + damping[rows[a]];
        side.push_back(gradient[rows[a]]);
        metric_.work_ += 0.06 * part.lengths[a] * part.lengths[a];
      }
      return side;
    };
    std::vector<double> side = load(band_, short_rows_);
    std::vector<double> long_side = load(corner_, long_rows_);
    band_.factorise();
    band_.forward(side);
    for (int c = 0; c < corner_.size(); ++c) {
      band_.forward(border_[c]);
      long_side[c] -= band_.inner(border_[c], side);
      for (int earlier = 0; earlier <= c; ++earlier) {
        corner_.at(earlier, c) -= band_.inner(border_[c], border_[earlier]);
      }
    }
    corner_.factorise();
    corner_.forward(long_side);
    corner_.backward(long_side);
    for (int c = 0; c < corner_.size(); ++c) {
      solution[long_rows_[c]] = long_side[c];
      for (int a = 0; a < band_.size(); ++a) {
        side[a] -= border_[c][a] * long_side[c];
      }
    }
    band_.backward(side);
    for (int a = 0; a < band_.size(); ++a) {
      solution[short_rows_[a]] = side[a];
    }
  }

 private:
  struct Moving {
    int entry = 0;
    int step = 0;
    int index = 0;  ///< among the short rows, or the long ones
    bool is_long = false;
  };

  void size_parts() {
    std::vector<int> steps;
    for (const Moving& one : moving_) {
      if (!one.is_long) {
        steps.push_back(one.step);
      }
    }
    for (int a = 0, end = 0; a < std::ssize(steps); ++a) {
      while (end < std::ssize(steps) && steps[end] < steps[a] + metric_.band_steps_) {
        ++end;
      }
      band_.lengths.push_back(end - a);
      band_.width = std::max<std::size_t>(band_.width, end - a + panel);
    }
    band_.values.assign(steps.size() * band_.width, 0.0);
    corner_.width = long_rows_.size();
    for (int c = static_cast<int>(long_rows_.size()); c > 0; --c) {
      corner_.lengths.push_back(c);
    }
    corner_values_.assign(corner_.width * corner_.width, 0.0);
    border_.assign(long_rows_.size(), std::vector<double>(steps.size()));
  }

  // A triangular taper has a Fourier transform that is never negative, so the estimate stays
  // positive semi-definite.
  void fill() {
    std::vector<double> tapers;
    for (int apart = 0; apart < metric_.band_steps_; ++apart) {
      tapers.push_back((1 - apart / static_cast<double>(metric_.band_steps_)) / metric_.weight_);
    }
    for (auto a = moving_.begin(); a != moving_.end(); ++a) {
      const double* products = &metric_.band_[static_cast<std::size_t>(a->entry) * metric_.width_];
      for (auto b = a; b != moving_.end() && b->step - a->step < metric_.band_steps_; ++b) {
        const double value = tapers[b->step - a->step] * products[b->entry - a->entry];
        if (!a->is_long && !b->is_long) {
          band_.at(a->index, b->index) = value;
        } else if (a->is_long != b->is_long) {
          (a->is_long ? border_[a->index][b->index] : border_[b->index][a->index]) += value;
        } else {
          corner_.at(std::min(a->index, b->index), std::max(a->index, b->index)) +=
              a != b && a->index == b->index ? 2 * value : value;
        }
      }
    }
  }

  BandedMetric& metric_;
  std::vector<Moving> moving_;
  std::vector<int> short_rows_, long_rows_;
  std::vector<double> corner_values_;
  Band band_, corner_;
  std::vector<std::vector<double>> border_;  ///< by long row, then short row
};

// The band never widens again: the products that it would need were not kept.
void BandedMetric::arrange(std::vector<Entry> entries, int steps) {
  const BandedMetric old = std::move(*this);
  entries_ = std::move(entries);
  steps_ = steps;
  const int size = static_cast<int>(entries_.size());
  band_steps_ = std::clamp(int(tuning::band_entries) * steps / size, 1,
                           old.entries_.empty() ? tuning::band_steps : old.band_steps_);
  first_of_step_.clear();
  for (int step = 0; step <= steps; ++step) {
    first_of_step_.push_back(static_cast<int>(
        std::ranges::lower_bound(entries_, step, {}, &Entry::step) - entries_.begin()));
  }
  width_ = 1;
  std::vector<int> old_place;
  for (int entry = 0; entry < size; ++entry) {
    width_ = std::max(width_, band_end(entry) - entry);
    const auto found = std::ranges::lower_bound(old.entries_, entries_[entry]);
    old_place.push_back(found != old.entries_.end() && *found == entries_[entry]
                            ? static_cast<int>(found - old.entries_.begin())
                            : -1);
  }
  band_.assign(static_cast<std::size_t>(size) * width_, 0.0);
  for (int i = 0; i < size; ++i) {
    for (int j = i; old_place[i] >= 0 && j < band_end(i); ++j) {
      if (old_place[j] >= 0) {
        band_[static_cast<std::size_t>(i) * width_ + j - i] =
            old.band_[static_cast<std::size_t>(old_place[i]) * old.width_ + old_place[j] -
                      old_place[i]];
      }
    }
  }
}

void BandedMetric::fade() {
  weight_ = tuning::memory * weight_ + 1;
  scale_all(tuning::memory, band_.size(), band_.data());
}

void BandedMetric::observe(std::span<const double> jump, double weight) {
  for (int step = 0; step < steps_; ++step) {
    const int begin = first_of_step_[step];
    work_ += 0.2 * add_products(begin, first_of_step_[step + 1], band_end(begin), width_, weight,
                                jump.data(), band_.data());
  }
}

std::vector<double> BandedMetric::solve(std::span<const double> gradient,
                                        std::span<const double> damping, double loading) {
  std::vector<double> solution(gradient.size());
  Equations(*this, gradient).solve(gradient, damping, loading, solution);
  return solution;
}

}  // namespace penstock::dual
