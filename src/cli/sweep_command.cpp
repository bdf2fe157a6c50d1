#include <fmt/format.h>

#include <cmath>

#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/signals.hpp"
#include "cli/solve_options.hpp"
#include "cli/study_output.hpp"
#include "cli/terminal.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "penstock/error.hpp"
#include "study/run/collectives.hpp"
#include "study/run/sweep.hpp"
#include "study/store/summary_table.hpp"

namespace penstock::cli {
namespace {

study::Shard parse_shard(const std::string& text) {
  const auto slash = text.find('/');
  const double number = io::parse_number(text.substr(0, slash)).value_or(0);
  const double count = io::parse_number(text.substr(slash + 1)).value_or(0);
  if (slash == std::string::npos || number < 1 || number > count || count > study::most_shards ||
      number != std::floor(number) || count != std::floor(count)) {
    throw InputError(fmt::format("--shard must be K/N with 1 <= K <= N <= {}, not \"{}\"",
                                 study::most_shards, text));
  }
  return {static_cast<int>(number), static_cast<int>(count)};
}

Exit list_sweep(const Arguments& arguments, const study::Summary& summary) {
  bool all_readable = true;
  for (const study::MemberRow& row : summary.members) {
    print_line(row.name);
    if (!row.reason.empty() && row.scenario.empty()) {
      log_error(row.reason);
    }
    all_readable = all_readable && row.reason.empty();
  }
  log_line(counted(summary.members.size(), "member"));
  if (arguments.has("summary")) {
    study::write_summary_csv(arguments.text("summary"), summary);
  }
  return all_readable ? Exit::success : Exit::bad_input;
}

Exit run_sweep_command(const Arguments& arguments, const parallel::Communicator& ranks) {
  study::Sweep sweep = read_sweep(arguments);
  study::on_root(ranks, [&] {
    check_outputs(arguments, {"CASE", "plan", "output"}, {"summary"});
    check_ending(arguments, "output", ".h5");
    check_ending(arguments, "summary", ".csv");
  });
  if (arguments.has("dry-run")) {
    const study::Summary summary = study::list_members(sweep, ranks);
    return ranks.is_root() ? list_sweep(arguments, summary) : Exit::success;
  }
  if (!arguments.has("output")) {
    throw InputError("sweep needs -o STUDY.h5, or --dry-run");
  }
  sweep.output = arguments.text("output");
  sweep.options.should_stop = stop_requested;
  if (!arguments.has("quiet")) {
    sweep.on_member = [](const study::MemberRow& row, int number, std::size_t count) {
      log_line(fmt::format("[{}/{}] {}", number, count, describe_member(row)));
    };
  }
  catch_stop_signals();
  const study::Summary summary = study::run_sweep(sweep, ranks);
  return ranks.is_root() ? conclude_study(arguments, summary) : Exit::success;
}

std::vector<Option> sweep_options() {
  std::vector<Option> options = study_output_options();
  options.insert(
      options.end(),
      {{.name = "plan",
        .takes = Takes::path,
        .placeholder = "PLAN.toml",
        .help = "cases, windows, scenarios and sensitivities to cross"},
       {.name = "dry-run", .help = "check the plan and list its members, without solving"},
       {.name = "resume", .help = "keep the members of an earlier run, and solve the rest"},
       {.name = "shard",
        .takes = Takes::text,
        .placeholder = "K/N",
        .help = "run only the Kth of N shares of the members, for penstock merge to join",
        .fallback = "1/1"},
       {.name = "ranks-per-case",
        .takes = Takes::integer,
        .placeholder = "N",
        .help = "ranks that solve each member; 0 takes one, or more if ranks outnumber members",
        .fallback = "0",
        .maximum = 1e6},
       {.name = "history-every",
        .takes = Takes::integer,
        .placeholder = "N",
        .help = "store every Nth iteration's multipliers and the last; 0 stores none",
        .fallback = "1",
        .maximum = 1e9}});
  options = with_solve_options(std::move(options));
  options = with_case_options(std::move(options));
  options.push_back({.name = "quiet", .letter = 'q', .help = "print only notes and failures"});
  return options;
}

}  // namespace

study::Sweep read_sweep(const Arguments& arguments) {
  study::Sweep sweep;
  for (const std::string& path : arguments.texts("CASE")) {
    if (io::file_extension(path) == ".toml") {
      throw InputError(path + ": a plan is no case; put --plan before it");
    }
    sweep.cases.emplace_back(path);
  }
  if (arguments.has("plan")) {
    sweep.plan = arguments.text("plan");
  }
  sweep.reading = read_options(arguments);
  sweep.options = read_solve_options(arguments);
  sweep.history_stride = static_cast<std::size_t>(arguments.integer("history-every"));
  sweep.shard = parse_shard(arguments.text("shard"));
  sweep.ranks_per_case = static_cast<int>(arguments.integer("ranks-per-case"));
  sweep.resume = arguments.has("resume");
  sweep.on_input = [&arguments](const std::filesystem::path& input) {
    for (const std::string& summary : arguments.texts("summary")) {
      require_distinct(summary, input);
    }
  };
  return sweep;
}

Command sweep_command() {
  return {
      .name = "sweep",
      .summary = "solve many cases, windows and sensitivities into one study",
      .description =
          "Hands the members of a study to the ranks on demand. A member without a schedule "
          "gets its status and reason, and the others go on. Finished members outlast a kill "
          "or a full disk, and --resume does the rest. The time limit applies to each member.",
      .operands = {{"CASE", "cases or an RTS-GMLC folder, beside those of the plan", Count::any}},
      .options = sweep_options(),
      .examples = {"mpirun -n 2 penstock sweep weeks/*.json -o study.h5 --summary study.csv",
                   "penstock sweep --plan sensitivity.toml --dry-run",
                   "penstock sweep RTS-GMLC --plan year.toml --shard 1/4 -o 1.h5 --resume"},
      .collective = true,
      .run = run_sweep_command};
}

}  // namespace penstock::cli
