#include "parallel/launcher.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <initializer_list>

#include "parallel/cores.hpp"

namespace penstock::parallel {
namespace {

/// Null if none of the variables is set.
const char* first_set(std::initializer_list<const char*> variables) {
  for (const char* variable : variables) {
    if (std::getenv(variable) != nullptr) {
      return variable;
    }
  }
  return nullptr;
}

int count_in(const char* variable) {
  return variable == nullptr ? 0 : environment_count(variable).value_or(0);
}

}  // namespace

Launcher find_launcher() {
  if (first_set({"PENSTOCK_ALONE"}) != nullptr) {
    return {};
  }
  const char* rank =
      first_set({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMI_ID", "PMIX_RANK", "PALS_RANKID"});
  const char* size = first_set({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"});
  const bool offers_mpi = rank != nullptr || size != nullptr;
  // Under Hydra, Slurm counts Hydra's own daemons. Under `srun --pty`, only one task has the shell.
  const bool is_slurm_task =
      first_set({"PMI_ID"}) == nullptr && (offers_mpi || first_set({"SLURM_PTY_PORT"}) == nullptr);
  if (size == nullptr && is_slurm_task) {
    size = first_set({"SLURM_STEP_NUM_TASKS"});
    rank = rank != nullptr || size == nullptr ? rank : "SLURM_PROCID";
  }
  Launcher launcher{offers_mpi && count_in(size) != 1, "", count_in(rank) == 0};
  const char* proof = size;
  if (size == nullptr && offers_mpi) {
    proof = first_set({"MPI_LOCALNRANKS", "PALS_LOCAL_SIZE"});  // the count on this machine
  }
  if (count_in(proof) > 1) {
    launcher.proof_of_others = fmt::format("{}={}", proof, count_in(proof));
  } else if (size == nullptr && count_in(rank) > 0) {
    launcher.proof_of_others = fmt::format("{}={}", rank, count_in(rank));
    launcher.speaks = count_in(rank) == 1;  // the first cannot know
  }
  return launcher;
}

}  // namespace penstock::parallel
