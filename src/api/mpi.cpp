#include "penstock/mpi.hpp"

#include "parallel/mpi_handle.hpp"
#include "solver/solve.hpp"

namespace penstock {

Result solve(const Case& problem, const Options& options, MPI_Comm comm) {
  return solve(problem, options, parallel::duplicate(comm));
}

}  // namespace penstock
