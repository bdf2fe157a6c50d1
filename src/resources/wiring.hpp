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

 protected:
  ~Wiring() = default;
};

}  // namespace penstock::resources
