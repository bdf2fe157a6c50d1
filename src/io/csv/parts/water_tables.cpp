#include <algorithm>

#include "io/csv/parts/part_row.hpp"
#include "io/csv/parts/part_tables.hpp"
#include "io/text/words.hpp"
#include "model/name_index.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

void add_curve_points(PartRow& row, PlantCurves& curves) {
  for (const auto& [y, x] : {std::pair{"level", "volume"},
                             {"tailwater", "outflow"},
                             {"efficiency", "flow"},
                             {"mw", "flow"}}) {
    const std::string_view by = std::string_view(x) == "outflow" && !row.has(x) ? "flow" : x;
    if (row.has(y) && !row.has(by)) {
      row.fault(y, fmt::format("needs a value for {}", x));
    } else if (row.has(y)) {
      curves.by_column[y].points.push_back({row.number(by), row.number(y)});
    }
  }
}

void sort_curves(const std::string& name, PlantCurves& curves, model::Faults& faults) {
  using Point = model::PlantCurve::Point;
  for (auto& [key, curve] : curves.by_column) {
    std::ranges::sort(curve.points, {}, &Point::x);
    if (std::ranges::adjacent_find(curve.points, {}, &Point::x) != curve.points.end()) {
      faults.add("{}: reservoir {} has two values of {} at one point", curves.place,
                 model::in_quotes(name), key);
    } else if (is_one_of(key, {"level", "tailwater"}) &&
               !std::ranges::is_sorted(curve.points, {}, &Point::y)) {
      faults.add("{}: the {} of reservoir {} must not fall as the water grows", curves.place, key,
                 model::in_quotes(name));
    }
  }
}

TableLayout cut_layout() {
  TableLayout layout;
  layout.add("cut", {CellType::text}, {"name", "id", "cut id"});
  layout.add("cost", {.units = "$"}, {"intercept", "constant", "rhs"});
  return layout;
}

/// A row for each cut, and a column for each reservoir.
void read_cuts_by_row(const CsvTable& cells, Assembly& assembly) {
  TableLayout layout = cut_layout();
  for (const Reservoir& lake : assembly.problem.reservoirs) {
    layout.add("per_volume." + lake.name, {.units = "$/water"}, {lake.name});
  }
  PartTable table(cells, layout, assembly);
  table.require({"cost"});
  for (std::size_t index = 0; index < cells.rows() && !table.faults.is_full(); ++index) {
    PartRow row(table, index);
    if (!row.has("cost")) {
      row.fault("the cut's cost is missing");
    }
    FutureCut cut{row.number("cost"), {}};
    for (const Reservoir& lake : assembly.problem.reservoirs) {
      if (const double slope = row.number("per_volume." + lake.name); slope != 0) {
        cut.terms.push_back({lake.name, slope});
      }
    }
    assembly.problem.future_cost.push_back(std::move(cut));
  }
  table.faults.throw_if_any();
}

/// A row for each cut and reservoir.
void read_cuts_by_term(const CsvTable& cells, Assembly& assembly) {
  TableLayout layout = cut_layout();
  layout.add("reservoir", {CellType::text});
  layout.add("per_volume", {.units = "$/water"}, {"slope", "coefficient"});
  PartTable table(cells, layout, assembly);
  for (const char* key : {"cut", "cost", "per_volume"}) {
    table.require({key});
  }
  auto& cuts = assembly.problem.future_cost;
  const model::NameIndex lakes(assembly.problem.reservoirs);
  ByName<std::size_t> cut_named;
  for (std::size_t index = 0; index < cells.rows() && !table.faults.is_full(); ++index) {
    PartRow row(table, index);
    const auto [known, is_new] = cut_named.emplace(row.text("cut"), cuts.size());
    if (is_new) {
      cuts.push_back({row.number("cost"), {}});
    }
    if (!row.has("cut") || (is_new && !row.has("cost"))) {
      row.fault(row.has("cut") ? "the first row of a cut must give its cost"
                               : "the cut's name is missing");
    } else if (row.has("cost") && row.number("cost") != cuts[known->second].cost) {
      row.fault("cost", "is not the cost in the cut's first row");
    } else if (row.has("reservoir") != row.has("per_volume")) {
      row.fault("reservoir and per_volume must be given together");
    } else if (row.has("reservoir") && lakes.find(row.text("reservoir")) < 0) {
      row.fault("reservoir", "is the name of no reservoir");
    } else if (row.has("reservoir")) {
      cuts[known->second].terms.push_back(
          {std::string(row.text("reservoir")), row.number("per_volume")});
    }
  }
  table.faults.throw_if_any();
}

}  // namespace

