#pragma once

// A schedule that comes from a file, with the cost and bound that the file claims for it.

#include <string>

#include "audit/audit.hpp"
#include "io/json/schedule_json.hpp"

namespace penstock::cli {

/// From a schedule in JSON or a result file.
io::StatedSchedule read_any_schedule(const std::string& path, const Case& problem);

/// A false claim is a fault too.
model::Audit audit_with_claims(const Case& problem, const io::StatedSchedule& stated);

}  // namespace penstock::cli
