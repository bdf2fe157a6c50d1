#pragma once

// Stands in for MPI under -DPENSTOCK_MPI=OFF, where every process is a world of its own. Only what
// a communicator of one rank calls is given a meaning.

#include <algorithm>
#include <stdexcept>
#include <string_view>

#define PENSTOCK_WITHOUT_MPI

using MPI_Comm = int;
using MPI_Request = int;
struct MPI_Status {
  int MPI_SOURCE = 0;
};

enum : int {
  MPI_SUCCESS,
  MPI_COMM_NULL,
  MPI_COMM_WORLD,
  MPI_COMM_TYPE_SHARED,
  MPI_REQUEST_NULL,
  MPI_INFO_NULL,
  MPI_ERRORS_ARE_FATAL,
  MPI_THREAD_FUNNELED,
  MPI_ANY_SOURCE,
  MPI_BYTE,
  MPI_INT,
  MPI_INT64_T,
  MPI_UINT64_T,
  MPI_DOUBLE,
  MPI_MIN,
  MPI_MAX,
  MPI_SUM
};
inline constexpr int MPI_MAX_LIBRARY_VERSION_STRING = 64;
inline constexpr double* MPI_IN_PLACE = nullptr;
inline constexpr MPI_Status* MPI_STATUS_IGNORE = nullptr;

namespace penstock::without_mpi {

inline constexpr auto nothing_to_do = [](const auto&...) -> int { return MPI_SUCCESS; };
inline constexpr auto needs_others = [](const auto&...) -> int {
  throw std::logic_error("a build without MPI has tried to reach another rank");
};

}  // namespace penstock::without_mpi

inline constexpr auto MPI_Init_thread = penstock::without_mpi::nothing_to_do;
inline constexpr auto MPI_Finalize = penstock::without_mpi::nothing_to_do;
inline constexpr auto MPI_Finalized = penstock::without_mpi::nothing_to_do;
inline constexpr auto MPI_Comm_dup = penstock::without_mpi::nothing_to_do;
inline constexpr auto MPI_Comm_free = penstock::without_mpi::nothing_to_do;
inline constexpr auto MPI_Comm_set_errhandler = penstock::without_mpi::nothing_to_do;
inline constexpr auto MPI_Comm_split_type = penstock::without_mpi::nothing_to_do;
inline constexpr auto MPI_Allreduce = penstock::without_mpi::nothing_to_do;

inline constexpr auto MPI_Abort = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Allgather = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Allgatherv = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Bcast = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Comm_split = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Gather = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Gatherv = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Iallreduce = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Ibarrier = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Iprobe = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Recv = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Reduce = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Send = penstock::without_mpi::needs_others;
inline constexpr auto MPI_Test = penstock::without_mpi::needs_others;

inline void MPI_Comm_rank(MPI_Comm /*comm*/, int* rank) { *rank = 0; }
inline void MPI_Comm_size(MPI_Comm /*comm*/, int* size) { *size = 1; }

inline void MPI_Get_library_version(char* text, int* length) {
  constexpr std::string_view name = "no MPI";
  *std::ranges::copy(name, text).out = '\0';
  *length = static_cast<int>(name.size());
}
