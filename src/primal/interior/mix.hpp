#pragma once

#include <vector>

#include "primal/dispatch/dispatch.hpp"

namespace penstock::primal {

/// By unit: its duties with those that branching has added, or none if they are just its own.
using Decisions = std::vector<std::vector<resources::Duty>>;

/// One way to commit a unit, and the part that it has in the relaxed answer.
struct Share {
  std::vector<std::uint8_t> on;
  double weight = 0;
  std::vector<double> mw;  ///< by hour: the mean output with this commitment

  void fields(auto& archive) { archive(on, weight, mw); }
};

/// Units that are alike, with weights that add up to their number.
struct Mix {
  std::vector<int> units;
  std::vector<Share> shares;  ///< the heaviest first

  /// Merges it with the share of the same commitment. The order is then for `sort` to restore.
  void add(const Share& share);
  void sort();
  void fields(auto& archive) { archive(units, shares); }
};

/// What the mixes put out, by site.
SiteTable output_of(const System& system, const std::vector<Mix>& mixes);

/// Gives each unit one of its mix's commitments, largest units first, so that together they stay
/// near the output of the mixes.
Commitment round_mixes(const System& system, const std::vector<Mix>& mixes);

/// Two sets of decisions that both cut off the mixes, and that leave no schedule out but for swaps
/// of units that are alike. None if no unit is mixed.
std::vector<Decisions> split(const System& system, const Decisions& decisions,
                             const std::vector<Mix>& mixes);

}  // namespace penstock::primal
