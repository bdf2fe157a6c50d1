#include <algorithm>
#include <functional>
#include <set>
#include <unordered_map>

#include "io/csv/csv_table.hpp"
#include "io/csv/fleet.hpp"
#include "io/text/words.hpp"
#include "model/fields.hpp"
#include "model/limits.hpp"
#include "model/validate.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

using model::ClockHour;

/// The hours of the case, and where they begin in each table.
struct Horizon {
  std::optional<ClockHour> start;
  int hours = 0;
  std::vector<ClockHour> first_rows;
};

/// When a dated table begins, on the clock of the first dated one.
ClockHour aligned_start(const HourlySeries& table, const HourlySeries& first) {
  const int minutes = table.utc_offset_minutes && first.utc_offset_minutes
                          ? *first.utc_offset_minutes - *table.utc_offset_minutes
                          : 0;
  if (minutes % 60 != 0 ||
      (table.start != first.start && (table.clock_changed || first.clock_changed))) {
    throw InputError(fmt::format(
        "{} and {}: cannot be lined up; give both whole-hour UTC offsets, or the same first hour",
        first.source, table.source));
  }
  return table.start.value_or(0) + minutes / 60;
}

Horizon common_horizon(const Case& fleet, std::span<const HourlySeries> tables,
                       const ReadOptions& options) {
  const auto dated =
      std::ranges::find_if(tables, [](const auto& table) { return table.start.has_value(); });
  const auto asked = model::parse_clock_hour(fleet.start);
  Horizon horizon{asked, 0, {}};
  std::vector<ClockHour> starts;
  for (const auto& table : tables) {
    starts.push_back(table.start ? aligned_start(table, *dated) : 0);
    if (table.start && !asked) {
      horizon.start = std::max(horizon.start.value_or(starts.back()), starts.back());
    }
  }
  ClockHour hours = fleet.hours > 0 ? fleet.hours : std::numeric_limits<int>::max();
  for (std::size_t k = 0; k < tables.size(); ++k) {
    const ClockHour first_row = tables[k].start ? horizon.start.value_or(0) - starts[k] : 0;
    if (first_row < 0 || tables[k].hours - first_row < std::max(1, fleet.hours)) {
      throw InputError(fmt::format(
          "{}: covers {} hours{}, but the case needs {}{}", tables[k].source, tables[k].hours,
          tables[k].start ? " from " + model::format_clock_hour(starts[k]) : "",
          fleet.hours > 0 ? std::to_string(fleet.hours) : "hours",
          horizon.start ? " from " + model::format_clock_hour(*horizon.start) : ""));
    }
    hours = std::min(hours, tables[k].hours - first_row);
    horizon.first_rows.push_back(first_row);
  }
  horizon.hours = static_cast<int>(hours);
  for (const auto& table : tables) {
    if (table.hours != horizon.hours && fleet.hours == 0 && !asked) {
      options.note(fmt::format("{}: only {} of its {} hours are used: those that all tables cover",
                               table.source, horizon.hours, table.hours));
    }
  }
  return horizon;
}

std::vector<double> block_sums(const HydroUnit& unit, const std::vector<double>& hourly) {
  const std::size_t period = unit.period_hours > 0 ? unit.period_hours : hourly.size();
  std::size_t left = unit.first_period_hours > 0 ? unit.first_period_hours : period;
  std::vector<double> sums{0.0};
  for (const double mwh : hourly) {
    if (left == 0) {
      sums.push_back(0);
      left = period;
    }
    sums.back() += mwh;
    --left;
  }
  return sums;
}

/// What a column can set, by heading.
class Targets {
 public:
  struct Target {
    const void* field;  // tells when two headings set one thing
    std::function<void(std::vector<double>)> set;
  };

  explicit Targets(Case& problem) {
    const Target demand{&problem.demand_mw,
                        [&problem](std::vector<double> mw) { problem.demand_mw = std::move(mw); }};
    for (const char* heading : {"demand", "load", "demand_mw", "load_mw"}) {
      add(heading, demand);
    }
    for (const char* heading : {"reserve", "reserve_mw", "reserves_mw"}) {
      add(heading, target_of(problem.reserve_mw));
    }
    add_fields("", problem);
    model::for_each_group(problem, [this](auto& units) {
      for (auto& unit : units) {
        this->add_unit(unit);
      }
    });
  }

  /// The exact heading first; then without regard to case, spacing and unit.
  const Target& find(const std::string& heading) const {
    auto found = exact_.equal_range(heading);
    if (found.first == found.second) {
      found = loose_.equal_range(folded(without_unit(heading)));
    }
    if (found.first == found.second) {
      throw InputError("names neither demand, reserves nor a unit's series" +
                       suggestion(heading, headings_));
    }
    const Target& target = targets_[found.first->second];
    if (std::any_of(found.first, found.second, [&](const auto& other) {
          return targets_[other.second].field != target.field;
        })) {
      throw InputError("could mean several things; rename one of the units");
    }
    return target;
  }

 private:
  template <typename Field>
  static Target target_of(Field& field) {
    return {&field, [&field](std::vector<double> hourly) { field = Series(std::move(hourly)); }};
  }

  void add(std::string heading, Target target) {
    exact_.emplace(heading, targets_.size());
    loose_.emplace(folded(heading), targets_.size());
    headings_.push_back(std::move(heading));
    targets_.push_back(std::move(target));
  }

