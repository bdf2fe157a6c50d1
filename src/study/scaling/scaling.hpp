#pragma once

// Times one case on several layouts of ranks and threads, within one job.

#include <functional>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"
#include "penstock/case.hpp"
#include "penstock/options.hpp"
#include "study/scaling/projection.hpp"
#include "study/scaling/scaling_table.hpp"

namespace penstock::study {

struct Scaling {
  std::vector<int> ranks;    ///< empty: the powers of two within the job, and its size
  std::vector<int> threads;  ///< empty: the powers of two that fit
  std::vector<Partition> partitions;
  bool weak = false;
  int repeats = 1;
  bool oversubscribe = false;  ///< ranks of one thread that share processors are still counted
  std::vector<int> projected_ranks;
  Network network;
  Options options;
  /// Both are called on root; the first with the table so far, whenever it has grown.
  std::function<void(const ScalingTable&)> on_growth;
  std::function<void(const std::string&)> on_note;
};

/// Collective. Only root's case is read. A layout that would share processors is not timed.
/// Returns false if a solve gave no schedule or was stopped.
bool run_scaling(const Case& problem, const Scaling& scaling, const parallel::Communicator& ranks);

}  // namespace penstock::study
