#include <algorithm>
#include <map>

#include "io/json/json_writer.hpp"
#include "io/json/prices_to_json.hpp"
#include "io/json/schedule_json.hpp"
#include "io/text/text.hpp"
#include "model/fields.hpp"
#include "model/format_version.hpp"
#include "model/names.hpp"
#include "model/power_tables.hpp"

namespace penstock::io {
namespace {

class ScheduleWriter {
 public:
  ScheduleWriter(const Case& problem, const Schedule& schedule, JsonWriter& json)
      : case_(problem), schedule_(schedule), json_(json) {
    for (const HeldReserve& held : schedule.reserves) {
      held_[{held.kind, held.resource}].push_back(&held);
    }
  }

  void write() {
    model::for_each_power_table(case_, schedule_, [this](const auto& units, const auto& power) {
      this->write_units(units, power);
    });
    if (!case_.pumps.empty()) {
      write_group(case_.pumps, [this](std::size_t i) { write_pump(i); });
    }
    if (!case_.links.empty()) {
      write_group(case_.links,
                  [this](std::size_t i) { json_.key("flow").numbers(schedule_.link_mw.at(i)); });
    }
    write_buses();
    model::for_each_slack(schedule_, [this](const char* key, const std::vector<double>& mw) {
      if (!mw.empty()) {
        json_.key(key).numbers(mw);
      }
    });
  }

 private:
  template <typename Part, typename Write>
  void write_group(const std::vector<Part>& parts, Write write_part) {
    json_.key(model::Schema<Part>::short_group).begin_object();
    for (std::size_t i = 0; i < parts.size(); ++i) {
      json_.key(parts[i].name).begin_object();
      write_part(i);
      json_.end_object();
    }
    json_.end_object();
  }

  template <typename Unit>
  void write_units(const std::vector<Unit>& units, const HourlyTable& power) {
    write_group(units, [&](std::size_t i) {
      if constexpr (std::is_same_v<Unit, ThermalUnit>) {
        json_.key("on").numbers(schedule_.thermal_on.at(i));
      }
      json_.key("power").numbers(power.at(i));
      if constexpr (std::is_same_v<Unit, Reservoir>) {
        json_.key("release").numbers(schedule_.reservoir_release.at(i));
      }
      if constexpr (std::is_same_v<Unit, StorageUnit>) {
        if (const HourlyTable& fills = schedule_.storage_fill;
            i < fills.size() && !fills[i].empty()) {
          json_.key("fill").numbers(fills[i]);
        }
      }
      write_reserves(model::Schema<Unit>::kind, static_cast<int>(i));
    });
  }

  void write_reserves(ResourceKind kind, int resource) {
    if (const auto found = held_.find({kind, resource}); found != held_.end()) {
      json_.key("reserves").begin_object();
      for (const HeldReserve* held : found->second) {
        json_.key(case_.reserve_products.at(held->product).name).numbers(held->mw);
      }
      json_.end_object();
    }
  }

  void write_pump(std::size_t i) {
    std::vector<double> power = schedule_.pump_flow.at(i);
    for (double& mw : power) {
      mw *= -case_.pumps[i].mw_per_flow;
    }
    json_.key("flow").numbers(schedule_.pump_flow[i]);
    json_.key("power").numbers(power);
  }

  /// Nearly all buses have neither shortfall, and are left out.
  void write_buses() {
    if (schedule_.bus_unserved_mw.empty() && schedule_.bus_surplus_mw.empty()) {
      return;
    }
    json_.key("bus").begin_object();
    for (std::size_t bus = 0; bus < case_.buses.size(); ++bus) {
      const auto has_any = [&](const HourlyTable& table) {
        return bus < table.size() &&
               std::ranges::any_of(table[bus], [](double mw) { return mw != 0; });
      };
      const bool unserved = has_any(schedule_.bus_unserved_mw);
      const bool surplus = has_any(schedule_.bus_surplus_mw);
      if (!unserved && !surplus) {
        continue;
      }
      json_.key(case_.buses[bus].name).begin_object();
      if (unserved) {
        json_.key("unserved").numbers(schedule_.bus_unserved_mw[bus]);
      }
      if (surplus) {
        json_.key("surplus").numbers(schedule_.bus_surplus_mw[bus]);
      }
      json_.end_object();
    }
    json_.end_object();
  }

  const Case& case_;
  const Schedule& schedule_;
  JsonWriter& json_;
  std::map<std::pair<ResourceKind, int>, std::vector<const HeldReserve*>> held_;
};

void write_scenarios(const Case& problem, const Result& result, const Schedule& schedule,
                     JsonWriter& json) {
  json.key("scenarios").begin_object();
  for (std::size_t s = 0; s < problem.scenarios.size(); ++s) {
    json.key(problem.scenarios[s].name).begin_object();
    if (s < result.scenarios.size()) {
      json.key("cost").number(result.scenarios[s].cost);
    }
    ScheduleWriter(problem, schedule.scenarios.at(s), json).write();
    if (s < result.scenarios.size()) {
      write_prices(problem, result.scenarios[s], json);
    }
    json.end_object();
  }
  json.end_object();
}

}  // namespace

std::string schedule_to_json(const Case& problem, const Result& result) {
  constexpr double absent = std::numeric_limits<double>::quiet_NaN();
  JsonWriter json;
  json.begin_object();
  json.key("format_version").number(model::format_version(problem));
  json.key("status").text(model::name_of(result.status));
  json.key("message").text(result.message);
  json.key("cost").number(result.cost.value_or(absent));
  json.key("lower_bound").number(result.lower_bound.value_or(absent));
  json.key("gap").number(result.gap().value_or(absent));
  json.key("rejected_schedules").number(result.rejected_schedules);
  if (result.cost && result.future_cost != 0) {
    json.key("operating_cost").number(*result.cost - result.future_cost);
    json.key("future_cost").number(result.future_cost);
  }
  if (result.schedule && problem.scenarios.empty()) {
    ScheduleWriter(problem, *result.schedule, json).write();
  } else if (result.schedule) {
    write_scenarios(problem, result, *result.schedule, json);
  }
  write_prices(problem, result, json);
  json.end_object();
  return json.finish();
}

void write_schedule(const std::filesystem::path& path, const Case& problem, const Result& result) {
  write_text(path, schedule_to_json(problem, result));
}

}  // namespace penstock::io
