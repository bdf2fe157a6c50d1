#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "resources/thermal/curve.hpp"

namespace penstock::resources {

/// A convex piecewise-linear function of output on an interval, which may be a single point: the
/// cost so far of a live run in the DP with ramps. It keeps its storage when it is overwritten.
class ConvexFunction {
 public:
  struct Minimum {
    double mw = 0;
    double value = 0;
  };
  /// The step from one hour's output to the next.
  struct Ramp {
    double up_mw = 0;
    double down_mw = 0;
    double reserve_price = 0;  ///< earned on min(reach, previous output + up)
    double reach_mw = 0;
  };

  double low() const { return low_; }
  double high() const { return count_ == 0 ? low_ : pieces_[count_ - 1].end; }
  double value_at_low() const { return value_; }
  void add(double constant) { value_ += constant; }
  void scale(double factor) {
    value_ *= factor;
    for (int k = 0; k < count_; ++k) {
      pieces_[k].slope *= factor;
    }
  }
  /// Adds `slope` for each MW above `knee_mw`; the function must stay convex.
  void add_hinge(double knee_mw, double slope) {
    value_ += slope * std::max(0.0, low_ - knee_mw);
    int k = count_;
    for (; k > 0 && pieces_[k - 1].end > knee_mw + tolerance; --k) {
    }
    if (k < count_ && (k == 0 ? low_ : pieces_[k - 1].end) < knee_mw - tolerance) {
      reserve(count_ + 1);
      std::copy_backward(&pieces_[k], &pieces_[count_], &pieces_[count_] + 1);
      pieces_[k++].end = knee_mw;
      ++count_;
    }
    for (; k < count_; ++k) {
      pieces_[k].slope += slope;
    }
  }

  /// Becomes a convex curve between two outputs, less `price` for each MW, plus `surcharge` for
  /// each MW above `knee_mw`. False if the curve does not reach those outputs.
  bool assign(const ConvexFunction& curve, double low_mw, double high_mw, double price,
              double knee_mw, double surcharge) {
    low_ = std::max(low_mw, curve.low_);
    const double top = std::min(high_mw, curve.high());
    count_ = 0;
    if (low_ > top + tolerance) {
      return false;
    }
    reserve(curve.count_ + 1);
    int k = 0;
    value_ = curve.walk_to(low_, k) - price * low_ + surcharge * std::max(0.0, low_ - knee_mw);
    for (double from = low_; from < top - tolerance && k < curve.count_; ++k) {
      const double end = std::min(curve.pieces_[k].end, top);
      const double slope = curve.pieces_[k].slope - price;
      if (surcharge > 0 && from < knee_mw - tolerance && end > knee_mw + tolerance) {
        pieces_[count_++] = {knee_mw, slope};
      }
      pieces_[count_++] = {end, end > knee_mw + tolerance ? slope + surcharge : slope};
      from = end;
    }
    return true;
  }

  void assign(const Curve& convex_curve) {
    reserve(convex_curve.size());
    low_ = convex_curve[0].mw;
    value_ = convex_curve[0].cost;
    count_ = static_cast<int>(convex_curve.size()) - 1;
    for (int k = 0; k < count_; ++k) {
      pieces_[k] = {convex_curve[k + 1].mw, slope_after(convex_curve, k)};
    }
  }

  /// Becomes the least of `previous` over the outputs from which each output can be reached: the
  /// function is pulled apart at its minimum. Returns where that minimum is.
  double assign_widened(const ConvexFunction& previous, const Ramp& ramp) {
    reserve(previous.count_ + 2);
    const double knee = ramp.reserve_price > 0 ? ramp.reach_mw - ramp.up_mw : -unlimited;
    low_ = previous.low_ - ramp.down_mw;
    value_ =
        previous.value_ - ramp.reserve_price * std::min(ramp.reach_mw, previous.low_ + ramp.up_mw);
    Piece* out = pieces_.data();
    double from = previous.low_;
    double best = from;
    bool falling = true;
    const auto emit = [&](double end, double slope) {
      if (falling && slope >= 0) {
        falling = false;
        *out++ = {best + ramp.up_mw, 0};
      }
      best = falling ? end : best;
      *out++ = {end + (falling ? -ramp.down_mw : ramp.up_mw), slope};
    };
    for (int k = 0; k < previous.count_; ++k) {
      const auto [end, slope] = previous.pieces_[k];
      if (from < knee - tolerance) {
        emit(end <= knee + tolerance ? end : knee, slope - ramp.reserve_price);
      }
      if (end > knee + tolerance || from >= knee - tolerance) {
        emit(end, slope);
      }
      from = end;
    }
    if (falling) {
      *out++ = {best + ramp.up_mw, 0};
    }
    count_ = static_cast<int>(out - pieces_.data());
    return best;
  }

