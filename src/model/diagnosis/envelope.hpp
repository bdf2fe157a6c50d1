#pragma once

// Bounds on what each resource can do in each hour, given its own rules alone. Every schedule lies
// within them, so whatever they rule out is proven impossible.

#include <string>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::model {

/// All in MW, for one hour.
struct Capability {
  double least = 0;
  double most = 0;
  double most_reserve = 0;
  double most_with_reserve = 0;  ///< output and reserve together
  double most_rise = 0;          ///< since the hour before; unused in the first hour
  double most_fall = 0;
};

struct Envelope {
  std::vector<Capability> hours;
  std::string conflict;  ///< why the resource has no schedule at all; then `hours` means nothing
};

Envelope envelope(const ThermalUnit& unit, const Case& problem);
Envelope envelope(const HydroUnit& unit, const Case& problem);
Envelope envelope(const RenewableUnit& unit, const Case& problem);
Envelope envelope(const StorageUnit& unit, const Case& problem);
Envelope envelope(const Exchange& tie, const Case& problem);
/// One for each reservoir, in no particular order.
std::vector<Envelope> reservoir_envelopes(const Case& problem);

/// Sets the rise and fall of a resource that may jump anywhere within its bounds.
Envelope with_free_ramps(Envelope bounds);

/// An amount for a message, to the precision of the audit: 12.5, not 12.499999999.
std::string amount(double value);

/// "hour 3" or "hours 3-7", for the hours [begin, end) counted from 0.
std::string hour_span(int begin, int end);

}  // namespace penstock::model
