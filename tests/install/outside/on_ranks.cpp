// usage: mpirun on_ranks CASE RESULT.h5

#include <iostream>
#include <penstock/mpi.hpp>
#include <penstock/penstock.hpp>

int main(int count, char** words) {
  int provided = 0;
  MPI_Init_thread(&count, &words, MPI_THREAD_FUNNELED, &provided);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  try {
    const penstock::Case problem = rank == 0 ? penstock::read_case(words[1]) : penstock::Case();
    const penstock::Options options;
    const penstock::Result result = penstock::solve(problem, options, MPI_COMM_WORLD);
    if (rank == 0) {
      penstock::write_result(words[2], problem, options, result);
      std::cout << "cost " << result.cost.value() << " on " << result.timing.ranks << " ranks\n";
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  MPI_Finalize();
}
