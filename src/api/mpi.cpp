#include "penstock/mpi.hpp"

#include "methods/solve.hpp"
#include "parallel/mpi_handle.hpp"

namespace penstock {

Result solve(const Case& problem, const Options& options, MPI_Comm comm) {
  return solve(problem, options, parallel::duplicate(comm));
}

}  // namespace penstock
