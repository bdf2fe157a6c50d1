#include "penstock/mpi.hpp"

#include "methods/solve.hpp"
#include "parallel/mpi_handle.hpp"

namespace penstock {

Result solve(const Case& problem, const Options& options, MPI_Comm comm) {
  const parallel::Communicator ranks = parallel::duplicate(comm);
  return ranks.is_root() ? solve(problem, options, ranks) : solve(problem, {}, ranks);
}

}  // namespace penstock
