#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/solve_summary.hpp"
#include "cli/terminal.hpp"
#include "io/hdf5/result_file.hpp"
#include "io/json/schedule_json.hpp"
#include "study/store/study_file.hpp"

namespace penstock::cli {
namespace {

Exit run_extract(const Arguments& arguments, const parallel::Communicator& /*ranks*/) {
  check_outputs(arguments, {"STUDY"}, {"output", "schedule"});
  check_ending(arguments, "output", ".h5");
  check_ending(arguments, "schedule", ".json");
  const study::StudyReader reader(arguments.text("STUDY"));
  const io::hdf5::Group group = reader.find_by_name(arguments.text("NAME"));
  const io::hdf5::StoredResult stored = io::hdf5::read_result(group);
  if (arguments.has("output")) {
    study::save_as_file(group, arguments.text("output"));
  }
  if (arguments.has("schedule")) {
    io::write_schedule(arguments.text("schedule"), stored.problem, stored.result);
  }
  print_line(solve_summary(stored.problem, stored.result));
  return stored.result.schedule ? Exit::success : Exit::no_schedule;
}

}  // namespace

Command extract_command() {
  return {.name = "extract",
          .summary = "take one member or chain out of a study",
          .description =
              "Writes a member, or the stitched schedule of a rolling horizon, as solve would "
              "have, for check, report, export or convert to read.",
          .operands = {{"STUDY", "the output of sweep or merge"},
                       {"NAME", "a member's or a chain's name"}},
          .options = {{.name = "output",
                       .letter = 'o',
                       .takes = Takes::path,
                       .placeholder = "RESULT.h5",
                       .help = "write its case, schedule, prices and history as HDF5"},
                      {.name = "schedule",
                       .takes = Takes::path,
                       .placeholder = "OUT.json",
                       .help = "write its schedule as JSON"}},
          .examples = {"penstock extract study.h5 week/demand=1.05 -o result.h5",
                       "penstock extract year.h5 rts-gmlc/chain/168h --schedule year.json"},
          .run = run_extract};
}

}  // namespace penstock::cli
