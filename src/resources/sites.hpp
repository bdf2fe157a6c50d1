#pragma once

// What stands between resources and couplings. A resource gives a few quantities in each step, its
// *channels*. Resources that every coupling weighs alike share a *site*, and so see the same
// prices.

#include <array>
#include <compare>
#include <vector>

#include "network/grid.hpp"
#include "penstock/case.hpp"

namespace penstock::resources {

/// The numbers of the channels. One that nothing in the case weighs is `absent`.
struct Channels {
  static constexpr int absent = -1;
  static constexpr int output = 0;
  /// MW by which output could rise: spinning reserve, before upward products are taken out of it.
  static constexpr int room = 1;
  int on = absent;
  int start = absent;
  int level = absent;  ///< of a storage unit, above its minimum
  int first_product = 0;
  int first_cut = 0;  ///< from here on: what committed units add to a step's cuts

  int product(int index) const { return first_product + index; }
};

struct Site {
  struct Weights {
    int constraint = 0;
    double output = 0;
    double on = 0;
    double start = 0;
    auto operator<=>(const Weights&) const = default;
  };

  int bus = 0;
  bool gives_reserve = true;  ///< the room that it has left counts as spinning reserve
  std::vector<Weights> weights{};
  /// Water that offers products has a site of its own, so that rows can hold them to its room.
  ResourceKind owner_kind = ResourceKind::thermal;
  int owner = -1;
  auto operator<=>(const Site&) const = default;
};

struct Sites {
  Sites(const Case& problem, const network::Grid& grid);

  int of(ResourceKind kind, int index) const { return by_kind[static_cast<int>(kind)][index]; }
  int size() const { return static_cast<int>(all.size()); }

  Channels channels;
  std::vector<Site> all;
  /// Sites from this one on have no resource. They stand for their buses, and give only output.
  int served = 0;
  std::vector<int> of_bus;  ///< the site that no constraint weighs
  std::array<std::vector<int>, 7> by_kind;
};

}  // namespace penstock::resources