void read_curve_table(const CsvTable& cells, Assembly& assembly) {
  TableLayout layout;
  layout.add("name", {CellType::text}, {"reservoir", "plant"});
  layout.add("volume", {.units = "water"});
  layout.add("level", {.units = "m"});
  layout.add("outflow", {.units = "water/h"}, {"release"});
  layout.add("tailwater", {.units = "m"});
  layout.add("flow", {.units = "water/h"}, {"turbined"});
  layout.add("efficiency", {.units = "1"});
  layout.add("mw", {.units = "MW"}, {"output", "power"});
  layout.ignore({"area", "surface"});
  PartTable table(cells, layout, assembly);
  table.require({"name"});
  std::string name;
  for (std::size_t index = 0; index < cells.rows() && !table.faults.is_full(); ++index) {
    PartRow row(table, index);
    name = row.text("name").empty() ? name : row.text("name");  // as below a merged cell
    if (name.empty()) {
      row.fault("the name is missing");
    }
    add_curve_points(row,
                     assembly.curves.try_emplace(name, PlantCurves{row.place(), {}}).first->second);
    row.finish();
  }
  table.faults.throw_if_any();
  for (auto& [reservoir, curves] : assembly.curves) {
    sort_curves(reservoir, curves, table.faults);
  }
  table.faults.throw_if_any();
}

void check_curves_are_used(const Assembly& assembly) {
  const model::NameIndex lakes(assembly.problem.reservoirs);
  model::Faults faults;
  for (const auto& [name, curves] : assembly.curves) {
    if (lakes.find(name) < 0) {
      faults.add("{}: no reservoir is named {}", curves.place, model::in_quotes(name));
    } else if (!curves.by_column.empty()) {
      faults.add(
          "{}: the {} of {} is of no use: the reservoir is not from a table, has no level, or has "
          "its output in another form",
          curves.place, curves.by_column.begin()->first, model::in_quotes(name));
    }
  }
  faults.throw_if_any();
}

void read_pump_table(const CsvTable& cells, Assembly& assembly) {
  TableLayout layout;
  layout.add_fields<Pump>();
  layout.add("name", {CellType::text}, {"pump", "id"});
  layout.add("power", {.units = "MW"}, {"pmax", "capacity"});
  layout.alias("from", {"source"});
  layout.alias("to", {"target"});
  layout.alias("flow_maximum", {"qmax", "max flow"});
  PartTable table(cells, layout, assembly);
  table.require({"name"});
  read_group_table(table, model::Schema<Pump>::group, "name", [](PartRow& row) {
    row.begin_part<Pump>(row.text("name"));
    if (!row.has("mw_per_flow") && row.has("power") && row.number("flow_maximum") > 0) {
      row.json().key("mw_per_flow").number(row.number("power") / row.number("flow_maximum"));
    }
    row.end_part();
  });
}

void read_cut_table(const CsvTable& cells, Assembly& assembly) {
  assembly.remember("", "future_cost", cells.source());
  const bool is_by_term = cells.find_column("reservoir") &&
                          model::NameIndex(assembly.problem.reservoirs).find("reservoir") < 0;
  (is_by_term ? read_cuts_by_term : read_cuts_by_row)(cells, assembly);
}

}  // namespace penstock::io
