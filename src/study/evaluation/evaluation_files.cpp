#include "study/evaluation/evaluation_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "io/csv/csv_writer.hpp"
#include "io/hdf5/result_file.hpp"
#include "io/json/json_document.hpp"
#include "io/json/schedule_json.hpp"
#include "io/text/text.hpp"
#include "model/fields.hpp"
#include "model/name_index.hpp"
#include "model/names.hpp"
#include "penstock/error.hpp"
#include "penstock/version.hpp"

namespace penstock::study {
namespace {

constexpr int evaluation_format_version = 1;
constexpr double absent = std::numeric_limits<double>::quiet_NaN();

/// A result goes by way of JSON too, since its units are matched by name.
std::string schedule_text(const std::filesystem::path& path, const Case& problem) {
  if (!io::hdf5::is_hdf5_file(path)) {
    return io::read_text(path);
  }
  const io::hdf5::StoredResult stored = io::hdf5::read_result_file(path);
  if (stored.problem.step_minutes != problem.step_minutes) {
    throw InputError(fmt::format("{}: its steps last {} minutes, and those of the case {}",
                                 path.string(), stored.problem.step_minutes, problem.step_minutes));
  }
  return io::schedule_to_json(stored.problem, stored.result);
}

std::vector<std::uint8_t> read_on(const io::JsonValue& schedule, const ThermalUnit& unit,
                                  int steps) {
  const io::JsonValue* entry = schedule.find(unit.name);
  const io::JsonValue* on = entry != nullptr && entry->is_object() ? entry->find("on") : nullptr;
  if (on == nullptr || !on->is_list() || std::cmp_not_equal(on->size(), steps)) {
    throw InputError(fmt::format("{} needs a list \"on\" for the {} steps of the case",
                                 model::subject(unit), steps));
  }
  std::vector<std::uint8_t> row;
  for (const io::JsonValue& state : *on) {
    const bool is_state = state.is_number() || state.kind() == io::JsonValue::Kind::flag;
    if (!is_state || (state.number() != 0 && state.number() != 1)) {
      throw InputError(fmt::format("{}: \"on\" has {} in step {}, but must be 0 or 1",
                                   model::subject(unit), state.description(), row.size() + 1));
    }
    row.push_back(state.number() == 1 ? 1 : 0);
  }
  return row;
}

model::OnTable read_on_table(const io::JsonValue& schedule, const Case& problem) {
  const io::JsonValue* units = schedule.is_object() ? schedule.find("thermal") : nullptr;
  if (units == nullptr || !units->is_object()) {
    throw InputError("it holds no schedule of thermal units");
  }
  const model::NameIndex known(problem.thermal);
  for (const io::JsonValue& unit : *units) {
    if (known.find(unit.key()) < 0) {
      throw InputError(
          fmt::format("the case has no thermal unit {}", model::in_quotes(unit.key())));
    }
  }
  model::OnTable on;
  for (const ThermalUnit& unit : problem.thermal) {
    on.push_back(unit.fast_start ? std::vector<std::uint8_t>()
                                 : read_on(*units, unit, problem.hours));
  }
  return on;
}

model::OnTable read_common_table(const io::JsonValue& root, const Case& problem) {
  const io::JsonValue* scenarios = root.is_object() ? root.find("scenarios") : nullptr;
  if (scenarios == nullptr || !scenarios->is_object() || scenarios->size() == 0) {
    return read_on_table(root, problem);
  }
  model::OnTable on = read_on_table(*scenarios->begin(), problem);
  for (const io::JsonValue& scenario : *scenarios) {
    const model::OnTable own = read_on_table(scenario, problem);
    if (const auto differs = std::ranges::mismatch(on, own).in1; differs != on.end()) {
      throw InputError(fmt::format(
          "{} is committed differently in scenario {}, but is no fast_start unit in the case",
          model::subject(problem.thermal[differs - on.begin()]), model::in_quotes(scenario.key())));
    }
  }
  return on;
}

void set_interval(const io::hdf5::Group& root, const std::string& name,
                  const std::optional<Interval>& interval) {
  if (interval) {
    root.set_number(name, interval->found);
    root.set_number(name + "_least", interval->least);
    root.set_number(name + "_most", interval->most);
  }
}

}  // namespace

model::OnTable read_commitment(const std::filesystem::path& path, const Case& problem) {
  const io::JsonDocument document(schedule_text(path, problem), path.string());
  try {
    model::OnTable on = read_common_table(document.root(), problem);
    model::with_commitment(problem, on);  // refuses one that goes against must-run periods
    return on;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

void write_evaluation(const std::filesystem::path& path, const Evaluation& evaluation) {
  const auto image = io::hdf5::File::in_memory();
  const io::hdf5::Group& root = image.root();
  io::hdf5::mark_format(root, "penstock-evaluation", evaluation_format_version);
  root.set_text("program_version", std::string(version()));
  root.set_text("case", evaluation.case_name);
  set_interval(root, "saving_over_mean", evaluation.saving_over_mean);
  set_interval(root, "saving_of_foresight", evaluation.saving_of_foresight);
  std::vector<std::string> plans;
  std::vector<std::string> statuses;
  HourlyTable expected(3);
  HourlyTable outcomes(3);
  for (const Trial& trial : evaluation.trials) {
    plans.push_back(trial.name);
    expected[0].push_back(trial.expected_cost.found.value_or(absent));
    expected[1].push_back(trial.expected_cost.least);
    expected[2].push_back(trial.expected_cost.most);
    for (const Outcome& outcome : trial.outcomes) {
      statuses.emplace_back(model::name_of(outcome.status));
      outcomes[0].push_back(outcome.cost.value_or(absent));
      outcomes[1].push_back(outcome.lower_bound.value_or(absent));
      outcomes[2].push_back(outcome.unserved_mwh.value_or(absent));
    }
  }
  root.write_axis("plan", plans);
  root.write_axis("scenario", evaluation.scenarios);
  root.write("probability", evaluation.probabilities, {"scenario"}, "1");
  root.write("expected_cost", expected[0], {"plan"}, "$");
  root.write("expected_cost_least", expected[1], {"plan"}, "$");
  root.write("expected_cost_most", expected[2], {"plan"}, "$");
  root.write("status", statuses, {"plan", "scenario"});
  root.write("cost", outcomes[0], {"plan", "scenario"}, "$");
  root.write("lower_bound", outcomes[1], {"plan", "scenario"}, "$");
  root.write("unserved_mwh", outcomes[2], {"plan", "scenario"}, "MWh");
  image.save(path);
}

void write_evaluation_csv(const std::filesystem::path& path, const Evaluation& evaluation) {
  io::CsvWriter csv{"plan", "scenario",    "probability", "status",
                    "cost", "lower_bound", "unserved_mwh"};
  for (const Trial& trial : evaluation.trials) {
    for (std::size_t index = 0; index < trial.outcomes.size(); ++index) {
      const Outcome& outcome = trial.outcomes[index];
      csv.text(trial.name).text(evaluation.scenarios[index]);
      csv.number(evaluation.probabilities[index]).text(model::name_of(outcome.status));
      csv.number(outcome.cost).number(outcome.lower_bound).number(outcome.unserved_mwh).end_row();
    }
  }
  io::write_text(path, csv.str());
}

}  // namespace penstock::study
