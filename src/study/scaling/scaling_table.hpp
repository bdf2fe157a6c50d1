#pragma once

// The table of a scaling study: a row for each layout of ranks, threads and partition.

#include <filesystem>
#include <string>
#include <vector>

#include "penstock/result.hpp"

namespace penstock::study {

inline constexpr const char* scaling_format = "penstock-scaling";

struct ScalingRow {
  std::string partition;  ///< work, block or cyclic
  Timing timing;          ///< of the median run; it holds the ranks, threads and load imbalance
  int thermal_units = 0;  ///< grows with ranks x threads in a weak study
  int iterations = 0;
  double cost = 0;
  /// Against one rank with one thread. In a weak study it is scaled by the growth of the case.
  double speed_up = 1;
  double efficiency = 1;  ///< speed-up / (ranks x threads)
};

struct ScalingTable {
  std::string case_name;
  bool weak = false;
  int repeats = 1;
  std::vector<ScalingRow> rows;
};

/// Throws InputError if the file is no scaling study, or of a newer version.
ScalingTable read_scaling_table(const std::filesystem::path& file);

/// Both are atomic.
void write_scaling_table(const std::filesystem::path& file, const ScalingTable& table);
void write_scaling_csv(const std::filesystem::path& file, const ScalingTable& table);

}  // namespace penstock::study
