#include "io/json/schedule_json.hpp"

#include <unordered_map>

#include "io/json/json_object.hpp"
#include "io/json/json_writer.hpp"
#include "io/text/text.hpp"
#include "model/names.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

constexpr int schedule_format_version = 1;

/// Calls `visit(group key, units, power table)` for each kind of unit.
template <typename AnySchedule, typename Visit>
void for_each_power_table(const Case& problem, AnySchedule& schedule, Visit visit) {
  visit("thermal", problem.thermal, schedule.thermal_mw);
  visit("hydro", problem.hydro, schedule.hydro_mw);
  visit("renewable", problem.renewables, schedule.renewable_mw);
  visit("storage", problem.storage, schedule.storage_mw);
  visit("exchange", problem.exchanges, schedule.exchange_mw);
  visit("reservoir", problem.reservoirs, schedule.reservoir_mw);
}

template <typename AnySchedule, typename Visit>
void for_each_slack(AnySchedule& schedule, Visit visit) {
  visit("unserved", schedule.unserved_mw);
  visit("surplus", schedule.surplus_mw);
  visit("reserve_shortfall", schedule.reserve_shortfall_mw);
}

void write_tables(const Case& problem, const Schedule& schedule, JsonWriter& json) {
  for_each_power_table(
      problem, schedule,
      [&]<typename Unit>(const char* key, const std::vector<Unit>& units, const auto& power) {
        json.key(key).begin_object();
        for (std::size_t i = 0; i < units.size(); ++i) {
          json.key(units[i].name).begin_object();
          if constexpr (std::is_same_v<Unit, ThermalUnit>) {
            json.key("on").numbers(schedule.thermal_on.at(i));
          }
          json.key("power").numbers(power.at(i));
          if constexpr (std::is_same_v<Unit, Reservoir>) {
            json.key("release").numbers(schedule.reservoir_release.at(i));
          }
          json.end_object();
        }
        json.end_object();
      });
  for_each_slack(schedule, [&](const char* key, const std::vector<double>& mw) {
    if (!mw.empty()) {
      json.key(key).numbers(mw);
    }
  });
}

class ScheduleReader {
 public:
  ScheduleReader(const JsonValue& root, int hours) : root_(root, faults_), hours_(hours) {}

  StatedSchedule read(const Case& problem, const std::string& source) {
    root_.read("cost", stated_.cost);
    root_.read("lower_bound", stated_.lower_bound);
    for_each_power_table(problem, stated_.schedule,
                         [this](const char* key, const auto& units, HourlyTable& power) {
                           this->read_group(key, units, power);
                         });
    for_each_slack(stated_.schedule, [this](const char* key, std::vector<double>& mw) {
      if (root_.find(key) != nullptr) {
        mw = hourly(root_, key);
      }
    });
    faults_.throw_if_any(source);
    return std::move(stated_);
  }

 private:
  const JsonValue* hourly_list(JsonObject& object, std::string_view key) const {
    const auto* list = object.find(key);
    if (list == nullptr) {
      object.reject(key, "is missing");
    } else if (!list->is_list()) {
      object.expected(key, *list, "a list");
    } else if (list->size() != static_cast<std::size_t>(hours_)) {
      object.reject(key, fmt::format("has {} values for {} hours", list->size(), hours_));
    } else {
      return list;
    }
    return nullptr;
  }

  std::vector<double> hourly(JsonObject& object, std::string_view key) const {
    std::vector<double> values;
    if (const auto* list = hourly_list(object, key)) {
      object.convert(key, *list, values);
    }
    return values;
  }

  std::vector<std::uint8_t> commitment(JsonObject& object) const {
    constexpr std::uint8_t neither = 2;  // which the audit reports with its hour
    std::vector<std::uint8_t> on;
    if (const auto* list = hourly_list(object, "on")) {
      for (const auto& state : *list) {
        if (!state.is_number() && state.kind() != JsonValue::Kind::flag) {
          object.reject("on", fmt::format("holds {}, but must hold 0 or 1", state.description()));
          break;
        }
        on.push_back(state.number() == 0 ? 0 : state.number() == 1 ? 1 : neither);
      }
    }
    return on;
  }

  template <typename Unit>
  void read_group(const char* key, const std::vector<Unit>& units, HourlyTable& power) {
    constexpr auto label = model::Schema<Unit>::label;
    const auto entries = root_.named_objects(key);
    std::unordered_map<std::string_view, const JsonValue*> unused;
    for (const auto* entry : entries) {
      if (!unused.emplace(entry->key(), entry).second) {
        faults_.add("{} {} appears twice", label, model::in_quotes(entry->key()));
      }
    }
    for (const auto& unit : units) {
      const auto entry = unused.extract(unit.name);
      if (entry.empty()) {
        faults_.add("{} is missing from \"{}\"", model::subject(unit), key);
        continue;
      }
      JsonObject object(*entry.mapped(), faults_, label);
      power.push_back(hourly(object, "power"));
      if constexpr (std::is_same_v<Unit, ThermalUnit>) {
        stated_.schedule.thermal_on.push_back(commitment(object));
      } else if constexpr (std::is_same_v<Unit, Reservoir>) {
        stated_.schedule.reservoir_release.push_back(hourly(object, "release"));
      }
    }
    for (const auto* entry : entries) {
      if (unused.contains(entry->key())) {
        faults_.add("{} {} is not in the case", label, model::in_quotes(entry->key()));
      }
    }
  }

  ReadingFaults faults_;
  JsonObject root_;
  int hours_;
  StatedSchedule stated_;
};

}  // namespace

std::string schedule_to_json(const Case& problem, const Result& result) {
  constexpr double absent = std::numeric_limits<double>::quiet_NaN();
  JsonWriter json;
  json.begin_object();
  json.key("format_version").number(schedule_format_version);
  json.key("status").text(model::name_of(result.status));
  json.key("message").text(result.message);
  json.key("cost").number(result.cost.value_or(absent));
  json.key("lower_bound").number(result.lower_bound.value_or(absent));
  json.key("gap").number(result.gap().value_or(absent));
  if (result.schedule) {
    write_tables(problem, *result.schedule, json);
  }
  json.end_object();
  return json.finish();
}

void write_schedule(const std::filesystem::path& path, const Case& problem, const Result& result) {
  write_text(path, schedule_to_json(problem, result));
}

StatedSchedule schedule_from_json(std::string text, const std::string& source,
                                  const Case& problem) {
  const JsonDocument document(text, source);
  std::string().swap(text);
  const auto& root = document.root();
  if (!root.is_object()) {
    throw InputError(
        fmt::format("{}: holds {}, but a schedule is a JSON object", source, root.description()));
  }
  const auto* version = root.find("format_version");
  if (version != nullptr && version->number() > schedule_format_version) {
    throw InputError(
        fmt::format("{}: format_version is {}, but this Penstock reads up to {}; use a newer one",
                    source, version->number(), schedule_format_version));
  }
  if (const auto* status = root.find("status");
      status && !root.find("thermal") && !root.find("cost")) {
    throw InputError(fmt::format("{}: holds no schedule; its status is {}", source,
                                 model::in_quotes(status->text())));
  }
  return ScheduleReader(root, problem.hours).read(problem, source);
}

StatedSchedule read_schedule(const std::filesystem::path& path, const Case& problem) {
  return schedule_from_json(read_text(path), path.string(), problem);
}

}  // namespace penstock::io
