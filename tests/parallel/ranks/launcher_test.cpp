#include "parallel/launcher.hpp"

#include <doctest/doctest.h>

#include <cstdlib>
#include <map>

#include "support/process.hpp"

namespace penstock::parallel {
namespace {

/// "connect", "speak" and the proof, as far as each holds.
std::string verdict_on(const std::map<std::string, std::string>& environment) {
  for (const auto& [name, value] : environment) {
    setenv(name.c_str(), value.c_str(), 1);
  }
  const Launcher launcher = find_launcher();
  for (const auto& [name, value] : environment) {
    unsetenv(name.c_str());
  }
  const bool speaks = launcher.speaks && !launcher.proof_of_others.empty();
  return (launcher.may_connect ? "connect " : "") + std::string(speaks ? "speak " : "") +
         launcher.proof_of_others;
}

TEST_CASE("each launcher's count of processes is found") {
  CHECK(verdict_on({}).empty());
  CHECK(verdict_on({{"PMI_RANK", "0"}, {"PMI_SIZE", "1"}}).empty());
  CHECK(verdict_on({{"PMI_RANK", "0"}, {"PMI_SIZE", "4"}}) == "connect speak PMI_SIZE=4");
  CHECK(verdict_on({{"PMI_RANK", "3"}, {"PMI_SIZE", "4"}}) == "connect PMI_SIZE=4");
  CHECK(verdict_on({{"PMI_SIZE", "4"}, {"PENSTOCK_ALONE", "1"}}).empty());
  CHECK(verdict_on({{"PMI_ID", "0"}, {"MPI_LOCALNRANKS", "2"}, {"SLURM_STEP_NUM_TASKS", "1"}}) ==
        "connect speak MPI_LOCALNRANKS=2");
  CHECK(verdict_on({{"PALS_RANKID", "0"}}) == "connect ");
  CHECK(verdict_on({{"PALS_RANKID", "1"}}) == "connect speak PALS_RANKID=1");
  CHECK(verdict_on({{"PALS_RANKID", "2"}}) == "connect PALS_RANKID=2");
  CHECK(verdict_on({{"PMIX_RANK", "0"}, {"SLURM_STEP_NUM_TASKS", "1"}}).empty());
  CHECK(verdict_on({{"SLURM_PROCID", "1"}, {"SLURM_STEP_NUM_TASKS", "2"}}) ==
        "SLURM_STEP_NUM_TASKS=2");
  CHECK(verdict_on({{"SLURM_PTY_PORT", "1"}, {"SLURM_STEP_NUM_TASKS", "2"}}).empty());
  CHECK(verdict_on({{"OMPI_COMM_WORLD_SIZE", "1"}, {"SLURM_STEP_NUM_TASKS", "2"}}).empty());
}

TEST_CASE("under the launcher of another MPI, the program stops and says why") {
  const test::TempFolder folder;
  const std::string output = folder.path() / "case.json";
  test::CommandLine line{"env", "PALS_RANKID=1", "OMPI_MCA_ess_singleton_isolated=1"};
  for (const std::string& word : test::penstock_command({"generate", "-o", output})) {
    line.push_back(word);
  }
  const test::Finished run = test::Process(line).wait();
  CHECK(run.exit_code == 2);
  const char* why = test::has_mpi() ? "the launcher belongs to another MPI" : "built without MPI";
  CHECK(run.err.find(why) != std::string::npos);
  CHECK_FALSE(std::filesystem::exists(output));
}

}  // namespace
}  // namespace penstock::parallel
