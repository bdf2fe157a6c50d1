#pragma once

// The tables of a scaling study: times by layout of ranks, threads and partition; counts by rank;
// and projections.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "parallel/meter.hpp"
#include "penstock/result.hpp"

namespace penstock::study {

inline constexpr const char* scaling_format = "penstock-scaling";

struct ScalingRow {
  std::string partition;  ///< work, block or cyclic
  Timing timing;          ///< of the median run; it holds the ranks, threads and load imbalance
  int thermal_units = 0;  ///< it or `scenarios` grows with ranks x threads in a weak study
  int iterations = 0;
  double cost = 0;
  /// Against one rank with one thread. In a weak study it is scaled by the growth of the case.
  double speed_up = 1;
  double efficiency = 1;  ///< speed-up / (ranks x threads)
  int scenarios = 0;
  int buses = 0;
};

/// Unlike times, these are also taken where ranks share processors.
struct LayoutCounts {
  std::string partition;
  int threads = 1;
  double cost = 0;
  parallel::Counts counts;
};

/// Worked out, not measured: see projection.hpp.
struct Projection {
  int ranks = 1;
  double fixed_seconds = 0;
  double shared_seconds = 0;
  double network_seconds = 0;
  double efficiency = 0;                     ///< against the counted work of one rank
  std::optional<double> measured_seconds{};  ///< where that layout was timed too

  double seconds() const { return fixed_seconds + shared_seconds + network_seconds; }
};

struct ScalingTable {
  std::string case_name;
  bool weak = false;
  int repeats = 1;
  std::vector<ScalingRow> rows;
  std::vector<LayoutCounts> counts{};
  std::vector<Projection> projections{};
};

/// Throws InputError if the file is no scaling study, or of a newer version.
ScalingTable read_scaling_table(const std::filesystem::path& file);

/// All are atomic. The second has a row for each layout, and the third for each of its ranks.
void write_scaling_table(const std::filesystem::path& file, const ScalingTable& table);
void write_scaling_csv(const std::filesystem::path& file, const ScalingTable& table);
void write_rank_counts_csv(const std::filesystem::path& file, const ScalingTable& table);

}  // namespace penstock::study
