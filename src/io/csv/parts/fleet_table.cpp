#include "io/csv/parts/part_row.hpp"
#include "io/csv/parts/part_tables.hpp"
#include "io/csv/parts/reservoir_row.hpp"
#include "io/text/words.hpp"

namespace penstock::io {
namespace {

constexpr double hours_long_ago = 8760;
constexpr std::string_view output_maximum = "power_output_maximum";

bool is_thermal_kind(std::string_view type) {
  return is_one_of(type, {"steam", "turbine", "nuclear", "contract"});
}

/// The JSON group for a lower-case word in the column "type"; empty if there is none.
std::string_view group_of_type(std::string_view type) {
  using model::Schema;
  if (type == "thermal" || is_thermal_kind(type)) {
    return Schema<ThermalUnit>::group;
  }
  if (is_one_of(type, {"renewable", "wind", "solar"})) {
    return Schema<RenewableUnit>::group;
  }
  return type == "hydro"                           ? Schema<HydroUnit>::group
         : is_one_of(type, {"storage", "battery"}) ? Schema<StorageUnit>::group
         : type == "exchange"                      ? Schema<Exchange>::group
         : type == "reservoir"                     ? Schema<Reservoir>::group
                                                   : "";
}

void add_cost_columns(TableLayout& layout) {
  const std::pair<const char*, const char*> terms[] = {
      {"no_load_cost", "$/h"}, {"marginal_cost", "$/MWh"}, {"quadratic_cost", "$/MW2h"},
      {"fuel_price", "$/MWh"}, {"startup_cost", "$"},      {"hot_cost", "$"},
      {"hot_hours", "h"},      {"cold_cost", "$"},         {"cold_hours", "h"},
      {"fixed_cost", "$"},     {"cooling_cost", "$"},      {"time_constant", "h"}};
  for (const auto& [key, units] : terms) {
    layout.add(key, {.units = units});
  }
  layout.alias("startup_cost", {"start cost"});
  layout.alias("shutdown_cost", {"stop cost"});
  layout.add_numbered("mw", {.units = "MW", .whole = output_maximum});
  layout.add_numbered("cost", {.units = "$/h"});
  layout.add_numbered("lag", {.units = "h"});
  layout.add_numbered("startup_cost", {.units = "$"});
}

TableLayout fleet_layout(const Case& problem) {
  TableLayout layout;
  model::for_each_group(
      problem, [&]<typename Unit>(const std::vector<Unit>&) { layout.add_fields<Unit>(); });
  layout.add("name", {CellType::text}, {"unit", "unit name", "generator"});
  layout.add("type", {CellType::text});
  layout.add("energy", {.units = "MWh"});
  layout.ignore({"owner", "plant", "region", "zone", "area"});
  layout.alias("bus", {"bus id", "node"});
  layout.alias("power_output_minimum",
               {"pmin", "pmin mw", "min mw", "minimum", "minimum mw", "min"});
  layout.alias(output_maximum,
               {"pmax", "pmax mw", "max mw", "maximum", "maximum mw", "max", "capacity"});
  layout.alias("time_up_minimum", {"min up", "min up time", "minimum up time"});
  layout.alias("time_down_minimum", {"min down", "min down time", "minimum down time"});
  layout.alias("ramp_up_limit", {"ramp up"});
  layout.alias("ramp_down_limit", {"ramp down"});
  layout.take_shares_of(output_maximum, {"power_output_minimum", "power_output_t0", "ramp_up_limit",
                                         "ramp_down_limit", "ramp_startup_limit",
                                         "ramp_shutdown_limit", "reserve_maximum", "pump_maximum"});
  layout.take_shares_of("energy_maximum", {"energy_minimum", "energy_t0", "energy_end"});
  add_cost_columns(layout);
  add_reservoir_columns(layout);
  for (const auto& product : problem.reserve_products) {
    const ColumnRule offer{.units = "MW", .whole = output_maximum};
    layout.add("reserve_offers." + product.name, offer,
               {"offer " + product.name, product.name + " offer"});
    layout.add("offline_reserves." + product.name, offer,
               {"offline " + product.name, product.name + " offline"});
  }
  return layout;
}

void write_offers(PartRow& row, const std::string& key) {
  bool has_any = false;
  for (const auto& product : row.assembly().problem.reserve_products) {
    if (const auto column = key + '.' + product.name; row.has(column) && row.number(column) != 0) {
      if (!std::exchange(has_any, true)) {
        row.json().key(key).begin_object();
      }
      row.json().key(product.name).number(row.number(column));
    }
  }
  if (has_any) {
    row.json().end_object();
  }
}

void write_fuel_curve(PartRow& row, bool may_lack) {
  if (row.has("marginal_cost")) {
    row.json().key("quadratic_production");
    row.write_object({{"constant", "no_load_cost"},
                      {"linear", "marginal_cost"},
                      {"quadratic", "quadratic_cost"}});
  } else if (!row.write_points("piecewise_production", {"mw", "mw"}, {"cost", "cost"}) &&
             (!may_lack || row.has("no_load_cost") || row.has("quadratic_cost"))) {
    row.fault(row.has("no_load_cost") || row.has("quadratic_cost")
                  ? "marginal_cost is blank or missing; write 0 if output costs nothing"
                  : "a thermal unit needs marginal_cost, or mw_1, cost_1, mw_2, cost_2, ...");
  }
  if (row.has("fuel_price")) {
    row.assembly().fuel_prices[std::string(row.text("name"))] = row.number("fuel_price");
    row.assembly().fuel_prices_have_unit = row.unit("fuel_price").find('/') != std::string::npos;
  }
}

void write_startup_costs(PartRow& row) {
  JsonWriter& json = row.json();
  if (row.has("startup_cost")) {
    json.key("startup").begin_list();
    json.begin_object();
    json.key("lag").number(1);
    json.key("cost").number(row.number("startup_cost"));
    json.end_object();
    json.end_list();
  } else if (row.has("cold_cost")) {
    json.key("startup_linear");
    row.write_object({{"hot_cost", "hot_cost"},
                      {"hot_hours", "hot_hours"},
                      {"cold_cost", "cold_cost"},
                      {"cold_hours", "cold_hours"}});
  } else if (row.has("cooling_cost")) {
    json.key("startup_exponential");
    row.write_object({{"fixed_cost", "fixed_cost"},
                      {"cooling_cost", "cooling_cost"},
                      {"time_constant", "time_constant"}});
  } else if (row.has("hot_cost") || row.has("fixed_cost")) {
    row.fault(
        fmt::format("{} is blank or missing", row.has("hot_cost") ? "cold_cost" : "cooling_cost"));
  } else {
    row.write_points("startup", {"lag", "lag"}, {"cost", "startup_cost"});
  }
}

/// True if it had to assume some of it.
bool complete_initial_state(PartRow& row) {
  const auto assume = [&](std::string_view key, double value) {
    if (!row.has(key)) {
      row.json().key(key).number(value);
    }
    return !row.has(key);
  };
  const bool is_on = row.has("unit_on_t0")
                         ? row.flag("unit_on_t0")
                         : row.number("time_up_t0") > 0 || row.number("power_output_t0") > 0;
  assume("unit_on_t0", is_on ? 1 : 0);
  const bool hours_assumed = assume(is_on ? "time_up_t0" : "time_down_t0", hours_long_ago);
  return (is_on && assume("power_output_t0", row.number("power_output_minimum"))) || hours_assumed;
}

class FleetReader {
 public:
  FleetReader(const CsvTable& table, const TableLayout& layout, Assembly& assembly,
              std::string_view usual_type)
      : table_(table, layout, assembly), usual_type_(usual_type) {}

