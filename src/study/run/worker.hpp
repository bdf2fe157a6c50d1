#pragma once

// What the ranks of one group do while a sweep runs.

#include <vector>

#include "parallel/communicator.hpp"
#include "study/run/assemble.hpp"
#include "study/run/ensemble.hpp"
#include "study/run/sweep.hpp"
#include "study/store/workspace.hpp"

namespace penstock::study {

/// What a group's first rank works with.
struct Job {
  const Sweep& sweep;
  Ensemble& ensemble;
  const std::vector<Task>& tasks;
  const Parts& parts;
  Assembler* assembler;  ///< root's; null elsewhere
};

/// On a group's first rank: takes tasks until none is left, and leaves a file for each member.
/// A failure to write stops all groups, and is thrown once no other rank waits for this one.
void lead_group(const Job& job, const parallel::Communicator& group,
                const parallel::Communicator& leaders);

/// On its other ranks: joins each solve.
void follow_leader(const parallel::Communicator& group);

}  // namespace penstock::study
