#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <sstream>

#include "cli/case_input.hpp"
#include "cli/commands.hpp"
#include "cli/signals.hpp"
#include "cli/solve_options.hpp"
#include "cli/terminal.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "model/names.hpp"
#include "penstock/error.hpp"
#include "report/pages.hpp"
#include "study/run/collectives.hpp"
#include "study/scaling/scaling.hpp"

namespace penstock::cli {
namespace {

std::vector<std::string> comma_separated(const std::string& text) {
  std::vector<std::string> words;
  std::istringstream stream(text + ",");
  for (std::string word; std::getline(stream, word, ',');) {
    words.emplace_back(io::trim(word));
  }
  return words;
}

std::vector<int> read_counts(const Arguments& arguments, const std::string& option) {
  std::vector<int> counts;
  for (const std::string& list : arguments.texts(option)) {
    for (const std::string& word : comma_separated(list)) {
      const double count = io::parse_number(word).value_or(0);
      if (count < 1 || count > 1e6 || count != std::floor(count)) {
        throw InputError(fmt::format("--{} takes counts such as 1,2,4, not \"{}\"", option, list));
      }
      counts.push_back(static_cast<int>(count));
    }
  }
  return counts;
}

void print_scaling_row(const study::ScalingTable& table) {
  if (table.rows.size() == 1) {
    print_line(
        "ranks threads partition  seconds speed-up efficiency imbalance subproblems "
        "communication multipliers recovery");
  }
  const study::ScalingRow& row = table.rows.back();
  const Timing& time = row.timing;
  print_line(fmt::format(
      "{:5} {:7} {:9} {:8.3f} {:8.2f} {:9.0f}% {:9.2f} {:11.3f} {:13.3f} {:11.3f} {:8.3f}",
      time.ranks, time.threads, row.partition, time.total_seconds, row.speed_up,
      100 * row.efficiency, time.load_imbalance, time.subproblem_seconds,
      time.communication_seconds, time.multiplier_seconds, time.recovery_seconds));
}

void print_rank_counts(const study::ScalingTable& table) {
  using parallel::RankCounts;
  constexpr double megabyte = 1e6;
  print_line(
      "\nCounted in processor seconds and MB, for root and the largest of the other ranks:\n"
      "ranks threads partition critical path root's work other's work root's memory other's memory "
      "root's traffic collectives");
  for (const auto& [partition, threads, cost, counts] : table.counts) {
    const RankCounts& root = counts.ranks.front();
    RankCounts other;
    for (const RankCounts& rank : std::span(counts.ranks).subspan(1)) {
      other.work_seconds = std::max(other.work_seconds, rank.work_seconds);
      other.peak_memory_bytes = std::max(other.peak_memory_bytes, rank.peak_memory_bytes);
    }
    const auto of_other = [&](double value, int decimals) {
      return counts.ranks.size() > 1 ? fmt::format("{:.{}f}", value, decimals) : "-";
    };
    print_line(fmt::format(
        "{:5} {:7} {:9} {:>13} {:11.3f} {:>12} {:13.1f} {:>14} {:14.2f} {:11}", counts.ranks.size(),
        threads, partition,
        threads == 1 ? fmt::format("{:.3f}", counts.critical_path_seconds) : "-", root.work_seconds,
        of_other(other.work_seconds, 3), static_cast<double>(root.peak_memory_bytes) / megabyte,
        of_other(static_cast<double>(other.peak_memory_bytes) / megabyte, 1),
        static_cast<double>(root.bytes_sent + root.bytes_received) / megabyte, root.collectives));
  }
}

void print_projections(const study::ScalingTable& table) {
  print_line(
      "\nA projection from those counts, not a measurement; the last column checks it:\n"
      "ranks  seconds efficiency    fixed   shared  network measured");
  for (const study::Projection& row : table.projections) {
    print_line(fmt::format(
        "{:5} {:8.3f} {:9.0f}% {:8.3f} {:8.3f} {:8.3f} {:>8}", row.ranks, row.seconds(),
        100 * row.efficiency, row.fixed_seconds, row.shared_seconds, row.network_seconds,
        row.measured_seconds ? fmt::format("{:.3f}", *row.measured_seconds) : "-"));
  }
}

/// After every row, so that a job that runs out of time keeps what it measured.
void write_scaling_outputs(const Arguments& arguments, const study::ScalingTable& table) {
  if (arguments.has("output")) {
    study::write_scaling_table(arguments.text("output"), table);
  }
  if (arguments.has("summary")) {
    study::write_scaling_csv(arguments.text("summary"), table);
  }
  if (arguments.has("by-rank")) {
    study::write_rank_counts_csv(arguments.text("by-rank"), table);
  }
  if (arguments.has("plot")) {
    io::write_text(arguments.text("plot"), report::scaling_page(table));
  }
}

study::Scaling read_scaling(const Arguments& arguments) {
  study::Scaling scaling;
  scaling.ranks = read_counts(arguments, "ranks");
  scaling.threads = read_counts(arguments, "threads");
  for (const std::string& word : comma_separated(arguments.text("partition"))) {
    scaling.partitions.push_back(model::parse_partition(word));
  }
  scaling.weak = arguments.has("weak");
  scaling.repeats = static_cast<int>(arguments.integer("repeats"));
  scaling.options.method = model::parse_method(arguments.text("method"));
  scaling.options.gap = arguments.number("gap");
  scaling.options.effort = arguments.number("effort");
  scaling.options.should_stop = stop_requested;
  scaling.on_note = log_note;
  scaling.oversubscribe = arguments.has("oversubscribe");
  scaling.projected_ranks = read_counts(arguments, "project");
  scaling.network = {arguments.number("latency") * 1e-6, arguments.number("bandwidth") * 1e9};
  if (scaling.weak && arguments.has("project")) {
    throw InputError("--project needs one case on every layout, so it cannot go with --weak");
  }
  return scaling;
}

Exit run_scale(const Arguments& arguments, const parallel::Communicator& ranks) {
  study::Scaling scaling = read_scaling(arguments);
  study::ScalingTable shown;
  scaling.on_growth = [&](const study::ScalingTable& table) {
    if (table.rows.size() > shown.rows.size()) {
      print_scaling_row(table);
    }
    write_scaling_outputs(arguments, table);
    shown = table;
  };
  Case problem;
  study::on_root(ranks, [&] {
    check_outputs(arguments, {"CASE"}, {"output", "summary", "by-rank", "plot"});
    check_ending(arguments, "output", ".h5");
    check_ending(arguments, "summary", ".csv");
    check_ending(arguments, "by-rank", ".csv");
    check_ending(arguments, "plot", ".html");
    if (arguments.has("output") && std::filesystem::is_regular_file(arguments.text("output"))) {
      throw InputError(arguments.text("output") +
                       " exists and is not overwritten; remove it, or choose another name");
    }
    problem = load_case(arguments, "CASE");
  });
  catch_stop_signals();
  const bool has_ended = study::run_scaling(problem, scaling, ranks);
  if (!shown.counts.empty()) {
    print_rank_counts(shown);
  }
  if (!shown.projections.empty()) {
    print_projections(shown);
  }
  return has_ended ? Exit::success : Exit::no_schedule;
}

std::vector<Option> scale_options() {
  const auto path = [](const char* name, char letter, const char* placeholder, const char* help) {
    return Option{name, letter, Takes::path, placeholder, help};
  };
  std::vector<Option> options{
      path("output", 'o', "SCALING.h5", "write the table as HDF5"),
      path("summary", 0, "OUT.csv", "write the table as CSV"),
      path("by-rank", 0, "OUT.csv", "write each rank's work, memory and bytes as CSV"),
      path("plot", 0, "OUT.html", "plot speed-up, efficiency and time by phase"),
      {"ranks", 0, Takes::text, "LIST",
       "counts of ranks, such as 1,2,4; else all that fit, doubling"},
      {"threads", 0, Takes::text, "LIST", "counts of threads; else all that fit, doubling"},
      {"partition", 0, Takes::text, "LIST", "strategies to compare", "work,block,cyclic"},
      {.name = "weak", .help = "copy the case's scenarios, or else all its parts, for each core"},
      {.name = "oversubscribe", .help = "count, without timing them, ranks that share processors"},
      {"project", 0, Takes::text, "LIST", "counts of ranks to project to, such as 64,256,1024"},
      {"latency", 0, Takes::number, "MICROSECONDS", "of the projection's network", "2", {}, 0, 1e6},
      {"bandwidth", 0, Takes::number, "GB/S", "of the projection's network", "10", {}, 1e-3, 1e6},
      {"repeats", 0, Takes::integer, "N", "keep the median of this many runs", "3", {}, 1, 1000}};
  // A time limit would make every layout take equally long.
  for (Option& option : with_solve_options({})) {
    if (option.name == "method" || option.name == "gap" || option.name == "effort") {
      options.push_back(std::move(option));
    }
  }
  options = with_case_options(std::move(options));
  return options;
}

}  // namespace

Command scale_command() {
  return {.name = "scale",
          .summary = "time a case on ranks x threads x partition strategies",
          .description =
              "Solves one case on each layout in turn, while the job's other ranks sleep. Speed-up "
              "is against one rank with one thread. Layouts that would share processors are left "
              "out, so give each rank its threads' cores, or start the job with --bind-to none.",
          .operands = {{"CASE", "the case to time"}},
          .options = scale_options(),
          .examples = {"mpirun -n 2 --bind-to none penstock scale week.json --plot scaling.html",
                       "mpirun -n 8 penstock scale week.json --weak --ranks 1,2,8 -o weak.h5",
                       "mpirun -n 16 --oversubscribe penstock scale windy.json --oversubscribe "
                       "--project 64,256"},
          .collective = true,
          .run = run_scale};
}

}  // namespace penstock::cli
