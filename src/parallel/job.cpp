#include "parallel/job.hpp"

#include <fmt/format.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <thread>

#include "parallel/cores.hpp"
#include "parallel/mpi_handle.hpp"
#include "penstock/error.hpp"

namespace penstock::parallel {
namespace {

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

bool is_on_one_machine() {
  if (const auto size = environment_count("OMPI_COMM_WORLD_SIZE")) {
    return size == environment_count("OMPI_COMM_WORLD_LOCAL_SIZE");
  }
  return environment_count("SLURM_STEP_NUM_NODES") == 1;
}

bool user_has_chosen_transports() {
  const char* home = std::getenv("HOME");
  std::error_code ignored;
  return is_set("OMPI_MCA_pml") || is_set("OMPI_MCA_mtl") || is_set("OMPI_MCA_btl") ||
         is_set("OMPI_MCA_mca_base_param_files") || is_set("OMPI_MCA_mca_base_param_file_prefix") ||
         is_set("OMPI_MCA_mca_base_envar_file_prefix") ||
         (home != nullptr &&
          std::filesystem::exists(std::string(home) + "/.openmpi/mca-params.conf", ignored));
}

/// Open MPI spends a fifth of a second probing networks, which ranks on one machine never use.
void skip_network_probes() {
  if (is_on_one_machine() && !user_has_chosen_transports()) {
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self,vader", 0);
  }
}

/// A rank talks to its launcher over TCP, and MPI_Finalize sends two short messages in a row, of
/// which Nagle's algorithm holds the second for 40 ms. The call fails harmlessly on other files.
void send_short_messages_at_once() {
  constexpr int descriptors_opened_by_mpi = 64;
  const int on = 1;
  for (int descriptor = 3; descriptor < descriptors_opened_by_mpi; ++descriptor) {
    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  }
}

/// Sleeps rather than spins, so that idle ranks leave their cores to those still at work.
bool completes_within(MPI_Request& request, std::chrono::duration<double> patience) {
  const auto start = std::chrono::steady_clock::now();
  while (true) {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    const std::chrono::duration<double> waited = std::chrono::steady_clock::now() - start;
    if (done != 0 || waited > patience) {
      return done != 0;
    }
    std::this_thread::sleep_for(std::min(waited / 50, std::chrono::duration<double>(0.02)));
  }
}

}  // namespace

Job::Job() : launcher_(find_launcher()) {
  if (launcher_.may_connect) {
    skip_network_probes();
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    send_short_messages_at_once();
    ranks_ = duplicate(MPI_COMM_WORLD);
  }
}

Job::~Job() {
  if (ranks_.handle() != nullptr) {
    ranks_ = Communicator();
    MPI_Finalize();
  }
}

bool Job::is_cut_off() const { return !launcher_.proof_of_others.empty() && ranks_.size() == 1; }

void Job::require_connected() const {
  if (!is_cut_off()) {
    return;
  }
  if (!has_mpi) {
    throw InputError(
        fmt::format("the launcher started several processes ({}), but this Penstock was built "
                    "without MPI, as its wheels are\nbuild it from source for ranks; if the "
                    "processes are meant to work apart, set PENSTOCK_ALONE=1",
                    launcher_.proof_of_others));
  }
  throw InputError(fmt::format(
      "the launcher started several processes ({}), but {}, so each would do the same work and "
      "write the same files\nPenstock was built with {}: start it with that MPI's own mpirun, or "
      "with srun --mpi=pmix\nif the processes are meant to work apart, set PENSTOCK_ALONE=1",
      launcher_.proof_of_others,
      launcher_.may_connect ? "MPI sees only one: the launcher belongs to another MPI"
                            : "gave them no MPI",
      mpi_library_version()));
}

int Job::finish(int exit_code) const { return end(exit_code, nullptr); }

int Job::fail(int exit_code, const std::function<void()>& report) const {
  if (is_cut_off() && !launcher_.speaks) {
    // A launcher may kill all at the first failure, so the one that speaks gets a head start.
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    return exit_code;
  }
  return end(exit_code, &report);
}

int Job::end(int exit_code, const std::function<void()>* report) const {
  const bool failed = report != nullptr;
  int first_failed = failed ? ranks_.rank() : ranks_.size();
  if (ranks_.size() > 1) {
    // All other traffic is on a duplicate, so this cannot match a collective that was left open.
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD, &request);
    // Lower ranks give up sooner, so that one of them speaks for all.
    const double seconds = failed ? 3 + 0.5 * std::min(ranks_.rank(), 20) : 1e9;
    if (!completes_within(request, std::chrono::duration<double>(seconds)) && failed) {
      (*report)();
      MPI_Abort(MPI_COMM_WORLD, exit_code);
    }
  }
  if (failed && first_failed == ranks_.rank()) {
    (*report)();
  }
  if (ranks_.size() > 1) {
    MPI_Bcast(&exit_code, 1, MPI_INT, first_failed % ranks_.size(), MPI_COMM_WORLD);
  }
  return exit_code;
}

std::string mpi_library_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string description = text.data();
  return description.substr(0, description.find_first_of(",\n"));
}

}  // namespace penstock::parallel
