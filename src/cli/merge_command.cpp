#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/study_output.hpp"
#include "study/store/merge.hpp"

namespace penstock::cli {
namespace {

Exit run_merge(const Arguments& arguments, const parallel::Communicator& /*ranks*/) {
  check_outputs(arguments, {"SHARD"}, {"output", "summary"});
  check_ending(arguments, "output", ".h5");
  check_ending(arguments, "summary", ".csv");
  const std::vector<std::string> shards = arguments.texts("SHARD");
  return conclude_study(
      arguments, study::merge_shards({shards.begin(), shards.end()}, arguments.text("output"),
                                     arguments.has("replace")));
}

}  // namespace

Command merge_command() {
  std::vector<Option> options = study_output_options();
  options.front().required = true;
  options.push_back({.name = "replace", .help = "replace an earlier study of the same sweep"});
  return {
      .name = "merge",
      .summary = "join the shards of a sweep into one study",
      .description =
          "Writes the study that the sweep would have written without --shard. If a shard is "
          "missing, unfinished, doubled or from another sweep, it names it and writes nothing.",
      .operands = {{"SHARD", "the outputs of sweep --shard, in any order", Count::at_least_one}},
      .options = options,
      .examples = {"penstock merge shard-*.h5 -o study.h5 --summary study.csv"},
      .run = run_merge};
}

}  // namespace penstock::cli
