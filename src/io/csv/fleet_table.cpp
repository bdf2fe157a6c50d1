// A row becomes the JSON object of its unit, so that tables and JSON share one set of rules.

#include <set>

#include "io/csv/fleet.hpp"
#include "io/csv/fleet_columns.hpp"
#include "io/json/case_json.hpp"
#include "io/json/json_units.hpp"
#include "io/json/json_writer.hpp"
#include "io/text/text.hpp"
#include "io/text/words.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

using model::Schema;

constexpr double hours_long_ago = 8760;

class FleetRow {
 public:
  FleetRow(const CsvTable& table, const FleetColumns& columns, std::size_t row, JsonWriter& json,
           model::Faults& faults)
      : table_(table), columns_(columns), row_(row), json_(json), faults_(faults) {}

  std::string type() { return lower_case(text("type")); }

  /// True if it had to assume some of an initial state.
  bool write(std::string_view group) {
    json_.key(text("name")).begin_object();
    for (const auto& [key, column] : columns_) {
      if (column.is_field && has(key)) {
        write_field(key, column.type);
      }
    }
    bool assumed = false;
    if (group == Schema<ThermalUnit>::group) {
      write_costs();
      assumed = complete_initial_state();
    } else {
      write_other_kinds(group);
    }
    json_.end_object();
    for (const auto& [key, column] : columns_) {
      if (!used_.contains(key) && has(key) && key != "type") {
        fault(key, "does not apply to this unit, or is a second form of its costs");
      }
    }
    return assumed;
  }

 private:
  bool has(std::string_view key) const {
    const auto column = columns_.find(key);
    return column != columns_.end() && !table_.is_blank(row_, column->second.index);
  }

  void fault(std::string_view key, std::string_view rule) {
    faults_.add("{}: {} {}", table_.place(row_, columns_.find(key)->second.index),
                model::in_quotes(text(key)), rule);
  }

  std::string_view text(std::string_view key) {
    used_.emplace(key);
    const auto column = columns_.find(key);
    return column == columns_.end() ? "" : table_.text(row_, column->second.index);
  }

  double number(std::string_view key) {
    used_.emplace(key);
    try {
      return has(key) ? table_.number(row_, columns_.find(key)->second.index) : 0.0;
    } catch (const InputError& error) {
      faults_.add(error.what());
      return 0;
    }
  }

  bool is_true(std::string_view key) {
    return is_one_of(lower_case(text(key)), {"1", "1.0", "1,0", "true", "yes", "y", "x", "on"});
  }

  void write_field(const std::string& key, CellType type) {
    const auto word = lower_case(text(key));
    if (type == CellType::text) {
      json_.key(key).text(key == "kind" ? word : text(key));
    } else if (type == CellType::periods) {
      write_periods(key);
    } else if (type == CellType::flag) {
      if (!is_true(key) && !is_one_of(word, {"0", "0.0", "0,0", "false", "no", "n", "off"})) {
        fault(key, "must be yes or no, true or false, 1 or 0");
      }
      json_.key(key).flag(is_true(key));
    } else if (!is_one_of(word, {"inf", "infinity", "unlimited"}) ||
               !(key.starts_with("ramp_") || key == "reserve_maximum" ||
                 key == "release_maximum")) {
      json_.key(key).number(number(key));
    }
  }

  /// "3-5 9" is hours 3 to 5, and hour 9.
  void write_periods(const std::string& key) {
    json_.key(key).begin_list();
    for (auto rest = text(key); !rest.empty();) {
      const auto period = rest.substr(0, rest.find_first_of(" ,;"));
      rest.remove_prefix(std::min(rest.size(), period.size() + 1));
      const auto first = parse_number(period.substr(0, period.find('-')));
      const auto last = parse_number(period.substr(period.find('-') + 1));
      if (first && last) {
        json_.numbers(std::array{*first, *last});
      } else if (!period.empty()) {
        fault(key, "must be hours and ranges of hours, such as 3-5 9");
        break;
      }
    }
    json_.end_list();
  }

  struct Term {
    std::string_view key;
    std::string column;
  };

  /// The numbered pairs of columns, as a list of objects. False if the row has none.
  bool write_points(std::string_view key, const Term& x, const Term& y) {
    int count = 0;
    for (;; ++count) {
      const auto x_column = fmt::format("{}_{}", x.column, count + 1);
      const auto y_column = fmt::format("{}_{}", y.column, count + 1);
      if (has(x_column) != has(y_column)) {
        fault(has(x_column) ? x_column : y_column,
              "needs a value for " + (has(x_column) ? y_column : x_column));
      }
      if (!has(x_column) || !has(y_column)) {
        break;
      }
      if (count == 0) {
        json_.key(key).begin_list();
      }
      write_object({{x.key, x_column}, {y.key, y_column}});
    }
    if (count > 0) {
      json_.end_list();
    }
    return count > 0;
  }

  /// A blank cell counts as 0.
  void write_object(std::initializer_list<Term> terms) {
    json_.begin_object();
    for (const auto& term : terms) {
      json_.key(term.key).number(number(term.column));
    }
    json_.end_object();
  }