  template <typename Part>
  void add_fields(const std::string& prefix, Part& part) {
    model::Schema<Part>::fields([&]<typename Member>(const model::Field& field, Member member) {
      using Value = model::ValueOf<Member>;
      if constexpr (std::is_same_v<Member, model::ByStep<Part>>) {
        add(prefix + std::string(field.key),
            {&(part.*member.one), [&part, member](std::vector<double> hourly) {
               model::set(part, member, std::move(hourly));
             }});
      } else if constexpr (std::is_same_v<Value, Series> ||
                           std::is_same_v<Value, std::optional<Series>>) {
        if (!field.has_own_length) {
          add(prefix + std::string(field.key), target_of(part.*member));
        }
      }
    });
  }

  template <typename Unit>
  void add_unit(Unit& unit) {
    add_fields(unit.name + '.', unit);
    if constexpr (std::is_same_v<Unit, Reservoir>) {
      add(unit.name, target_of(unit.inflow));
    } else if constexpr (requires { unit.minimum_mw; }) {
      add(unit.name, target_of(unit.maximum_mw));
      add(unit.name + ".availability",
          {&unit.maximum_mw, [&unit](std::vector<double> shares) { derate(unit, shares); }});
    }
    if constexpr (std::is_same_v<Unit, HydroUnit>) {
      add(unit.name + ".energy", {&unit.energy_mwh, [&unit](const std::vector<double>& mwh) {
                                    unit.energy_mwh = block_sums(unit, mwh);
                                  }});
    }
  }

  template <typename Unit>
  static void derate(Unit& unit, std::vector<double>& shares) {
    if (!unit.maximum_mw.is_constant() || std::ranges::max(shares) > 1) {
      throw InputError("needs shares from 0 to 1, and one power_output_maximum in the fleet");
    }
    for (double& share : shares) {
      share *= unit.maximum_mw[0];
    }
    unit.maximum_mw = std::move(shares);
  }

  std::vector<Target> targets_;
  std::vector<std::string> headings_;
  std::unordered_multimap<std::string, std::size_t> exact_;
  std::unordered_multimap<std::string, std::size_t> loose_;
};

/// One budget with a period holds for every period, and in proportion for a short one.
void repeat_budget(HydroUnit& unit, int hours) {
  if (unit.period_hours > 0 && unit.energy_mwh.size() == 1) {
    const double budget = unit.energy_mwh.front();
    unit.energy_mwh = block_sums(unit, std::vector<double>(hours, 1.0));
    for (double& mwh : unit.energy_mwh) {
      mwh = mwh == unit.period_hours ? budget : budget * mwh / unit.period_hours;
    }
  }
}

/// A forgotten column, or shares under a heading that means MW, would otherwise pass unnoticed.
void note_odd_renewables(const std::vector<RenewableUnit>& before, const Case& problem,
                         const ReadOptions& options) {
  constexpr double sizeable_mw = 5;
  for (std::size_t i = 0; i < before.size(); ++i) {
    const double peak = std::ranges::max(problem.renewables[i].maximum_mw.values());
    if (problem.renewables[i].maximum_mw.is_constant()) {
      options.note(fmt::format("{} has no series, so it can give {} MW in every hour",
                               model::subject(before[i]), peak));
    } else if (before[i].maximum_mw.is_constant() && before[i].maximum_mw[0] >= sizeable_mw &&
               peak > 0 && peak <= 1) {
      options.note(
          fmt::format("{} never exceeds {} MW of its {} MW; if its series holds shares, head it {}",
                      model::subject(before[i]), peak, before[i].maximum_mw[0],
                      model::in_quotes(before[i].name + ".availability")));
    }
  }
}

}  // namespace

Case with_series(Case fleet, std::span<const HourlySeries> tables, const ReadOptions& options) {
  if (tables.empty()) {
    throw InputError("a fleet needs at least one table of series");
  }
  const auto horizon = common_horizon(fleet, tables, options);
  fleet.hours = horizon.hours;
  fleet.start = horizon.start ? model::format_clock_hour(*horizon.start) : fleet.start;
  for (auto& unit : fleet.hydro) {
    repeat_budget(unit, fleet.hours);
  }
  const auto nameplates = fleet.renewables;
  const Targets targets(fleet);
  std::set<const void*> given;
  model::Faults faults;
  std::string sources;
  for (std::size_t k = 0; k < tables.size(); ++k) {
    const auto& table = tables[k];
    sources += (k > 0 ? ", " : "") + table.source;
    std::ranges::for_each(table.notes, [&](const auto& note) { options.note(note); });
    for (std::size_t column = 0; column < table.names.size() && !faults.is_full(); ++column) {
      try {
        const auto& target = targets.find(table.names[column]);
        if (!given.insert(target.field).second) {
          throw InputError("sets what an earlier column has set");
        }
        const auto first = table.columns[column].begin() + horizon.first_rows[k];
        target.set({first, first + horizon.hours});
      } catch (const InputError& error) {
        faults.add("{}: column {} {}", table.source, model::in_quotes(table.names[column]),
                   error.what());
      }
    }
  }
  if (fleet.demand_mw.empty() && faults.empty()) {
    faults.add("{}: no column is headed \"demand\" or \"load\"", sources);
  }
  faults.throw_if_any();
  model::validate(fleet, "the fleet with " + sources);
  note_odd_renewables(nameplates, fleet, options);
  return fleet;
}

Case with_own_hours(Case fleet, const std::string& source) {
  for (auto& unit : fleet.hydro) {
    repeat_budget(unit, std::clamp(fleet.hours, 1, model::limits::hours));
  }
  model::validate(fleet, source);
  return fleet;
}

}  // namespace penstock::io
