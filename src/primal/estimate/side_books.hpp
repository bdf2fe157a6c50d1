#pragma once

// What the main book cannot see: that a line, an island or a constraint has only so much to give.
//
// Each such row of an hour has a *ray*: its multiplier moves, and the energy price moves against it
// so that the resources nearest their margins stay there. A side book holds the dual function along
// the ray, measured from the dispatch's own prices. Its largest value is zero for the dispatch's
// commitment, and for another it is a lower bound on what that row adds to the cost.

#include <vector>

#include "primal/dispatch/dispatch.hpp"
#include "primal/estimate/order_book.hpp"

namespace penstock::primal {

inline constexpr int ray_points = 12;

struct alignas(32) SideBook {
  std::array<Lanes, ray_points> value{};
  Lanes best{};
  Lanes best_step{};
};

/// The rays of eight hours. Each lane has rows of its own.
class Rays {
 public:
  /// Chooses the rays, and writes their books for the dispatch's commitment, whose orders are
  /// given.
  void open(const Dispatch& dispatch, int first_hour, const Clearing& prices,
            std::span<const Order> orders, const Block* blocks, double water_stiffness,
            std::vector<SideBook>& books);

  /// The rays along which a site's prices move.
  std::span<const int> felt_at(int site) const {
    return felt_.empty() ? std::span<const int>() : felt_[site];
  }
  /// Writes `book` with the order added (sign 1) or taken out (sign -1).
  void add_order(int ray, int site, const SideBook& book, const Order& order, const Block* blocks,
                 float sign, SideBook& out) const;
  /// Adds to `loss` what the order would lose by the moves at which the books now clear.
  void add_loss(std::span<const SideBook> books, int site, const Order& order, const Block* blocks,
                Lanes& loss) const;

  /// What one more of a ray's step does to a site's prices of output and of being on.
  struct alignas(32) Shift {
    Lanes energy{};
    Lanes on{};
  };
  struct alignas(32) Ray {
    std::array<Lanes, ray_points> steps{};
    std::vector<Shift> shifts;  ///< by served site
  };

 private:
  class Opening;

  Clearing prices_;
  std::vector<Ray> rays_;
  std::vector<std::vector<int>> felt_;
};

/// The rise in cost that several side books show together. Rows that nearly coincide each show the
/// whole of one rise, so only the largest rise and the largest fall count.
struct alignas(32) SideChange {
  Lanes rise{};
  Lanes fall{};

  void add(const SideBook& before, const SideBook& after) {
    const Lanes change = after.best - before.best;
    rise = change > rise ? change : rise;
    fall = change < fall ? change : fall;
  }
  double in_lane(int lane) const { return double{rise[lane]} + fall[lane]; }
};

}  // namespace penstock::primal
