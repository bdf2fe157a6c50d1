#pragma once

#include <functional>
#include <string>

#include "parallel/communicator.hpp"
#include "parallel/launcher.hpp"

namespace penstock::parallel {

/// The program's use of MPI, from start to end. MPI is initialised only in a process that a
/// launcher started as one of several.
class Job {
 public:
  Job();
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job();

  const Communicator& ranks() const { return ranks_; }
  /// Throws InputError if the launcher started several processes that MPI has not joined.
  void require_connected() const;

  /// Collective: how a rank that has done its work ends. Returns the job's exit code, which is
  /// that of the lowest failed rank, or else root's.
  int finish(int exit_code) const;

  /// How a rank that has failed ends; only the lowest such rank runs `report`. If some rank does
  /// not end within a few seconds, it may be waiting for this one, so the job is aborted.
  int fail(int exit_code, const std::function<void()>& report) const;

 private:
  bool is_cut_off() const;
  int end(int exit_code, const std::function<void()>* report) const;

  Launcher launcher_;
  Communicator ranks_;
};

/// The first words of the MPI library's description of itself.
std::string mpi_library_version();

}  // namespace penstock::parallel
