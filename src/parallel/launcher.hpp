#pragma once

// What the program that started this process has said of it, in the environment.

#include <string>

namespace penstock::parallel {

struct Launcher {
  /// It offers MPI a way to find the other processes, and there may be some.
  bool may_connect = false;
  /// Such as "PMI_SIZE=4": the proof that there are other processes. Empty if there is none.
  std::string proof_of_others;
  /// One of the processes that have such a proof speaks for all.
  bool speaks = true;
};

/// Knows Open MPI, Hydra (MPICH, Intel MPI, MVAPICH), Cray's PALS, PMIx and Slurm.
/// With PENSTOCK_ALONE set, the answer is that of no launcher.
Launcher find_launcher();

}  // namespace penstock::parallel
