#include "io/text/time_zone.hpp"

#include <cctz/time_zone.h>

namespace penstock::io {
namespace {

cctz::time_zone zone_named(const std::string& name) {
  cctz::time_zone zone;
  cctz::load_time_zone(name, &zone);
  return zone;
}

}  // namespace

bool is_time_zone(const std::string& name) {
  // cctz would also take a path, or the machine's own zone, and so differ from machine to machine.
  const bool is_name = !name.empty() && name.front() >= 'A' && name.front() <= 'Z' &&
                       name.find_first_of(".:") == std::string::npos;
  cctz::time_zone zone;
  return is_name && cctz::load_time_zone(name, &zone);
}

int zone_offset_at_local(const std::string& name, model::ClockMinute local) {
  const auto moment = zone_named(name).lookup(cctz::civil_minute(1970, 1, 1, 0, local)).pre;
  return static_cast<int>(local - moment.time_since_epoch().count() / 60);
}

int zone_offset_at_utc(const std::string& name, model::ClockMinute utc) {
  const cctz::time_point<cctz::seconds> moment{cctz::seconds(60 * utc)};
  return zone_named(name).lookup(moment).offset / 60;
}

}  // namespace penstock::io
