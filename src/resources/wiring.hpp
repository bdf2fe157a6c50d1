#pragma once

#include <span>

#include "lp/simplex.hpp"

namespace penstock::resources {

/// So much of a channel, at a site and step.
struct Gift {
  int site = 0;
  int channel = 0;
  int step = 0;
  double amount = 0;
};

/// A column that moves one step's supply, as the market sees it.
struct Flexible {
  int column = 0;
  double mw = 1;  ///< for each unit of the column
  bool takes_reserve = false;
  bool uses_water = false;  ///< or anything else that it could have kept for another step
  int site = -1;            ///< none for imbalance
  int from_site = -1;       ///< of a link
};

/// How a resource's block of an LP meets the rest of the system: through the rows that weigh its
/// gifts, or through prices. The block itself knows of neither.
class Wiring {
 public:
  virtual lp::Simplex& lp() = 0;
  /// A column that makes `gifts` for each of its units, and has `own` entries in its block's rows.
  virtual int add_column(std::span<const Gift> gifts, std::span<const lp::Entry> own,
                         const lp::Range& range, double unit_cost) = 0;
  /// What the block gives with all its columns at zero.
  virtual void add_fixed(const Gift& gift) = 0;
  /// Every step must get the same kinds of these, in the same order.
  virtual void add_flexible(int /*step*/, const Flexible& /*flexible*/) {}

 protected:
  ~Wiring() = default;
};

}  // namespace penstock::resources
