#pragma once

// Runs the members of a plan on groups of ranks, and writes the study.

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

#include "io/case_file.hpp"
#include "parallel/communicator.hpp"
#include "penstock/options.hpp"
#include "study/store/study_file.hpp"
#include "study/store/summary.hpp"

namespace penstock::study {

struct Sweep {
  std::vector<std::filesystem::path> cases;  ///< they come after those of the plan
  std::vector<std::string> case_names;       ///< for each of them; none: after their files
  std::optional<std::filesystem::path> plan;
  io::ReadOptions reading;  ///< its notes are given on any rank
  Options options;          ///< `should_stop` is asked on the first rank of each group
  std::size_t history_stride = 1;
  Shard shard;
  int ranks_per_case = 0;  ///< 0: one, or more if there are more ranks than tasks
  std::filesystem::path output;
  bool resume = false;
  /// Called on root, before any work, with each file that the plan names.
  std::function<void(const std::filesystem::path&)> on_input;
  /// Called on the rank that ran the member, with its number and the plan's count of members.
  std::function<void(const MemberRow&, int, std::size_t)> on_member;
};

/// Collective; only root gets the rows. A case that cannot be read has its status and reason.
Summary list_members(const Sweep& sweep, const parallel::Communicator& ranks);

/// Collective; only root gets the rows. If it is stopped, the study holds what was finished.
Summary run_sweep(const Sweep& sweep, const parallel::Communicator& ranks);

}  // namespace penstock::study
