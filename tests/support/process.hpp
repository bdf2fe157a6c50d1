#pragma once

#include <string>
#include <vector>

#include "support/files.hpp"

namespace penstock::test {

using CommandLine = std::vector<std::string>;

struct Finished {
  int exit_code = 0;  ///< 128 + N after signal N
  std::string out;
  std::string err;
};

/// A child process, started without a shell. It is killed if it outlives this object.
class Process {
 public:
  explicit Process(CommandLine command);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void signal(int number) const;
  /// Standard output, then standard error, so far.
  std::string output() const;
  /// Waits until the output holds `text`. False if the process ends without printing it.
  bool wait_for(const std::string& text) const;
  Finished wait();

 private:
  TempFolder folder_;
  int id_ = -1;
};

/// False under PENSTOCK_MPI=OFF, where tests on ranks take `doctest::skip(!test::has_mpi())`.
bool has_mpi();

/// `command` under mpirun, allowed to run as root and on fewer cores than ranks.
CommandLine on_ranks(int ranks, const CommandLine& command);

/// The built program with these arguments; under mpirun unless `ranks` is 0.
CommandLine penstock_command(const CommandLine& arguments, int ranks = 0);

Finished run_penstock(const CommandLine& arguments, int ranks = 0);

}  // namespace penstock::test
