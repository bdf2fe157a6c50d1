#include <fmt/format.h>

#include "cli/case_input.hpp"
#include "cli/checkpoint.hpp"
#include "cli/commands.hpp"
#include "cli/progress.hpp"
#include "cli/signals.hpp"
#include "cli/solve_options.hpp"
#include "cli/solve_summary.hpp"
#include "cli/terminal.hpp"
#include "io/hdf5/result_file.hpp"
#include "io/json/schedule_json.hpp"
#include "methods/solve.hpp"
#include "penstock/error.hpp"

namespace penstock::cli {
namespace {

void announce_solve(const Case& problem, const Options& options, int cores, int ranks) {
  log_line(fmt::format("{}: {}", problem.name, describe_case(problem)));
  if (options.threads > cores) {
    log_note(fmt::format(
        "{} threads will share {}; mpirun gives each rank more with --map-by slot:PE={}{}",
        options.threads, counted(cores, "core"), options.threads,
        ranks == 1 ? " or --bind-to none" : ""));
  }
}

/// Tries every output, so that one full disk does not lose a schedule that another could hold.
void write_solve_outputs(const Arguments& arguments, const Case& problem, const Options& options,
                         const Result& result) {
  std::string failures;
  const auto attempt = [&](const char* option, const auto& write) {
    try {
      if (arguments.has(option)) {
        write(arguments.text(option));
      }
    } catch (const SystemError& error) {
      failures += fmt::format("{}\n", error.what());
    }
  };
  attempt("output", [&](const std::string& path) {
    io::hdf5::write_result_file(path, problem, options, result);
  });
  attempt("schedule", [&](const std::string& path) { io::write_schedule(path, problem, result); });
  if (!failures.empty()) {
    throw SystemError(failures);
  }
}

Exit run_solve(const Arguments& arguments, const parallel::Communicator& ranks) {
  const bool quiet = arguments.has("quiet");
  Options options = read_solve_options(arguments);
  const int cores = ranks.cores_per_rank();
  Case problem;
  bool resumes = false;
  ranks.together([&] {
    if (ranks.is_root()) {
      check_outputs(arguments, {"CASE", "warm-start"}, {"output", "schedule", "checkpoint"});
      check_ending(arguments, "checkpoint", ".h5");
      check_ending(arguments, "output", ".h5");
      check_ending(arguments, "schedule", ".json");
      problem = load_case(arguments, "CASE");
      resumes = prepare_checkpoints(arguments, problem, options);
    }
  });
  catch_stop_signals();
  options.should_stop = stop_requested;
  if (ranks.is_root() && !quiet) {
    announce_solve(problem, options, cores, ranks.size());
    options.on_progress = ProgressTable();
  }
  const Result result = solve(problem, options, ranks, resumes);
  if (!ranks.is_root()) {
    return Exit::success;
  }
  if (!quiet) {
    print_line(solve_summary(problem, result));
  }
  if (arguments.has("verbose") && !result.workers.empty()) {
    print_line(workers_summary(result));
  }
  write_solve_outputs(arguments, problem, options, result);
  if (!result.schedule) {
    log_error(fmt::format("{}: {}\n{}", arguments.text("CASE"),
                          result.status == Status::infeasible
                              ? "the case is proven infeasible"
                              : "no schedule was found, though one may exist",
                          result.message));
    return Exit::no_schedule;
  }
  return Exit::success;
}

}  // namespace

Command solve_command() {
  std::vector<Option> options =
      with_solve_options({{.name = "output",
                           .letter = 'o',
                           .takes = Takes::path,
                           .placeholder = "RESULT.h5",
                           .help = "write case, schedule, prices and history as HDF5"},
                          {.name = "schedule",
                           .takes = Takes::path,
                           .placeholder = "OUT.json",
                           .help = "write the schedule as JSON"}});
  options = with_case_options(std::move(options));
  std::ranges::move(checkpoint_options(), std::back_inserter(options));
  options.push_back({.name = "quiet", .letter = 'q', .help = "print no progress and no summary"});
  options.push_back({.name = "verbose", .help = "also print the work and gain of each worker"});
  return {.name = "solve",
          .summary = "find a schedule and prove its gap",
          .description =
              "Finds a schedule that passes the audit, and a proven lower bound on the cost of any "
              "schedule. Unless a time limit cuts it short, both are the same on any number of "
              "ranks and threads. Ctrl-C and SIGTERM end the search and keep the best schedule.",
          .operands = {{"CASE", "a case in any format, or a result to solve again"}},
          .options = options,
          .examples = {"penstock solve week.json -o result.h5",
                       "mpirun -n 2 penstock solve week.json --schedule schedule.json",
                       "penstock solve week.json --gap 0.0001 --time-limit 60"},
          .collective = true,
          .run = run_solve};
}

}  // namespace penstock::cli