  void read() {
    write_rows();
    table_.add_parts_to_case();
    tell();
  }

  UnitRows translate(const UnitContext& context) {
    context_ = &context;
    write_rows();
    table_.faults.throw_if_any();
    tell();
    UnitRows rows{table_.json.finish(), {}};
    for (const auto& [key, column] : table_.columns) {
      rows.key_of_column[column.index] = key;
    }
    return rows;
  }

 private:
  void write_rows() {
    table_.require({"name"});
    ByName<std::vector<std::size_t>> rows_of_group;
    for (const std::size_t index : table_.rows_of_parts("name")) {
      PartRow row(table_, index);
      if (const auto group = group_of_type(type_of(row)); row.text("name").empty()) {
        row.fault("the name is missing");
      } else if (group.empty()) {
        row.fault(fmt::format(
            "type is {}, but must be thermal, hydro, renewable, storage, exchange or reservoir",
            model::in_quotes(type_of(row))));
      } else {
        rows_of_group[std::string(group)].push_back(index);
      }
    }
    table_.json.begin_object();
    model::for_each_group(table_.assembly.problem, [&]<typename Unit>(const std::vector<Unit>&) {
      this->write_group<Unit>(rows_of_group[std::string(model::Schema<Unit>::group)]);
    });
    table_.json.end_object();
  }

