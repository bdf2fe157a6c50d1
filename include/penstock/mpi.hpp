#pragma once

#include <mpi.h>

#include "penstock/solve.hpp"

namespace penstock {

/// Solves on all ranks of `comm`, each of which must call it. The caller initialises MPI, with
/// MPI_THREAD_FUNNELED or more, and finalises it. Messages travel on a private copy of `comm`.
/// Only rank 0's case and options are read, and only its result is filled in. If any rank fails,
/// every rank throws the same error.
Result solve(const Case& problem, const Options& options, MPI_Comm comm);

}  // namespace penstock
