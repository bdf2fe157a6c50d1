#pragma once

// How many threads a process can run without taking another's core.

#include <filesystem>
#include <limits>
#include <optional>
#include <vector>

namespace penstock::parallel {

/// Limits on CPUs that an affinity mask does not show.
struct CpuAllowance {
  double per_machine = std::numeric_limits<double>::infinity();  ///< shared by the job's ranks
  double per_rank = std::numeric_limits<double>::infinity();
};

/// From the control group's quota, Slurm's CPU counts and OMP_NUM_THREADS.
CpuAllowance cpu_allowance();

/// The tightest CPU quota on this process's control group and its ancestors, or infinity.
/// `root` is the folder that holds proc/ and sys/.
double cgroup_cpu_quota(const std::filesystem::path& root);

/// The numbers of the CPUs that this process may use, rising. There is at least one.
std::vector<int> allowed_cpus();

/// `sharers` has, for each CPU that this rank may use, the count of ranks that may use it.
/// The answer is at least 1.
int cores_for_rank(const std::vector<int>& sharers, int ranks_on_machine,
                   const CpuAllowance& allowance);

/// The positive number at the start of an environment variable.
std::optional<int> environment_count(const char* name);

}  // namespace penstock::parallel
