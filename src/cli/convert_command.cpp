#include <fmt/format.h>

#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "io/case_file.hpp"

namespace penstock::cli {
namespace {

Exit run_convert(const Arguments& arguments, const parallel::Communicator& /*ranks*/) {
  check_outputs(arguments, {"IN"}, {"OUT"});
  const Case problem = load_case(arguments, "IN");
  io::write_case(arguments.text("OUT"), problem);
  print_line(fmt::format("{}: {}", arguments.text("OUT"), describe_case(problem)));
  return Exit::success;
}

}  // namespace

Command convert_command() {
  return {.name = "convert",
          .summary = "write a case as JSON or HDF5",
          .description =
              "Reads a case in any format that Penstock knows, and writes it without loss in the "
              "format that the new name's extension asks for.",
          .operands = {{"IN", "a case, or a result whose case is wanted"},
                       {"OUT", "the file to write: .json, .json.gz or .h5"}},
          .options = with_case_options({}),
          .examples = {"penstock convert week.json week.h5",
                       "penstock convert result.h5 its-case.json"},
          .run = run_convert};
}

}  // namespace penstock::cli
