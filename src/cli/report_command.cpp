#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/stored_input.hpp"
#include "io/text/text.hpp"
#include "penstock/error.hpp"
#include "report/pages.hpp"

namespace penstock::cli {
namespace {

std::string page_of(const std::filesystem::path& input, const Arguments& arguments) {
  const std::string stem = io::file_stem(input);
  const StoredKind kind = stored_kind(input);
  if (arguments.has("against") && (kind == StoredKind::scaling || kind == StoredKind::study)) {
    throw InputError(input.string() +
                     ": --against compares the results of two solves, not studies");
  }
  if (kind == StoredKind::scaling) {
    return report::scaling_page(study::read_scaling_table(input));
  }
  if (kind == StoredKind::study) {
    return report::study_page(study::read_summary(input), stem);
  }
  const io::hdf5::StoredResult stored = load_result(input);
  std::optional<report::Comparison> against;
  if (arguments.has("against")) {
    const std::filesystem::path other = arguments.text("against");
    against = {other.filename().string(), load_result(other)};
  }
  return report::solve_page(stored, stored.problem.name.empty() ? stem : stored.problem.name,
                            against ? &*against : nullptr, hm3_in_water_unit(arguments));
}

Exit run_report(const Arguments& arguments, const parallel::Communicator&) {
  check_outputs(arguments, {"RESULT", "against"}, {"output"});
  check_ending(arguments, "output", ".html");
  io::write_text(arguments.text("output"), page_of(arguments.text("RESULT"), arguments));
  return Exit::success;
}

}  // namespace

Command report_command() {
  return {.name = "report",
          .summary = "show a result, a study or a scaling study as a web page",
          .description = "Writes one HTML page with charts and tables. It needs no network.",
          .operands = {{.name = "RESULT", .help = "an HDF5 file from solve, sweep or scale"}},
          .options = {{.name = "output",
                       .letter = 'o',
                       .takes = Takes::path,
                       .placeholder = "REPORT.html",
                       .help = "the page to write",
                       .required = true},
                      {.name = "against",
                       .takes = Takes::path,
                       .placeholder = "OTHER.h5",
                       .help = "also show where the commitment differs from that of this result"},
                      hm3_option()},
          .examples = {"penstock report result.h5 -o report.html",
                       "penstock report study.h5 -o study.html"},
          .run = run_report};
}

}  // namespace penstock::cli
