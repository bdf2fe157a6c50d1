#include "cli/stated_schedule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/hdf5/result_file.hpp"
#include "model/names.hpp"
#include "penstock/error.hpp"

namespace penstock::cli {

/// A result's schedule goes by way of JSON, whose reader matches units to a case's by name.
io::StatedSchedule read_any_schedule(const std::string& path, const Case& problem) {
  if (!io::hdf5::is_hdf5_file(path)) {
    return io::read_schedule(path, problem);
  }
  const io::hdf5::StoredResult stored = io::hdf5::read_result_file(path);
  if (!stored.result.schedule) {
    throw InputError(fmt::format("{}: there is no schedule to audit; its status is {}", path,
                                 model::name_of(stored.result.status)));
  }
  return io::schedule_from_json(io::schedule_to_json(stored.problem, stored.result), path, problem);
}

model::Audit audit_with_claims(const Case& problem, const io::StatedSchedule& stated) {
  model::Audit audit = model::audit(problem, stated.schedule);
  const double slack = 1e-6 * std::max(1.0, std::abs(audit.cost));
  if (stated.cost && !(std::abs(*stated.cost - audit.cost) <= slack)) {
    audit.faults.push_back(fmt::format("the stated cost {:.4f} differs from the true cost {:.4f}",
                                       *stated.cost, audit.cost));
  }
  if (stated.lower_bound && !(*stated.lower_bound <= audit.cost + slack)) {
    audit.faults.push_back(fmt::format("the stated lower bound {:.4f} is above the cost {:.4f}",
                                       *stated.lower_bound, audit.cost));
  }
  return audit;
}

}  // namespace penstock::cli
