#include <fmt/format.h>

#include "audit/audit.hpp"
#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/solve_summary.hpp"
#include "cli/stated_schedule.hpp"
#include "cli/terminal.hpp"
#include "io/hdf5/result_file.hpp"
#include "io/json/schedule_json.hpp"
#include "model/diagnosis/diagnose.hpp"
#include "model/names.hpp"
#include "penstock/error.hpp"

namespace penstock::cli {
namespace {

bool is_result_file(const std::string& path) {
  return io::hdf5::is_hdf5_file(path) &&
         io::hdf5::format_of(io::hdf5::File::open(path).root()) == io::hdf5::result_format;
}

void audit_schedule_file(const std::string& path, const Case& problem) {
  io::StatedSchedule stated = read_any_schedule(path, problem);
  const model::Audit audit = audit_with_claims(problem, stated);
  if (!audit.faults.empty()) {
    throw InputError(
        fmt::format("{}: the schedule fails the audit\n{}", path, listed(audit.faults)));
  }
  print_line(fmt::format("{}: the schedule keeps every rule and costs {}", path,
                         with_separators(audit.cost)));
  if (const std::string details = schedule_summary(problem, std::move(stated.schedule), audit);
      !details.empty()) {
    print_line(details);
  }
}

Exit run_check(const Arguments& arguments, const parallel::Communicator& /*ranks*/) {
  const std::string& path = arguments.text("CASE");
  const Case problem = load_case(arguments, "CASE");
  print_line(fmt::format("{}: a valid case of {}", path, describe_case(problem)));
  if (arguments.has("SCHEDULE")) {
    audit_schedule_file(arguments.text("SCHEDULE"), problem);
  } else if (const auto causes = model::evident_infeasibilities(problem); !causes.empty()) {
    log_error(fmt::format("{}: the case is infeasible\n{}", path, listed(causes)));
    return Exit::no_schedule;
  } else if (is_result_file(path) && io::hdf5::File::open(path).root().has_attribute("cost")) {
    audit_schedule_file(path, problem);
  }
  return Exit::success;
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .summary = "validate a case, and audit a schedule",
          .description =
              "Validates a case, and names whatever makes it infeasible at first sight. Given a "
              "schedule, checks it against every rule and recomputes its cost, part by part. A "
              "result file "
              "alone is checked against the case within it. A fault in either exits 2.",
          .operands = {{"CASE", "a case or a result file"},
                       {"SCHEDULE", "a schedule in JSON, or a result file", Count::optional}},
          .options = with_case_options({}),
          .examples = {"penstock check week.json", "penstock check week.json schedule.json",
                       "penstock check result.h5"},
          .run = run_check};
}

}  // namespace penstock::cli
