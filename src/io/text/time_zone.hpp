#pragma once

// The rules of named zones such as Europe/Oslo, from the system's zone database.

#include <string>

#include "model/calendar.hpp"

namespace penstock::io {

bool is_time_zone(const std::string& name);

/// Minutes ahead of UTC when the zone's clock shows `local`; of a doubled time, the first.
int zone_offset_at_local(const std::string& name, model::ClockMinute local);
int zone_offset_at_utc(const std::string& name, model::ClockMinute utc);

}  // namespace penstock::io
