#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "penstock/case.hpp"
#include "penstock/result.hpp"

namespace penstock::io {

/// A schedule with what its file claims for it.
struct StatedSchedule {
  Schedule schedule;
  std::optional<double> cost;
  std::optional<double> lower_bound;
};

/// Status, cost, bound and schedule; a result without a schedule gives its status and message.
std::string schedule_to_json(const Case& problem, const Result& result);

/// Writes `schedule_to_json` atomically.
void write_schedule(const std::filesystem::path& path, const Case& problem, const Result& result);

/// Throws InputError if the units or hours are not those of the case. Rules are left to the audit.
StatedSchedule schedule_from_json(std::string text, const std::string& source, const Case& problem);
StatedSchedule read_schedule(const std::filesystem::path& path, const Case& problem);

}  // namespace penstock::io