  /// Becomes the sum of two functions where both are defined. False if that is nowhere.
  bool assign_sum(const ConvexFunction& a, const ConvexFunction& b) {
    const double top = std::min(a.high(), b.high());
    low_ = std::max(a.low_, b.low_);
    count_ = 0;
    if (low_ > top + reach_tolerance) {
      return false;
    }
    reserve(a.count_ + b.count_);
    int i = 0;
    int j = 0;
    value_ = a.walk_to(low_, i) + b.walk_to(low_, j);
    for (double from = low_; from < top - tolerance && i < a.count_ && j < b.count_;) {
      const Piece& left = a.pieces_[i];
      const Piece& right = b.pieces_[j];
      from = std::min(left.end, right.end);
      pieces_[count_++] = {from, left.slope + right.slope};
      i += left.end <= from + tolerance ? 1 : 0;
      j += right.end <= from + tolerance ? 1 : 0;
    }
    return true;
  }

  double operator()(double mw) const {
    int piece = 0;
    return walk_to(mw, piece);
  }

  /// Over outputs up to `most_mw`; the value is infinite if there is none.
  Minimum minimum(double most_mw = unlimited) const {
    if (low_ > most_mw + reach_tolerance) {
      return {low_, unlimited};
    }
    Minimum best{low_, value_};
    for (int k = 0; k < count_ && pieces_[k].slope < 0 && best.mw < most_mw; ++k) {
      const double end = std::min(pieces_[k].end, most_mw);
      best = {end, best.value + pieces_[k].slope * (end - best.mw)};
    }
    return best;
  }

  /// True if the two differ by a constant.
  bool has_shape_of(const ConvexFunction& other) const {
    if (count_ != other.count_ || std::abs(low_ - other.low_) > tolerance) {
      return false;
    }
    for (int k = 0; k < count_; ++k) {
      if (std::abs(pieces_[k].end - other.pieces_[k].end) > tolerance ||
          std::abs(pieces_[k].slope - other.pieces_[k].slope) > 1e-11) {
        return false;
      }
    }
    return true;
  }

  /// True if this plus `offset` is defined, and no higher, wherever `other` is.
  bool undercuts(const ConvexFunction& other, double offset) const {
    if (low_ > other.low_ + tolerance || high() < other.high() - tolerance) {
      return false;
    }
    double mw = other.low_;
    double value = other.value_;
    for (int k = 0; (*this)(mw) + offset <= value; ++k) {
      if (k == other.count_) {
        return true;
      }
      value += other.pieces_[k].slope * (other.pieces_[k].end - mw);
      mw = other.pieces_[k].end;
    }
    return false;
  }

  /// The least that this lies above `other`, which must be defined wherever this is.
  double least_height_above(const ConvexFunction& other) const {
    double mw = low_;
    double value = value_;
    double least = value - other(mw);
    for (int k = 0; k < count_; ++k) {
      value += pieces_[k].slope * (pieces_[k].end - mw);
      mw = pieces_[k].end;
      least = std::min(least, value - other(mw));
    }
    return least;
  }

 private:
  struct Piece {
    double end = 0;
    double slope = 0;
  };
  static constexpr double tolerance = 1e-9;        // MW: closer corners are one
  static constexpr double reach_tolerance = 1e-7;  // MW: a limit missed by less is met

  void reserve(std::size_t count) {
    if (pieces_.size() < count) {
      pieces_.resize(2 * count);
    }
  }

  /// The value at `mw`; `piece` becomes the piece above it.
  double walk_to(double mw, int& piece) const {
    double from = low_;
    double value = value_;
    for (; piece < count_ && pieces_[piece].end <= mw + tolerance; ++piece) {
      value += pieces_[piece].slope * (pieces_[piece].end - from);
      from = pieces_[piece].end;
    }
    return piece < count_ ? value + pieces_[piece].slope * (mw - from) : value;
  }

  double low_ = 0;
  double value_ = 0;
  int count_ = 0;
  std::vector<Piece> pieces_;
};

}  // namespace penstock::resources
