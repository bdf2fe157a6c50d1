#include <fmt/format.h>

#include "audit/audit.hpp"
#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/stored_input.hpp"
#include "exports/milp_text.hpp"
#include "exports/tables.hpp"
#include "io/json/schedule_json.hpp"
#include "io/text/atomic_file.hpp"
#include "io/text/text.hpp"
#include "milp/formulation.hpp"
#include "penstock/error.hpp"
#include "study/run/kept_part.hpp"
#include "study/store/study_file.hpp"

namespace penstock::cli {
namespace {

void refuse_flag(const Arguments& arguments, const std::string& flag, const std::string& needs) {
  if (arguments.has(flag)) {
    throw InputError(fmt::format("--{} needs an output that ends in {}", flag, needs));
  }
}

void add_members(const std::filesystem::path& input, exports::TableWriter& table) {
  const study::StudyReader reader(input);
  const study::StudyContents contents = reader.contents();
  for (std::size_t row = 0; row < contents.summary.members.size(); ++row) {
    const study::MemberRow& member = contents.summary.members[row];
    if (const auto group = reader.find(study::Record::member, contents.member_numbers[row])) {
      table.add(member.kept_hours && !table.is_about_the_solve()
                    ? study::read_kept_part(*group, *member.kept_hours)
                    : io::hdf5::read_result(*group),
                member.name);
    }
  }
}

void export_table(const std::filesystem::path& input, const Arguments& arguments) {
  refuse_flag(arguments, "start", ".mps or .lp");
  refuse_flag(arguments, "schedule", ".mps or .lp");
  const bool is_study = stored_kind(input) == StoredKind::study;
  const io::hdf5::StoredResult stored = is_study ? io::hdf5::StoredResult() : load_result(input);
  io::AtomicFile file(arguments.text("output"));
  exports::TableWriter table(
      arguments.text("table"), is_study, [&](std::string_view piece) { file.write(piece); },
      hm3_in_water_unit(arguments).value_or(1));
  if (is_study) {
    add_members(input, table);
  } else {
    table.add(stored);
  }
  file.commit();
}

struct CaseWithStart {
  Case problem;
  std::optional<Schedule> start;
};

CaseWithStart read_case_and_start(const std::filesystem::path& input, const Arguments& arguments) {
  CaseWithStart read;
  if (stored_kind(input) == StoredKind::other) {
    read.problem = load_case(arguments, "INPUT");
  } else {
    io::hdf5::StoredResult stored = load_result(input);
    read = {std::move(stored.problem), std::move(stored.result.schedule)};
  }
  if (!arguments.has("start")) {
    return {std::move(read.problem), std::nullopt};
  }
  std::string source = input.string();
  if (arguments.has("schedule")) {
    source = arguments.text("schedule");
    read.start = io::read_schedule(source, read.problem).schedule;
  }
  if (!read.start) {
    throw InputError(source + ": holds no schedule to start from; give a result or --schedule");
  }
  if (const model::Audit audit = model::audit(read.problem, *read.start); !audit.faults.empty()) {
    throw InputError(source + ": the schedule breaks a rule: " + audit.faults.front());
  }
  return read;
}

void export_milp(const std::filesystem::path& input, const Arguments& arguments, bool as_mps) {
  refuse_flag(arguments, "table", ".csv");
  refuse_flag(arguments, "hm3", ".csv");
  const bool with_start = arguments.has("start");
  const std::string start_form = with_start ? io::file_extension(arguments.text("start")) : "";
  if (with_start && start_form != ".sol" && start_form != ".mst") {
    throw InputError("--start must end in .sol, for HiGHS, or in .mst, for Gurobi");
  }
  if (arguments.has("schedule") && !with_start) {
    throw InputError("--schedule needs --start, the file to write it to");
  }
  const auto [problem, start] = read_case_and_start(input, arguments);
  const milp::Formulation formulation(problem, start ? &*start : nullptr);
  const milp::Model& model = formulation.model();
  io::write_text(arguments.text("output"),
                 as_mps ? exports::mps_text(model) : exports::lp_text(model));
  if (with_start) {
    io::write_text(arguments.text("start"), start_form == ".sol"
                                                ? exports::highs_start_text(model)
                                                : exports::gurobi_start_text(model));
  }
}

Exit run_export(const Arguments& arguments, const parallel::Communicator&) {
  const std::filesystem::path output = arguments.text("output");
  const std::string form = io::file_extension(output);
  const bool is_milp = form == ".mps" || form == ".lp";
  const bool gzipped = output.extension().string().size() != form.size();
  const bool is_table = form == ".csv" && !gzipped;
  if (!is_milp && !is_table) {
    throw InputError(output.string() +
                     ": the output must end in .csv, .mps, .lp, .mps.gz or .lp.gz");
  }
  check_outputs(arguments, {"INPUT", "schedule"}, {"output", "start"});
  const std::filesystem::path input = arguments.text("INPUT");
  if (is_milp) {
    export_milp(input, arguments, form == ".mps");
  } else {
    export_table(input, arguments);
  }
  return Exit::success;
}

}  // namespace

Command export_command() {
  return {
      .name = "export",
      .summary = "write a result as CSV, or a case as a MILP",
      .description =
          "The output's extension picks the form. A .csv file gets one tidy table of a result, or "
          "of all the members of a study. An .mps or .lp file gets the case as a mixed-integer "
          "program with the same optimum, for solvers such as HiGHS and Gurobi.",
      .operands = {{.name = "INPUT", .help = "a result or a study; for a MILP, also a case"}},
      .options = with_case_options(
          {{.name = "output",
            .letter = 'o',
            .takes = Takes::path,
            .placeholder = "FILE",
            .help = "the .csv, .mps or .lp file to write",
            .required = true},
           {.name = "table",
            .takes = Takes::text,
            .placeholder = "TABLE",
            .help = "the table to write as CSV",
            .fallback = "schedule",
            .choices = exports::table_names()},
           hm3_option(),
           {.name = "start",
            .takes = Takes::path,
            .placeholder = "FILE",
            .help = "with a MILP, write the schedule as its starting solution: .sol for "
                    "HiGHS, .mst for Gurobi"},
           {.name = "schedule",
            .takes = Takes::path,
            .placeholder = "SCHEDULE.json",
            .help = "take the starting solution from this schedule, not from INPUT"}}),
      .examples = {"penstock export result.h5 --table prices -o prices.csv",
                   "penstock export result.h5 -o week.mps --start week.sol",
                   "penstock export week.json -o week.lp"},
      .run = run_export};
}

}  // namespace penstock::cli
