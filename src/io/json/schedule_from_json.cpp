#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

#include "io/json/json_object.hpp"
#include "io/json/schedule_json.hpp"
#include "io/text/text.hpp"
#include "model/format_version.hpp"
#include "model/name_index.hpp"
#include "model/power_tables.hpp"
#include "model/rules.hpp"
#include "model/storage.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

enum class Listed { all, any };

/// Calls `read(index, object)` for the parts under their key of `root`, in the order of the case.
template <typename Part, typename Read>
void read_named(JsonObject& root, ReadingFaults& faults, std::string_view key,
                const std::vector<Part>& parts, Listed listed, Read read) {
  constexpr auto label = model::Schema<Part>::label;
  const auto entries = root.named_objects(key);
  std::unordered_map<std::string_view, const JsonValue*> unused;
  for (const auto* entry : entries) {
    if (!unused.emplace(entry->key(), entry).second) {
      faults.add("{} {} appears twice", label, model::in_quotes(entry->key()));
    }
  }
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (const auto entry = unused.extract(parts[i].name); !entry.empty()) {
      read(i, *entry.mapped());
    } else if (listed == Listed::all) {
      faults.add("{} is missing from \"{}\"", model::subject(parts[i]), key);
    }
  }
  for (const auto* entry : entries) {
    if (unused.contains(entry->key())) {
      faults.add("{} {} is not in the case", label, model::in_quotes(entry->key()));
    }
  }
}

/// Reads the schedule of a case without scenarios, or of one scenario.
class ScheduleReader {
 public:
  ScheduleReader(const JsonValue& root, const Case& problem, ReadingFaults& faults)
      : faults_(faults), root_(root, faults), case_(problem), products_(problem.reserve_products) {}

  Schedule read() {
    model::for_each_power_table(case_, schedule_, [this](const auto& units, HourlyTable& power) {
      this->read_units(units, power);
    });
    read_parts(case_.pumps, Listed::all,
               [this](std::size_t i, JsonObject& object) { read_pump(case_.pumps[i], object); });
    read_parts(case_.links, Listed::all, [this](std::size_t /*i*/, JsonObject& object) {
      schedule_.link_mw.push_back(hourly(object, "flow"));
    });
    model::for_each_slack(schedule_, [this](const char* key, std::vector<double>& mw) {
      if (root_.find(key) != nullptr) {
        mw = hourly(root_, key);
      }
    });
    read_buses();
    return std::move(schedule_);
  }

