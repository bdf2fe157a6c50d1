#include "parallel/cores.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <cstdlib>

#include "support/files.hpp"

namespace penstock::parallel {
namespace {

TEST_CASE("ranks divide the cores that they share") {
  CHECK(cores_for_rank({1, 1}, 1, {}) == 2);
  CHECK(cores_for_rank({2, 2}, 2, {}) == 1);
  CHECK(cores_for_rank({3, 3}, 3, {}) == 1);
  CHECK(cores_for_rank({1, 1, 1, 1}, 8, {}) == 4);
  CHECK(cores_for_rank(std::vector<int>(48, 6), 6, {}) == 8);
  CHECK(cores_for_rank(std::vector<int>(8, 3), 3, {}) == 2);
}

TEST_CASE("allowances lower the count and never raise it") {
  CHECK(cores_for_rank(std::vector<int>(64, 2), 2, {.per_machine = 5.5}) == 2);
  CHECK(cores_for_rank(std::vector<int>(64, 2), 2, {.per_rank = 4}) == 4);
  CHECK(cores_for_rank({1, 1}, 1, {.per_machine = 0.5}) == 1);
  CHECK(cores_for_rank({1, 1}, 1, {.per_machine = 16, .per_rank = 16}) == 2);
}

TEST_CASE("Slurm's and OpenMP's counts are allowances") {
  unsetenv("OMP_THREAD_LIMIT");
  setenv("SLURM_CPUS_ON_NODE", "1", 1);
  setenv("SLURM_CPUS_PER_TASK", "6", 1);
  setenv("OMP_NUM_THREADS", "4,2", 1);
  CHECK(cpu_allowance().per_machine <= 1);
  CHECK(cpu_allowance().per_rank == 4);
  setenv("OMP_NUM_THREADS", "many", 1);
  CHECK(cpu_allowance().per_rank == 6);
  for (const char* name : {"SLURM_CPUS_ON_NODE", "SLURM_CPUS_PER_TASK", "OMP_NUM_THREADS"}) {
    unsetenv(name);
  }
}

TEST_CASE("the quota is the tightest among a control group and its ancestors") {
  const test::TempFolder root;
  CHECK(std::isinf(cgroup_cpu_quota(root.path())));
  SUBCASE("version 2") {
    root.write("proc/self/cgroup", "0::/job/step\n");
    root.write("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
    CHECK(std::isinf(cgroup_cpu_quota(root.path())));
    root.write("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
    CHECK(cgroup_cpu_quota(root.path()) == 2.5);
  }
  SUBCASE("version 1, in a container that sees only its own group") {
    root.write("proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/abc\n");
    root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "150000\n");
    root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "50000\n");
    CHECK(cgroup_cpu_quota(root.path()) == 3);
  }
}

}  // namespace
}  // namespace penstock::parallel