  void tell() {
    if (assumed_ > 0) {
      table_.assembly.note(fmt::format(
          "{}: {} thermal unit(s) lack some of their initial state; they begin long off or, if on, "
          "long on and at their minimum",
          table_.table.source(), assumed_));
    }
    note_head_fits(fits_, table_.table.source(), table_.assembly);
  }

  std::string type_of(PartRow& row) const {
    return row.text("type").empty() ? std::string(usual_type_) : lower_case(row.text("type"));
  }

  template <typename Unit>
  void write_group(const std::vector<std::size_t>& rows) {
    table_.json.key(model::Schema<Unit>::group).begin_object();
    for (std::size_t k = 0; k < rows.size() && !table_.faults.is_full(); ++k) {
      PartRow row(table_, rows[k]);
      const auto type = type_of(row);
      row.begin_part<Unit>(row.text("name"));
      write_own_columns(row, type, Unit());
      if constexpr (requires { Unit::reserve_offers; }) {
        write_offers(row, "reserve_offers");
      }
      row.end_part();
    }
    table_.json.end_object();
  }

  template <typename Unit>
  void write_own_columns(PartRow& /*row*/, const std::string& /*type*/, const Unit& /*kind*/) {}

  void write_own_columns(PartRow& row, const std::string& type, const ThermalUnit& /*kind*/) {
    if (is_thermal_kind(type) && !row.has("kind")) {
      row.json().key("kind").text(type);
    }
    write_fuel_curve(row, context_ != nullptr);
    write_startup_costs(row);
    write_offers(row, "offline_reserves");
    if (context_ == nullptr || !context_->amended.contains(row.text("name"))) {
      assumed_ += complete_initial_state(row) ? 1 : 0;
    }
  }

  // An empty list stands for what a series must give later.

  static void write_own_columns(PartRow& row, const std::string& /*type*/,
                                const HydroUnit& /*kind*/) {
    row.json().key("energy");
    if (!row.has("energy")) {
      row.json().numbers(std::vector<double>());
    } else if (row.has("energy_period")) {
      row.json().numbers(std::array{row.number("energy")});
    } else {
      row.json().number(row.number("energy"));
    }
  }

  static void write_own_columns(PartRow& row, const std::string& /*type*/,
                                const RenewableUnit& /*kind*/) {
    if (!row.has(output_maximum)) {
      row.json().key(output_maximum).numbers(std::vector<double>());
    }
  }

  void write_own_columns(PartRow& row, const std::string& /*type*/, const Reservoir& /*kind*/) {
    write_reservoir(row, fits_);
  }

  PartTable table_;
  std::string_view usual_type_;
  const UnitContext* context_ = nullptr;  // only while it translates
  int assumed_ = 0;
  HeadFits fits_;
};

TableLayout reservoir_layout(const CsvTable& table, const Case& problem) {
  TableLayout layout = fleet_layout(problem);
  if (!table.find_column("name")) {
    layout.alias("name", {table.find_column("reservoir") ? "reservoir" : "plant"});
  }
  layout.ignore({"river", "basin"});
  return layout;
}

}  // namespace

void read_fleet_table(const CsvTable& table, Assembly& assembly) {
  FleetReader(table, fleet_layout(assembly.problem), assembly, "thermal").read();
}

void read_reservoir_table(const CsvTable& table, Assembly& assembly) {
  FleetReader(table, reservoir_layout(table, assembly.problem), assembly, "reservoir").read();
}

UnitRows translate_unit_table(const CsvTable& table, const UnitContext& context,
                              Assembly& assembly) {
  const TableLayout layout = context.usual_type == "reservoir"
                                 ? reservoir_layout(table, assembly.problem)
                                 : fleet_layout(assembly.problem);
  return FleetReader(table, layout, assembly, context.usual_type).translate(context);
}

}  // namespace penstock::io
