#include "io/csv/fleet_columns.hpp"

#include <type_traits>
#include <vector>

#include "io/text/words.hpp"
#include "model/fields.hpp"

namespace penstock::io {
namespace {

template <typename Value>
constexpr std::optional<CellType> cell_type() {
  if constexpr (std::is_same_v<Value, bool>) {
    return CellType::flag;
  } else if constexpr (std::is_same_v<Value, std::string>) {
    return CellType::text;
  } else if constexpr (std::is_same_v<Value, std::vector<Period>>) {
    return CellType::periods;
  } else if constexpr (std::is_convertible_v<double, Value>) {
    return CellType::number;
  } else {
    return std::nullopt;  // a curve, which takes several columns
  }
}

FleetColumns known_fleet_columns() {
  FleetColumns known{{"name", {0, CellType::text}}, {"type", {0, CellType::text}}};
  const Case kinds;
  model::for_each_group(kinds, [&]<typename Unit>(const std::vector<Unit>& /*units*/) {
    model::Schema<Unit>::fields([&]<typename Member>(const model::Field& field, Member) {
      if (const auto type = cell_type<model::ValueOf<Member>>()) {
        known.emplace(field.key, FleetColumn{0, *type, true});
      }
    });
  });
  for (const char* key :
       {"energy", "no_load_cost", "marginal_cost", "quadratic_cost", "startup_cost", "hot_cost",
        "hot_hours", "cold_cost", "cold_hours", "fixed_cost", "cooling_cost", "time_constant"}) {
    known.emplace(key, FleetColumn{});
  }
  return known;
}

/// The key for a folded heading in the words of planners, or nothing.
std::string_view key_of_alias(std::string_view word) {
  if (std::ranges::find(fleet_name_headings, word) != fleet_name_headings.end()) {
    return "name";
  }
  const std::pair<std::string_view, std::vector<std::string_view>> aliases[] = {
      {"power_output_minimum", {"pmin", "pminmw", "minmw", "minimum", "minimummw"}},
      {"power_output_maximum", {"pmax", "pmaxmw", "maxmw", "maximum", "maximummw", "capacity"}},
      {"time_up_minimum", {"minup", "minuptime", "minimumuptime"}},
      {"time_down_minimum", {"mindown", "mindowntime", "minimumdowntime"}},
      {"ramp_up_limit", {"rampup"}},
      {"ramp_down_limit", {"rampdown"}},
      {"startup_cost", {"startcost"}}};
  for (const auto& [key, words] : aliases) {
    if (std::ranges::find(words, word) != words.end()) {
      return key;
    }
  }
  return {};
}

/// "mw_2" for the folded heading "mw2"; empty if it is no point of a curve.
std::string key_of_point(std::string_view word) {
  const auto stem = word.substr(0, word.find_last_not_of("0123456789") + 1);
  const auto number = word.substr(stem.size());
  if (number.empty() || number.size() > 3 || number.starts_with('0') ||
      !is_one_of(stem, {"mw", "cost", "flow", "lag", "startupcost"})) {
    return {};
  }
  return fmt::format("{}_{}", stem == "startupcost" ? "startup_cost" : stem, number);
}

}  // namespace

bool is_thermal_kind(std::string_view type) {
  return is_one_of(type, {"steam", "turbine", "nuclear", "contract"});
}

std::string_view group_of_type(std::string_view type) {
  if (type.empty() || type == "thermal" || is_thermal_kind(type)) {
    return model::Schema<ThermalUnit>::group;
  }
  if (is_one_of(type, {"renewable", "wind", "solar"})) {
    return model::Schema<RenewableUnit>::group;
  }
  return type == "hydro"       ? model::Schema<HydroUnit>::group
         : type == "storage"   ? model::Schema<StorageUnit>::group
         : type == "exchange"  ? model::Schema<Exchange>::group
         : type == "reservoir" ? model::Schema<Reservoir>::group
                               : "";
}

FleetColumns fleet_columns(const CsvTable& table) {
  const auto known = known_fleet_columns();
  std::vector<std::string> keys;
  std::map<std::string, std::string_view, std::less<>> key_of_word;
  for (const auto& [key, column] : known) {
    keys.push_back(key);
    key_of_word.emplace(folded(key), key);
  }
  FleetColumns columns;
  model::Faults faults;
  for (std::size_t index = 0; index < table.header().size() && !faults.is_full(); ++index) {
    const auto& heading = table.header()[index];
    const auto word = folded(without_unit(heading));
    if (is_remark_heading(heading) ||
        is_one_of(word, {"", "owner", "plant", "region", "zone", "area", "bus"})) {
      continue;
    }
    const auto exact = key_of_word.find(word);
    const std::string_view listed = exact != key_of_word.end() ? exact->second : key_of_alias(word);
    const std::string key = listed.empty() ? key_of_point(word) : std::string(listed);
    FleetColumn column = listed.empty() ? FleetColumn{} : known.find(listed)->second;
    column.index = index;
    if (key.empty()) {
      const auto hint = suggestion(heading, keys);
      faults.add("column {} is not known{}", model::in_quotes(heading),
                 hint.empty() ? "; to keep it as a remark, begin its heading with _" : hint);
    } else if (const auto [other, is_new] = columns.emplace(key, column); !is_new) {
      faults.add("columns {} and {} both give {}",
                 model::in_quotes(table.header()[other->second.index]), model::in_quotes(heading),
                 key);
    }
  }
  if (!columns.contains("name")) {
    faults.add("has no column \"name\"");
  }
  faults.throw_if_any(table.source());
  return columns;
}

}  // namespace penstock::io
