#pragma once

#include <span>
#include <vector>

#include "dual/tally.hpp"
#include "resources/thermal/unit_block.hpp"

namespace penstock::primal {

/// How much of each thermal unit an LP has.
struct Detail {
  /// Steps are not tied to each other: no starts, stops, minimum times or ramps.
  bool is_crude = false;
  /// By unit, if any: a commitment that is taken for granted, or an empty one.
  resources::Commitment evident;
};

/// The thermal units as a block of an LP, with being on, starting and stopping relaxed to shares.
/// In full detail it is the convex hull of a unit's schedules, and with ramps it is near that. It
/// serves only to find prices and shares: the bound at those prices comes from the exact DP.
class FleetBlock {
 public:
  using Group = resources::UnitGroup;

  FleetBlock(const resources::System& system, std::span<const dual::Fixing> fixings,
             const Detail& detail, resources::Wiring& wiring);

  const std::vector<Group>& groups() const { return groups_; }
  /// The best answer of one of a group's units, if it is paid `factor` times its site's prices and
  /// `on_price`, which may be empty, for each step that it is on.
  const resources::Response& answer(const Group& group, const resources::SiteTable& prices,
                                    std::span<const double> on_price, double factor,
                                    resources::ThermalSolver& solver) const;
  /// Of a group's units, the earlier are on first.
  dual::Tally shares(const lp::Simplex& lp) const;

 private:
  const resources::System& system_;
  std::vector<Group> groups_;
};

/// Whether some unit may be on or off in some step.
bool has_commitment_to_choose(const resources::System& system);

/// Gives each of the units a commitment that it can run: on where its share is above `threshold`,
/// as far as that goes. The largest go first, and later ones make up the capacity that they leave.
/// Returns whether that changed no share.
bool round_shares(const resources::System& system, const dual::Tally& shares,
                  std::vector<int> units, double threshold, resources::Commitment& commitment);

}  // namespace penstock::primal
