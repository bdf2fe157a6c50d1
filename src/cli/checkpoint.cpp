#include "cli/checkpoint.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "cli/case_input.hpp"
#include "cli/terminal.hpp"
#include "io/hdf5/result_file.hpp"
#include "methods/warm_start.hpp"
#include "penstock/error.hpp"

namespace penstock::cli {
namespace {

Result read_warm_start(const std::string& path, const Case& problem) {
  io::hdf5::StoredResult stored = io::hdf5::read_result_file(path);
  try {
    methods::check_warm_start(problem, stored.result);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path, error.what()));
  }
  return std::move(stored.result);
}

Result read_checkpoint(const std::string& path, const Case& problem) {
  io::hdf5::StoredResult stored = io::hdf5::read_result_file(path);
  stored.problem.name = problem.name;
  if (stored.problem != problem) {
    throw InputError(
        fmt::format("{}: this checkpoint is of another case, and is left as it is; name another "
                    "file, or start from this one with --warm-start",
                    path));
  }
  return std::move(stored.result);
}

}  // namespace

std::vector<Option> checkpoint_options() {
  return {{.name = "checkpoint",
           .takes = Takes::path,
           .placeholder = "STATE.h5",
           .help = "keep the result so far in this file; if it exists, go on from it"},
          {.name = "checkpoint-seconds",
           .takes = Takes::number,
           .placeholder = "SECONDS",
           .help = "the time between checkpoints",
           .fallback = fmt::format("{}", Options().checkpoint_seconds)},
          {.name = "warm-start",
           .takes = Takes::path,
           .placeholder = "RESULT.h5",
           .help = "start from the multipliers and commitment of a similar case's result"}};
}

bool prepare_checkpoints(const Arguments& arguments, const Case& problem, Options& options) {
  if (!arguments.has("checkpoint") && arguments.has("checkpoint-seconds")) {
    throw InputError("--checkpoint-seconds needs --checkpoint");
  }
  const std::string path = arguments.has("checkpoint") ? arguments.text("checkpoint") : "";
  const bool resumes = !path.empty() && std::filesystem::exists(path);
  if (resumes) {
    options.warm_start = read_checkpoint(path, problem);
    if (!arguments.has("quiet")) {
      log_note(fmt::format("going on from the checkpoint {}", path));
    }
  } else if (arguments.has("warm-start")) {
    options.warm_start = read_warm_start(arguments.text("warm-start"), problem);
  }
  if (path.empty()) {
    return false;
  }
  options.checkpoint_seconds = arguments.number("checkpoint-seconds");
  Options stored = options;
  stored.warm_start.reset();
  // A full disk must not end a solve whose outputs may go elsewhere.
  options.on_checkpoint = [path, stored, &problem](const Result& result) {
    try {
      io::hdf5::write_result_file(path, problem, stored, result);
    } catch (const SystemError& error) {
      log_note(fmt::format("no checkpoint was written: {}", error.what()));
    }
  };
  return resumes;
}

}  // namespace penstock::cli