 private:
  const JsonValue* hourly_list(JsonObject& object, std::string_view key) const {
    const auto* list = object.find(key);
    if (list == nullptr) {
      object.reject(key, "is missing");
    } else if (!list->is_list()) {
      object.expected(key, *list, "a list");
    } else if (list->size() != static_cast<std::size_t>(case_.hours)) {
      object.reject(key, fmt::format("has {} values for {} {}", list->size(), case_.hours,
                                     case_.step_minutes == 60 ? "hours" : "steps"));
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

  template <typename Part, typename Read>
  void read_parts(const std::vector<Part>& parts, Listed listed, Read read_part) {
    using Schema = model::Schema<Part>;
    read_named(root_, faults_, Schema::short_group, parts, listed,
               [&](std::size_t i, const JsonValue& value) {
                 JsonObject object(value, faults_, Schema::label);
                 read_part(i, object);
               });
  }

  template <typename Unit>
  void read_units(const std::vector<Unit>& units, HourlyTable& power) {
    read_parts(units, Listed::all, [&](std::size_t i, JsonObject& object) {
      power.push_back(hourly(object, "power"));
      if constexpr (std::is_same_v<Unit, ThermalUnit>) {
        schedule_.thermal_on.push_back(commitment(object));
      } else if constexpr (std::is_same_v<Unit, Reservoir>) {
        schedule_.reservoir_release.push_back(hourly(object, "release"));
      } else if constexpr (std::is_same_v<Unit, StorageUnit>) {
        if (model::states_level(units[i])) {
          schedule_.storage_fill.resize(units.size());
          schedule_.storage_fill[i] = hourly(object, "fill");
        }
      }
      read_reserves(object, model::Schema<Unit>::kind, static_cast<int>(i));
    });
  }

  void read_reserves(JsonObject& unit, ResourceKind kind, int resource) {
    const auto* given = unit.find("reserves");
    if (given == nullptr) {
      return;
    }
    if (!given->is_object()) {
      unit.expected("reserves", *given, "an object with a list for each product");
      return;
    }
    auto products = unit.inner(*given, "reserves");
    std::map<int, std::vector<double>> in_order;
    for (const auto& member : *given) {
      const int product = products_.find(member.key());
      if (product < 0 || in_order.contains(product)) {
        products.reject(model::in_quotes(member.key()),
                        product < 0 ? "is no product of the case" : "appears twice");
      } else {
        in_order[product] = hourly(products, member.key());
      }
    }
    for (auto& [product, mw] : in_order) {
      schedule_.reserves.push_back({kind, resource, product, std::move(mw)});
    }
  }

  /// A schedule keeps only the flow, so a power that does not follow from it is refused here.
  void read_pump(const Pump& pump, JsonObject& object) {
    const auto& flow = schedule_.pump_flow.emplace_back(hourly(object, "flow"));
    const auto power = object.find("power") ? hourly(object, "power") : std::vector<double>();
    for (std::size_t t = 0; t < std::min(flow.size(), power.size()); ++t) {
      if (!(std::abs(power[t] + pump.mw_per_flow * flow[t]) <= model::tolerance)) {
        object.reject("power", fmt::format("is {} in step {}, but a flow of {} makes it {}",
                                           power[t], t + 1, flow[t], -pump.mw_per_flow * flow[t]));
        return;
      }
    }
  }

  void read_buses() {
    read_parts(case_.buses, Listed::any, [this](std::size_t bus, JsonObject& object) {
      for (auto [key, table] : {std::pair{"unserved", &schedule_.bus_unserved_mw},
                                {"surplus", &schedule_.bus_surplus_mw}}) {
        if (object.find(key) != nullptr) {
          table->resize(case_.buses.size());
          (*table)[bus] = hourly(object, key);
        }
      }
    });
    if (!case_.buses.empty()) {
      add_up("unserved", case_.unserved_price.has_value(), schedule_.bus_unserved_mw,
             schedule_.unserved_mw);
      add_up("surplus", case_.surplus_price.has_value(), schedule_.bus_surplus_mw,
             schedule_.surplus_mw);
    }
  }

  void add_up(const char* key, bool is_priced, HourlyTable& by_bus, std::vector<double>& stated) {
    std::vector<double> total(case_.hours);
    for (const auto& row : by_bus) {
      std::transform(row.begin(), row.end(), total.begin(), total.begin(), std::plus());
    }
    for (std::size_t t = 0; t < stated.size(); ++t) {
      if (!(std::abs(stated[t] - total[t]) <= model::tolerance)) {
        root_.reject(key, fmt::format("is {} in step {}, but that of the buses adds up to {}",
                                      stated[t], t + 1, total[t]));
        return;
      }
    }
    if (is_priced || !by_bus.empty()) {
      by_bus.resize(case_.buses.size());
      stated = stated.empty() ? total : stated;
    }
  }

  ReadingFaults& faults_;
  JsonObject root_;
  const Case& case_;
  model::NameIndex products_;
  Schedule schedule_;
};

StatedSchedule read_stated(const JsonValue& document, const Case& problem,
                           const std::string& source) {
  ReadingFaults faults;
  JsonObject root(document, faults);
  StatedSchedule stated;
  root.read("cost", stated.cost);
  root.read("lower_bound", stated.lower_bound);
  if (problem.scenarios.empty() && root.named_objects("scenarios").empty()) {
    stated.schedule = ScheduleReader(document, problem, faults).read();
  }
  read_named(root, faults, "scenarios", problem.scenarios, Listed::all,
             [&](std::size_t s, const JsonValue& value) {
               ReadingFaults own;
               stated.schedule.scenarios.push_back(ScheduleReader(value, problem, own).read());
               for (const std::string& fault : own.lines()) {
                 faults.add("{}: {}", model::subject(problem.scenarios[s]), fault);
               }
             });
  faults.throw_if_any(source);
  return stated;
}

}  // namespace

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
  if (version != nullptr && version->number() > model::newest_format_version) {
    throw InputError(
        fmt::format("{}: format_version is {}, but this Penstock reads up to {}; use a newer one",
                    source, version->number(), model::newest_format_version));
  }
  if (const auto* status = root.find("status");
      status && !root.find("thermal") && !root.find("cost")) {
    throw InputError(fmt::format("{}: holds no schedule; its status is {}", source,
                                 model::in_quotes(status->text())));
  }
  return read_stated(root, problem, source);
}

StatedSchedule read_schedule(const std::filesystem::path& path, const Case& problem) {
  return schedule_from_json(read_text(path), path.string(), problem);
}

}  // namespace penstock::io
