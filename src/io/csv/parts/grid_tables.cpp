#include <algorithm>
#include <cmath>
#include <numbers>
#include <ranges>

#include "io/csv/parts/part_row.hpp"
#include "io/csv/parts/part_tables.hpp"
#include "io/text/words.hpp"

namespace penstock::io {
namespace {

/// Susceptances are held per unit on this base, so that several tables and units can be mixed.
constexpr double system_base_mva = 100;

bool is_of_base(std::string_view unit, Measure::Base base) {
  return parse_measure(unit).value_or(Measure()).powers[base] != 0;
}

void add_branch_columns(TableLayout& layout) {
  layout.add("name", {CellType::text},
             {"id", "uid", "line", "link", "branch", "line id", "line name"});
  layout.add("in_service", {CellType::flag}, {"status", "br status", "active"});
  layout.alias("from",
               {"from bus", "fbus", "bus0", "source", "source bus", "from node", "bus from"});
  layout.alias("to", {"to bus", "tbus", "target", "target bus", "to node", "bus to", "bus1"});
  layout.ignore({"length", "length km", "type", "carrier", "owner", "circuit", "ckt", "outage rate",
                 "perm outrate", "tran outrate", "duration"});
}

/// Reads lines or links, of which those out of service are left out, and the unnamed are named.
void read_branches(PartTable& table, std::string_view group,
                   const std::function<void(PartRow&, const std::string&)>& write) {
  table.require({"from"});
  table.require({"to"});
  ByName<int> parallel;
  int left_out = 0;
  read_group_table(table, group, "name", [&](PartRow& row) {
    std::string name(row.text("name"));
    if (!table.has_column("name")) {
      name = fmt::format("{}-{}", row.text("from"), row.text("to"));
      const int count = ++parallel[name];
      name += count > 1 ? fmt::format(" #{}", count) : "";
    }
    const auto is_isolated = [&](std::string_view end) {
      return table.assembly.isolated_buses.contains(table.assembly.bus_called(row.text(end)));
    };
    if ((row.has("in_service") && !row.flag("in_service")) || is_isolated("from") ||
        is_isolated("to")) {
      ++left_out;
    } else {
      write(row, name);
    }
  });
  if (left_out > 0) {
    table.assembly.note(fmt::format("{}: {} row(s) are out of service, and are left out",
                                    table.table.source(), left_out));
  }
}

TableLayout line_layout() {
  TableLayout layout;
  layout.add_fields<Line>();
  add_branch_columns(layout);
  layout.add("reactance", {}, {"x", "br x"});
  layout.add("b", {}, {"br b"});
  layout.add("kv", {.units = "kV"}, {"voltage", "base kv", "v nom"});
  layout.add("base_mva", {.units = "MW"}, {"mva base"});
  layout.add("tap", {.units = "1"}, {"ratio", "tap ratio", "tr ratio"});
  layout.add("shift", {}, {"angle", "phase shift"});
  layout.add("rate_a", {.units = "MW", .may_be_unlimited = true});
  layout.add("rate_b", {.units = "MW", .may_be_unlimited = true});
  layout.alias("limit", {"rating", "capacity", "s nom", "cont rating", "normal rating",
                         "normal limit", "normal flow limit", "thermal limit", "max flow"});
  layout.alias("emergency_limit", {"emergency rating", "lte rating", "emergency flow limit"});
  layout.alias("contingency", {"n-1"});
  layout.take_shares_of("limit", {"emergency_limit"});
  layout.ignore(
      {"r", "br r", "resistance", "g", "charging", "rate c", "ste rating", "angmin", "angmax"});
  return layout;
}

/// The line's own voltage, or else that of its ends. 0 after a fault.
double line_kilovolts(PartRow& row, std::string_view needed_by) {
  const auto of_end = [&](std::string_view end) {
    const auto bus = row.assembly().buses.find(row.assembly().bus_called(row.text(end)));
    return bus == row.assembly().buses.end() ? 0 : bus->second.kilovolts.value_or(0);
  };
  const double kilovolts = row.has("kv")                    ? row.number("kv")
                           : of_end("from") == of_end("to") ? of_end("from")
                                                            : 0;
  if (!(kilovolts > 0)) {
    row.fault(
        needed_by,
        fmt::format("is in {}, and so needs a kv: the line's own, or one that both its buses have",
                    row.unit(needed_by)));
  }
  return kilovolts;
}

double line_susceptance(PartRow& row) {
  const double base = row.has("base_mva") ? row.number("base_mva") : system_base_mva;
  const double tap = row.number("tap") == 0 ? 1 : row.number("tap");  // MATPOWER's lines have 0
  if (!row.has("reactance")) {
    const auto* key = row.has("susceptance") ? "susceptance" : "b";
    if (!row.has(key)) {
      row.fault("a line needs a reactance or a susceptance");
    }
    return row.number_in(key, "1") * base / system_base_mva / tap;
  }
  row.text("b");  // beside a reactance, this is the line's charging
  const bool in_ohms = is_of_base(row.unit("reactance"), Measure::impedance);
  const double reactance = row.number_in("reactance", in_ohms ? "ohm" : "1");
  if (reactance == 0 && row.is_sound()) {
    row.fault("reactance",
              "must not be 0; make one bus of the line's ends, or give a small reactance");
  }
  const double mva = in_ohms ? std::pow(line_kilovolts(row, "reactance"), 2) : base;
  return row.is_sound() ? mva / system_base_mva / (reactance * tap) : 1;
}

/// `rate` is MATPOWER's column for the same, in which 0 means that there is no limit.
void write_rating(PartRow& row, std::string_view key, std::string_view rate) {
  const auto column = row.has(key) ? key : rate;
  if (!row.has(column)) {
    return;
  }
  const double mw =
      is_of_base(row.unit(column), Measure::current)
          ? std::numbers::sqrt3 * line_kilovolts(row, column) * row.number_in(column, "kA")
          : row.number(column);
  if (mw == 0 && row.is_sound()) {
    row.assembly().note(
        fmt::format("{} of 0 is read as {}",
                    column == rate ? "a line's " + std::string(rate) : "a line's rating",
                    column == rate ? "no limit" : "no flow; for no limit, leave it blank"));
  }
  if (mw != unlimited && (mw != 0 || column != rate)) {
    row.json().key(key).number(mw);
  }
}

void write_line(PartRow& row, const std::string& name) {
  for (const char* key : {"susceptance", "limit", "emergency_limit"}) {
    row.keep_from_part(key);
  }
  for (const char* end : {"from", "to"}) {
    const Assembly& assembly = row.assembly();
    if (row.has(end) && assembly.buses.size() == assembly.problem.buses.size() &&
        !assembly.buses.contains(assembly.bus_called(row.text(end)))) {
      std::vector<std::string_view> names;
      std::ranges::copy(std::views::keys(assembly.buses), std::back_inserter(names));
      return row.fault(end, names.empty()
                                ? "is no bus: the case has no table of buses"
                                : "is the name of no bus" + suggestion(row.text(end), names));
    }
  }
  row.begin_part<Line>(name);
  row.json().key("susceptance").number(line_susceptance(row));
  write_rating(row, "limit", "rate_a");
  write_rating(row, "emergency_limit", "rate_b");
  if (row.number("shift") != 0) {
    row.fault("shift", "is a phase shift, which is not modelled");
  }
  row.text("kv");
  row.end_part();
}

/// PyPSA and others save reactances in ohms without saying so, which matters if voltages differ.
void note_bare_reactances(const PartTable& table) {
  std::set<double> voltages;
  for (const auto& [name, bus] : table.assembly.buses) {
    voltages.insert(bus.kilovolts.value_or(0));
  }
  const auto column = table.columns.find("reactance");
  if (column != table.columns.end() && column->second.unit.empty() &&
      (voltages.size() > 1 || table.has_column("kv")) &&
      split_number(table.table.text(0, column->second.index)).unit.empty()) {
    table.assembly.note(table.table.source() +
                        ": reactances have no unit, and are read per unit; if they are in ohms, "
                        "head them \"x (ohm)\"");
  }
}

/// Type 4 of MATPOWER and PSS/E.
bool is_isolated_bus(PartRow& row) {
  const std::string type = lower_case(row.text("type"));
  return is_one_of(type, {"4", "4.0", "4,0", "isolated"}) ||
         (row.has("in_service") && !row.flag("in_service"));
}

/// In the DC power flow a shunt is a load: its conductance at nominal voltage.
void write_demand_with_shunt(PartRow& row, bool has_share) {
  row.assembly().note(
      has_share ? "the shunts (Gs) of buses with a share of the demand are left out"
                : "a bus's shunt (Gs) is added to the demand in its row; a series of demand takes "
                  "the place of both");
  if (!has_share) {
    row.json().key("demand").number(row.number("demand") + row.number("shunt"));
  }
}

void write_bus(PartRow& row) {
  const std::string name(row.has("id") || row.text("name").empty() ? row.text("id")
                                                                   : row.text("name"));
  if (!row.text("name").empty() && name != row.text("name")) {
    const auto [alias, is_new] = row.assembly().bus_aliases.emplace(row.text("name"), name);
    alias->second = is_new ? name : "";  // a name that two buses share stands for neither
  }
  if (is_isolated_bus(row)) {
    row.assembly().isolated_buses.insert(name);
    return;
  }
  BusFacts& facts = row.assembly().buses[name];
  facts.area = row.text("area");
  if (row.has("kv")) {
    facts.kilovolts = row.number("kv");
  }
  const std::string_view share = row.is_share("demand") ? "demand" : "share";
  if (row.has(share)) {
    facts.share = row.number_in(share, "1");
    row.keep_from_part(share);
  }
  const bool has_shunt = row.number("shunt") != 0;
  if (has_shunt && !facts.share) {
    row.keep_from_part("demand");
  }
  row.begin_part<Bus>(name);
  if (has_shunt) {
    write_demand_with_shunt(row, facts.share.has_value());
  }
  row.end_part();
}

}  // namespace

void read_bus_table(const CsvTable& cells, Assembly& assembly) {
  TableLayout layout;
  layout.add_fields<Bus>();
  layout.add("id", {CellType::text}, {"bus", "bus id", "bus i", "bus number", "number", "node"});
  layout.add("name", {CellType::text}, {"bus name"});
  layout.alias("area", {"bus area"});
  layout.add("kv", {.units = "kV"}, {"voltage", "base kv", "v nom"});
  layout.add("share", {.units = "1"},
             {"demand share", "load share", "participation", "load participation"});
  layout.alias("demand", {"load", "pd", "mw load", "peak load", "peak demand"});
  layout.add("type", {CellType::text}, {"bus type", "ide"});
  layout.add("in_service", {CellType::flag}, {"status"});
  layout.add("shunt", {.units = "MW"}, {"gs", "mw shunt g"});
  layout.ignore({"zone", "sub area", "region",    "country", "owner",        "carrier",
                 "lat",  "latitude", "lon",       "lng",     "longitude",    "x",
                 "y",    "qd",       "mvar load", "bs",      "mvar shunt b", "vm",
                 "va",   "v mag",    "v angle",   "vmin",    "vmax"});
  PartTable table(cells, layout, assembly);
  table.require({"name", "id"});
  read_group_table(table, model::Schema<Bus>::group, table.has_column("id") ? "id" : "name",
                   write_bus);
  if (!assembly.isolated_buses.empty()) {
    assembly.note(fmt::format(
        "{}: {} bus(es) are isolated (type 4) or out of service, and are left out with their "
        "demand and branches, such as {}",
        cells.source(), assembly.isolated_buses.size(),
        model::in_quotes(*assembly.isolated_buses.begin())));
  }
}

void read_line_table(const CsvTable& cells, Assembly& assembly) {
  PartTable table(cells, line_layout(), assembly);
  table.require({"reactance", "susceptance", "b"});
  read_branches(table, model::Schema<Line>::group, write_line);
  note_bare_reactances(table);
}

void read_link_table(const CsvTable& cells, Assembly& assembly) {
  TableLayout layout;
  layout.add_fields<Link>();
  add_branch_columns(layout);
  layout.alias("maximum", {"capacity", "limit", "rating", "p nom", "max", "ntc", "forward"});
  layout.alias("reverse_maximum", {"reverse capacity", "reverse limit", "reverse", "backward"});
  layout.take_shares_of("maximum", {"reverse_maximum"});
  PartTable table(cells, layout, assembly);
  read_branches(table, model::Schema<Link>::group, [](PartRow& row, const std::string& name) {
    row.begin_part<Link>(name);
    if (!row.has("maximum")) {
      row.json().key("maximum").numbers(std::vector<double>());  // for a series to give
    }
    row.end_part();
  });
}

}  // namespace penstock::io
