#pragma once

// The check that every schedule passes before it is kept. It shares no logic with the solver.

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "penstock/case.hpp"
#include "penstock/schedule.hpp"

namespace penstock::model {

struct Accounts;

struct Audit {
  std::vector<std::string> faults;  ///< empty if the schedule keeps every rule
  double cost = 0;                  ///< with scenarios, the weighted mean
  double future_cost = 0;           ///< the part of `cost` that values the water left
  std::vector<double> scenario_costs{};
};

/// Audits any number of schedules of one case, and keeps the grid's factors between them. Many
/// threads may call it at once. Its answers do not depend on `threads`.
class Auditor {
 public:
  /// `problem` must be valid, in the user's own units, and outlive the auditor unchanged.
  explicit Auditor(const Case& problem, int threads = 1);
  explicit Auditor(Case&&, int threads = 1) = delete;
  Auditor(Auditor&&) noexcept;
  ~Auditor();

  /// `schedule` may be anything.
  Audit audit(const Schedule& schedule) const;

  /// One scenario alone, so that ranks can share the work. `common_on` is the commitment that all
  /// scenarios share; its rows for fast-start units are not read.
  Audit audit_scenario(int scenario, const Schedule& part,
                       const std::vector<std::vector<std::uint8_t>>& common_on) const;
  /// The audit of the whole, from that of each scenario in order.
  Audit combine(std::span<const Audit> scenarios) const;

  /// The accounts of a schedule of the right shape: with scenarios, of that of `scenario`.
  Accounts accounts(const Schedule& part, int scenario = 0) const;

 private:
  struct Setting;
  std::unique_ptr<const Setting> setting_;
};

/// `problem` must be valid; `schedule` may be anything.
Audit audit(const Case& problem, const Schedule& schedule);

}  // namespace penstock::model