  void write_costs() {
    if (is_thermal_kind(type()) && !has("kind")) {
      json_.key("kind").text(type());
    }
    if (has("marginal_cost")) {
      json_.key("quadratic_production");
      write_object({{"constant", "no_load_cost"},
                    {"linear", "marginal_cost"},
                    {"quadratic", "quadratic_cost"}});
    } else if (!write_points("piecewise_production", {"mw", "mw"}, {"cost", "cost"})) {
      faults_.add("{}: a thermal unit needs marginal_cost, or mw_1, cost_1, mw_2, cost_2, ...",
                  table_.place(row_));
    }
    if (has("startup_cost")) {
      json_.key("startup").begin_list();
      json_.begin_object();
      json_.key("lag").number(1);
      json_.key("cost").number(number("startup_cost"));
      json_.end_object();
      json_.end_list();
    } else if (has("cold_cost")) {
      json_.key("startup_linear");
      write_object({{"hot_cost", "hot_cost"},
                    {"hot_hours", "hot_hours"},
                    {"cold_cost", "cold_cost"},
                    {"cold_hours", "cold_hours"}});
    } else if (has("cooling_cost")) {
      json_.key("startup_exponential");
      write_object({{"fixed_cost", "fixed_cost"},
                    {"cooling_cost", "cooling_cost"},
                    {"time_constant", "time_constant"}});
    } else {
      write_points("startup", {"lag", "lag"}, {"cost", "startup_cost"});
    }
  }

  bool assume(std::string_view key, double value) {
    if (!has(key)) {
      json_.key(key).number(value);
    }
    return !has(key);
  }

  bool complete_initial_state() {
    const bool is_on = has("unit_on_t0")
                           ? is_true("unit_on_t0")
                           : number("time_up_t0") > 0 || number("power_output_t0") > 0;
    assume("unit_on_t0", is_on ? 1 : 0);
    const bool hours_assumed = assume(is_on ? "time_up_t0" : "time_down_t0", hours_long_ago);
    return (is_on && assume("power_output_t0", number("power_output_minimum"))) || hours_assumed;
  }

  /// An empty list stands for what a series must give later.
  void write_other_kinds(std::string_view group) {
    if (group == Schema<HydroUnit>::group) {
      json_.key("energy");
      if (!has("energy")) {
        json_.numbers(std::vector<double>());
      } else if (has("energy_period")) {
        json_.numbers(std::array{number("energy")});
      } else {
        json_.number(number("energy"));
      }
    } else if (group == Schema<RenewableUnit>::group && !has("power_output_maximum")) {
      json_.key("power_output_maximum").numbers(std::vector<double>());
    } else if (group == Schema<Reservoir>::group) {
      assume("inflow", 0);
      write_points("turbine", {"flow", "flow"}, {"mw", "mw"});
    }
  }

  const CsvTable& table_;
  const FleetColumns& columns_;
  std::size_t row_;
  JsonWriter& json_;
  model::Faults& faults_;
  std::set<std::string, std::less<>> used_;
};

std::string fleet_as_json(const CsvTable& table, const ReadOptions& options) {
  const auto columns = fleet_columns(table);
  JsonWriter json;
  model::Faults faults;
  std::map<std::string_view, std::vector<std::size_t>> rows_of_group;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto type = FleetRow(table, columns, row, json, faults).type();
    if (table.text(row, columns.at("name").index).empty()) {
      faults.add("{}: the name is missing", table.place(row));
    } else if (const auto group = group_of_type(type); !group.empty()) {
      rows_of_group[group].push_back(row);
    } else {
      faults.add(
          "{}: type is {}, but must be thermal, hydro, renewable, storage, exchange or "
          "reservoir",
          table.place(row), model::in_quotes(type));
    }
  }
  int assumed = 0;
  json.begin_object();
  for (const auto& [group, rows] : rows_of_group) {
    json.key(group).begin_object();
    for (std::size_t k = 0; k < rows.size() && !faults.is_full(); ++k) {
      assumed += FleetRow(table, columns, rows[k], json, faults).write(group) ? 1 : 0;
    }
    json.end_object();
  }
  json.end_object();
  faults.throw_if_any();
  if (assumed > 0) {
    options.note(fmt::format(
        "{}: {} thermal unit(s) lack some of their initial state; they begin long off or, if on, "
        "long on and at their minimum",
        table.source(), assumed));
  }
  return json.finish();
}

}  // namespace

Case with_fleet(Case problem, std::string_view table, const std::string& source,
                const ReadOptions& options) {
  const CsvTable units(table, source, fleet_name_headings);
  if (units.rows() == 0) {
    throw InputError(source + ": has a header, but no rows below it");
  }
  const JsonDocument document(fleet_as_json(units, options), source);
  ReadingFaults faults;
  JsonObject root(document.root(), faults);
  read_units(root, faults, options, problem);
  faults.add_fleet_faults(problem);
  faults.throw_if_any(source);
  return problem;
}

Case read_fleet(const std::filesystem::path& path, const ReadOptions& options) {
  auto text = read_text(path);
  Case fleet = trim(text).starts_with('{') ? fleet_from_json(text, path, options)
                                           : with_fleet({}, text, path.string(), options);
  if (fleet.name.empty()) {
    fleet.name = file_stem(path);
  }
  return fleet;
}

}  // namespace penstock::io
