#pragma once

// Bounds on what each resource can do in each step, given its own rules alone. Every schedule lies
// within them, so whatever they rule out is proven impossible. The case is in steps.

#include <string>
#include <vector>

#include "model/diagnosis/wording.hpp"
#include "penstock/case.hpp"

namespace penstock::model {

/// All in MW, for one step. Room is what reserve and products share.
struct Capability {
  double least = 0;
  double most = 0;
  double most_room = 0;
  double most_with_room = 0;  ///< output and room upwards together
  double most_room_down = 0;
  double least_less_room = 0;  ///< output less room downwards
  double most_rise = 0;        ///< since the step before; unused in the first step
  double most_fall = 0;
  /// Of a thermal unit.
  double most_room_offline = 0;
  bool can_be_on = false;
  bool can_be_off = false;
};

struct Envelope {
  std::vector<Capability> hours;
  std::string conflict;  ///< why the resource has no schedule at all; then `hours` means nothing
};

Envelope envelope(const ThermalUnit& unit, const Case& problem, const Wording& say);
Envelope envelope(const HydroUnit& unit, const Case& problem, const Wording& say);
Envelope envelope(const RenewableUnit& unit, const Case& problem, const Wording& say);
Envelope envelope(const StorageUnit& unit, const Case& problem, const Wording& say);
Envelope envelope(const Exchange& tie, const Case& problem, const Wording& say);
Envelope envelope(const Pump& pump, const Case& problem, const Wording& say);
/// One for each reservoir.
std::vector<Envelope> reservoir_envelopes(const Case& problem, const Wording& say);

/// Sets the rise and fall of a resource that may jump anywhere within its bounds.
Envelope with_free_ramps(Envelope bounds);

template <typename Unit>
bool gives_spinning_reserve(const Unit& unit) {
  if constexpr (requires { unit.provides_reserve; }) {
    return unit.provides_reserve;
  } else {
    return false;
  }
}

}  // namespace penstock::model
