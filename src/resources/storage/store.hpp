#pragma once

#include <vector>

#include "resources/resource.hpp"
#include "resources/system.hpp"

namespace penstock::resources {

/// A storage unit, with its limits narrowed to what it can reach. Users write 1e13 MWh for a
/// store without a limit, and an LP has no digits to spare for that.
struct Store {
  /// The series of a plan. Levels are measured from `floor_mwh`.
  enum Part { generating, pumping, reserve, level, parts };

  /// All else together gives or takes less than `others_mw`, reserve included.
  Store(const System& system, int index, double others_mw);

  StorageUnit unit;
  int number;
  int site;
  double floor_mwh;
  double room_mwh;
};

/// It decides in each step whether to pump or to generate, unless it may do both. The LP lets it do
/// both in any case, which only a negative price rewards.
class StoreBlock final : public Block {
 public:
  StoreBlock(const System& system, const Store& store, Wiring& wiring);

  Plan plan(const lp::Simplex& lp) const override;
  std::optional<Decision> open_decision(const lp::Simplex& lp, int step) const override;
  Branch decided_like(const Schedule& guide, int step) const override;

 private:
  const Store& store_;
  std::array<std::vector<int>, Store::parts> columns_;
};

}  // namespace penstock::resources
