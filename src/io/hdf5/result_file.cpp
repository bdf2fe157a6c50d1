#include "io/hdf5/result_file.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "io/hdf5/case_file.hpp"
#include "io/hdf5/columns.hpp"
#include "io/hdf5/result/schedule_groups.hpp"
#include "model/format_version.hpp"
#include "model/names.hpp"
#include "model/validate.hpp"
#include "penstock/version.hpp"

namespace penstock::io::hdf5 {
namespace {

constexpr std::array<std::pair<const char*, double Timing::*>, 7> timing_numbers = {{
    {"total_seconds", &Timing::total_seconds},
    {"subproblem_seconds", &Timing::subproblem_seconds},
    {"communication_seconds", &Timing::communication_seconds},
    {"multiplier_seconds", &Timing::multiplier_seconds},
    {"recovery_seconds", &Timing::recovery_seconds},
    {"serial_seconds", &Timing::serial_seconds},
    {"load_imbalance", &Timing::load_imbalance},
}};

constexpr std::array<std::pair<const char*, std::vector<double> Prices::*>, 2> multiplier_tables = {
    {{"energy_multiplier", &Prices::energy}, {"reserve_multiplier", &Prices::reserve}}};

void write_if_any(const Group& group, const std::string& name, const std::vector<double>& values,
                  const std::string& units) {
  if (!values.empty()) {
    group.write(name, values, {"hour"}, units);
  }
}

std::vector<double> read_if_any(const Group& group, const std::string& name) {
  return group.has(name) ? group.read_numbers(name, {"hour"}) : std::vector<double>();
}

void write_prices(const Group& group, const std::string& kind, const Prices& prices) {
  write_if_any(group, "energy_" + kind, prices.energy, "$/MWh");
  write_if_any(group, "reserve_" + kind, prices.reserve, "$/MWh");
}

Prices read_prices(const Group& group, const std::string& kind) {
  return {read_if_any(group, "energy_" + kind), read_if_any(group, "reserve_" + kind)};
}

void write_options(const Group& group, const Case& problem, const Options& options) {
  group.set_text("method", std::string(model::name_of(options.method)));
  group.set_number("gap", options.gap);
  if (options.absolute_gap > 0) {
    group.set_number("absolute_gap", options.absolute_gap);
  }
  group.set_number("time_limit_seconds", options.time_limit_seconds);
  group.set_number("effort", options.effort);
  group.set_integer("threads", options.threads);
  group.set_text("partition", std::string(model::name_of(options.partition)));
  if (options.starting_multipliers) {
    write_hour_axis(group, problem);
    write_prices(group, "multiplier", *options.starting_multipliers);
  }
}

Options read_options(const Group& group, const Case& problem) {
  Options options;
  options.method = parse_attribute(group, "method", model::parse_method);
  options.gap = group.number("gap");
  options.absolute_gap = group.optional_number("absolute_gap").value_or(0);
  options.time_limit_seconds = group.optional_number("time_limit_seconds");
  options.effort = group.number("effort");
  options.threads = static_cast<int>(group.integer("threads"));
  options.partition = parse_attribute(group, "partition", model::parse_partition);
  if (group.has("hour")) {
    require_hours(group, problem);
    options.starting_multipliers = read_prices(group, "multiplier");
  }
  return options;
}

void write_timing(const Group& group, const Timing& timing) {
  for (const auto& [name, member] : timing_numbers) {
    group.set_number(name, timing.*member);
  }
  group.set_integer("bytes_per_iteration", timing.bytes_per_iteration);
  group.set_integer("ranks", timing.ranks);
  group.set_integer("threads", timing.threads);
}

Timing read_timing(const Group& group) {
  Timing timing;
  for (const auto& [name, member] : timing_numbers) {
    timing.*member = group.number(name);
  }
  timing.bytes_per_iteration = group.integer("bytes_per_iteration");
  timing.ranks = static_cast<int>(group.integer("ranks"));
  timing.threads = static_cast<int>(group.integer("threads"));
  return timing;
}

template <class Columns>
void describe_iterations(const Columns& columns) {
  columns.field("dual_value", &Iteration::dual_value, "$");
  columns.field("step", &Iteration::step, "$/MWh");
  columns.field("demand_violation", &Iteration::demand_violation_mw, "MW");
  columns.field("reserve_violation", &Iteration::reserve_violation_mw, "MW");
  columns.field("best_cost", &Iteration::best_cost, "$");
  columns.field("seconds", &Iteration::seconds, "s");
}

void write_history(const Group& group, const Case& problem, const std::vector<Iteration>& history,
                   std::size_t stride) {
  std::vector<Iteration> kept;
  std::vector<int> numbers;
  for (std::size_t index = 0; index < history.size(); ++index) {
    if (index % stride == 0 || index + 1 == history.size()) {
      kept.push_back(history[index]);
      numbers.push_back(static_cast<int>(index + 1));
    }
  }
  group.write_axis("iteration", numbers);
  write_hour_axis(group, problem);
  describe_iterations(ColumnWriter(group, kept, "iteration"));
  for (const auto& [name, member] : multiplier_tables) {
    HourlyTable rows;
    for (Iteration& iteration : kept) {
      rows.push_back(std::move(iteration.multipliers.*member));
      rows.back().resize(problem.hours, std::nan(""));
    }
    group.write(name, rows, {"iteration", "hour"}, "$/MWh");
  }
}

void read_history(const Group& group, StoredResult& stored) {
  require_hours(group, stored.problem);
  stored.iterations = group.read_integers("iteration", {"iteration"});
  std::vector<Iteration>& history = stored.result.history;
  for (const auto& [name, member] : multiplier_tables) {
    HourlyTable rows = group.read_table(name, {"iteration", "hour"});
    history.resize(rows.size());
    for (std::size_t index = 0; index < rows.size(); ++index) {
      history[index].multipliers.*member = std::move(rows[index]);
    }
  }
  describe_iterations(ColumnReader(group, history, "iteration"));
}

}  // namespace

void write_result(const Group& group, const Case& problem, const Options& options,
                  const Result& result, std::size_t history_stride) {
  mark_format(group, result_format, model::format_version(problem));
  group.set_text("program_version", std::string(version()));
  group.set_text("status", std::string(model::name_of(result.status)));
  group.set_text("message", result.message);
  group.set_number("cost", result.cost);
  group.set_number("lower_bound", result.lower_bound);
  group.set_number("gap", result.gap());
  group.set_number("rejected_schedules", result.rejected_schedules);

  write_hour_axis(group, problem);
  write_schedule_groups(group, problem, result);
  if (history_stride > 0 && !result.history.empty()) {
    write_history(group.create_group("history"), problem, result.history, history_stride);
  }
  write_case(group.create_group("case"), problem);
  write_options(group.create_group("options"), problem, options);
  write_timing(group.create_group("timing"), result.timing);
}

Case read_case_of_result(const Group& group) {
  require_format(group, result_format, model::newest_format_version);
  return read_case(group.group("case"));
}

StoredResult read_result(const Group& group) {
  StoredResult stored;
  stored.problem = read_case_of_result(group);
  model::validate(stored.problem, group.file_name());
  require_hours(group, stored.problem);
  stored.program_version = group.text("program_version");
  stored.options = read_options(group.group("options"), stored.problem);

  Result& result = stored.result;
  result.status = parse_attribute(group, "status", model::parse_status);
  result.message = group.text("message");
  result.lower_bound = group.optional_number("lower_bound");
  result.rejected_schedules = static_cast<int>(
      std::clamp(group.optional_number("rejected_schedules").value_or(0), 0.0, 1e9));
  result.timing = read_timing(group.group("timing"));
  if (result.status != Status::infeasible && result.status != Status::none_found) {
    result.cost = group.number("cost");
    result.future_cost = group.optional_number("future_cost").value_or(0);
    result.schedule.emplace();
  }
  read_schedule_groups(group, stored.problem, result);
  if (group.has("history")) {
    read_history(group.group("history"), stored);
  }
  return stored;
}

void write_result_file(const std::filesystem::path& path, const Case& problem,
                       const Options& options, const Result& result) {
  const File file = File::in_memory();
  write_result(file.root(), problem, options, result);
  file.save(path);
}

StoredResult read_result_file(const std::filesystem::path& path) {
  return read_result(File::open(path).root());
}

}  // namespace penstock::io::hdf5
