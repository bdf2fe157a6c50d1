#pragma once

// Times one case on several layouts of ranks and threads, within one job.

#include <functional>
#include <string>
#include <vector>

#include "parallel/communicator.hpp"
#include "penstock/case.hpp"
#include "penstock/options.hpp"
#include "study/scaling/scaling_table.hpp"

namespace penstock::study {

struct Scaling {
  std::vector<int> ranks;    ///< empty: the powers of two within the job, and its size
  std::vector<int> threads;  ///< empty: the powers of two that fit
  std::vector<Partition> partitions;
  bool weak = false;
  int repeats = 1;
  Options options;
  /// Both are called on root; the first with the table so far.
  std::function<void(const ScalingTable&)> on_row;
  std::function<void(const std::string&)> on_note;
};

/// Collective. Only root's case is read. A layout that would share
/// processors is left out, with a note. Returns false if a solve gave no schedule or was stopped.
bool run_scaling(const Case& problem, const Scaling& scaling, const parallel::Communicator& ranks);

/// `copies` of every unit, serving as many times the demand and reserve. Each copy's fuel costs a
/// little more than the last one's, so that none can share another's subproblem.
Case replicate(const Case& problem, int copies);

}  // namespace penstock::study
