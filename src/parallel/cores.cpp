#include "parallel/cores.hpp"

#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <fstream>
#include <string>

namespace penstock::parallel {
namespace {

/// Version 2 keeps quota and period in one file, version 1 in two. "max" or -1 means no quota.
double quota_of_group(const std::filesystem::path& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder / "cpu.max") >> quota >> period)) {
    std::ifstream(folder / "cpu.cfs_quota_us") >> quota;
    std::ifstream(folder / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : std::numeric_limits<double>::infinity();
}

/// Once OpenMP has pinned the main thread, only its places tell what the process was given.
std::vector<int> cpus_of_openmp_places() {
  std::vector<int> cpus;
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> own(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, own.data());
    cpus.insert(cpus.end(), own.begin(), own.end());
  }
  std::sort(cpus.begin(), cpus.end());
  cpus.erase(std::unique(cpus.begin(), cpus.end()), cpus.end());
  return cpus;
}

std::vector<int> cpus_of_affinity_mask() {
  constexpr int most_cpus = 8 * CPU_SETSIZE;
  std::vector<cpu_set_t> mask(most_cpus / CPU_SETSIZE);
  const std::size_t bytes = mask.size() * sizeof(cpu_set_t);
  std::vector<int> cpus;
  if (sched_getaffinity(0, bytes, mask.data()) == 0) {
    for (int cpu = 0; cpu < most_cpus; ++cpu) {
      if (CPU_ISSET_S(cpu, bytes, mask.data())) {
        cpus.push_back(cpu);
      }
    }
  }
  return cpus;
}

}  // namespace

std::optional<int> environment_count(const char* name) {
  const char* text = std::getenv(name);
  const long count = text != nullptr ? std::strtol(text, nullptr, 10) : 0;
  return count > 0 && count <= INT_MAX ? std::optional(static_cast<int>(count)) : std::nullopt;
}

double cgroup_cpu_quota(const std::filesystem::path& root) {
  double quota = std::numeric_limits<double>::infinity();
  std::ifstream memberships(root / "proc/self/cgroup");
  std::string id;
  std::string controllers;
  std::string group;
  while (std::getline(memberships, id, ':') && std::getline(memberships, controllers, ':') &&
         std::getline(memberships, group)) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) {
      continue;
    }
    std::filesystem::path folder = root / "sys/fs/cgroup" / controllers;
    quota = std::min(quota, quota_of_group(folder));
    for (const auto& name : std::filesystem::path(group).relative_path()) {
      folder /= name;
      quota = std::min(quota, quota_of_group(folder));
    }
  }
  return quota;
}

CpuAllowance cpu_allowance() {
  const auto limit = [](const char* name) -> double {
    return environment_count(name).value_or(INT_MAX);
  };
  return {.per_machine = std::min(cgroup_cpu_quota("/"), limit("SLURM_CPUS_ON_NODE")),
          .per_rank = std::min(
              {limit("SLURM_CPUS_PER_TASK"), limit("OMP_NUM_THREADS"), limit("OMP_THREAD_LIMIT")})};
}

std::vector<int> allowed_cpus() {
  std::vector<int> cpus = cpus_of_openmp_places();
  if (cpus.empty()) {
    cpus = cpus_of_affinity_mask();
  }
  return cpus.empty() ? std::vector{0} : cpus;
}

int cores_for_rank(const std::vector<int>& sharers, int ranks_on_machine,
                   const CpuAllowance& allowance) {
  double share = 0;
  for (const int ranks : sharers) {
    share += 1.0 / ranks;
  }
  share = std::min({share, allowance.per_machine / ranks_on_machine, allowance.per_rank});
  constexpr double rounding = 1e-6;
  return std::max(1, static_cast<int>(share + rounding));
}

}  // namespace penstock::parallel
