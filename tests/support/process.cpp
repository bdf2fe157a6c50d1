#include "support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>

namespace penstock::test {

Process::Process(CommandLine command) {
  std::vector<char*> words;
  for (std::string& word : command) {
    words.push_back(word.data());
  }
  words.push_back(nullptr);
  const auto out = folder_.write("out", "");
  const auto err = folder_.write("err", "");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out.c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY, 0);
  const int error = posix_spawnp(&id_, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::runtime_error("cannot start " + command[0]);
  }
}

Process::~Process() {
  if (id_ > 0) {
    kill(id_, SIGKILL);
    waitpid(id_, nullptr, 0);
  }
}

void Process::signal(int number) const {
  if (id_ > 0) {
    kill(id_, number);
  }
}

std::string Process::output() const {
  return file_bytes(folder_ / "out") + file_bytes(folder_ / "err");
}

bool Process::wait_for(const std::string& text) const {
  while (true) {
    siginfo_t ended{};
    const bool running =
        waitid(P_PID, static_cast<id_t>(id_), &ended, WEXITED | WNOHANG | WNOWAIT) == 0 &&
        ended.si_pid == 0;
    if (output().find(text) != std::string::npos) {
      return true;
    }
    if (!running) {
      return false;
    }
    usleep(2000);
  }
}

Finished Process::wait() {
  int status = 0;
  if (id_ <= 0 || waitpid(id_, &status, 0) != id_) {
    throw std::runtime_error("cannot wait for the process");
  }
  id_ = -1;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          file_bytes(folder_ / "out"), file_bytes(folder_ / "err")};
}

bool has_mpi() { return PENSTOCK_HAS_MPI != 0; }

CommandLine on_ranks(int ranks, const CommandLine& command) {
  CommandLine line = {"env",
                      "OMPI_ALLOW_RUN_AS_ROOT=1",
                      "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
                      "OMPI_MCA_rmaps_base_oversubscribe=1",
                      "OMPI_MCA_mpi_yield_when_idle=1",
                      PENSTOCK_MPIEXEC,
                      "-n",
                      std::to_string(ranks)};
  line.insert(line.end(), command.begin(), command.end());
  return line;
}

CommandLine penstock_command(const CommandLine& arguments, int ranks) {
  CommandLine line = {PENSTOCK_PROGRAM};
  line.insert(line.end(), arguments.begin(), arguments.end());
  return ranks > 0 ? on_ranks(ranks, line) : line;
}

Finished run_penstock(const CommandLine& arguments, int ranks) {
  return Process(penstock_command(arguments, ranks)).wait();
}

}  // namespace penstock::test
