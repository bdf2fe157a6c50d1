#pragma once

// For the files of src/parallel that call MPI themselves.

#include <mpi.h>

#include "parallel/communicator.hpp"

namespace penstock::parallel {

class Meter;

#ifdef PENSTOCK_WITHOUT_MPI
inline constexpr bool has_mpi = false;
#else
inline constexpr bool has_mpi = true;
#endif

/// Owns an MPI communicator.
struct Communicator::Handle {
  Handle(MPI_Comm owned, int cores) : comm(owned), cores_per_rank(cores) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle();

  MPI_Comm comm;
  /// Counted once among all ranks of the job, so that a split cannot oversubscribe a machine.
  int cores_per_rank;
  mutable Meter* meter = nullptr;
};

/// Collective. A private copy of `comm`, whose messages cannot mix with the caller's.
Communicator duplicate(MPI_Comm comm);

}  // namespace penstock::parallel
