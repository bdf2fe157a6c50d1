#include "io/csv/parts/part_row.hpp"
#include "io/csv/parts/part_tables.hpp"
#include "io/text/words.hpp"

namespace penstock::io {
namespace {

void write_product(PartRow& row) {
  const bool of_demand = row.is_share("amount");
  if (of_demand) {
    row.assembly().demand_shares[std::string(row.text("name"))] = row.number_in("amount", "1");
    row.keep_from_part("amount");
  }
  row.begin_part<ReserveProduct>(row.text("name"));
  if (of_demand || !row.has("amount")) {
    row.json().key("amount").numbers(std::vector<double>());  // to come with the series
  }
  row.end_part();
}

TableLayout constraint_layout() {
  TableLayout layout;
  layout.add("name", {CellType::text}, {"constraint"});
  layout.add("period", {.units = "h"});
  layout.add("minimum", {.units = own_units}, {"min"});
  layout.add("maximum", {.units = own_units, .may_be_unlimited = true}, {"max", "cap"});
  layout.add("price", {.units = own_units}, {"penalty"});
  layout.add("unit", {CellType::text}, {"resource", "generator"});
  layout.add("fuel", {CellType::text});
  layout.add("type", {CellType::text});
  model::Schema<ConstraintTerm>::weights(
      [&](const model::Field& field, auto) { layout.add(field.key, {.units = own_units}); });
  return layout;
}

double period_hours(PartRow& row) {
  const auto word = lower_case(row.text("period"));
  const double hours = word == "horizon" ? unlimited
                       : word == "week"  ? 168
                       : word == "day"   ? 24
                       : word == "step"  ? 0
                                         : row.number("period");
  if (hours <= 0 && word != "step" && row.is_sound()) {
    row.fault("period", "must be hours above 0, step, day, week or horizon");
  }
  return hours;
}

/// The terms for the resources that the row picks by name, fuel and type.
std::vector<ConstraintTerm> picked_terms(PartRow& row) {
  const auto name = row.text("unit");
  const auto fuel = lower_case(row.text("fuel"));
  const auto type = lower_case(row.text("type"));
  std::vector<ConstraintTerm> terms;
  model::for_each_resource_group(
      row.assembly().problem, [&]<typename Part>(const std::vector<Part>& parts) {
        for (const Part& part : parts) {
          bool fits = (name.empty() || part.name == name);
          if constexpr (std::is_same_v<Part, ThermalUnit>) {
            fits = fits && (type.empty() || type == "thermal" || type == part.kind) &&
                   (fuel.empty() || lower_case(part.fuel) == fuel);
          } else {
            fits =
                fits && (type.empty() || type == model::Schema<Part>::short_group) && fuel.empty();
          }
          if (fits) {
            terms.push_back({model::Schema<Part>::kind, part.name, row.number("output"),
                             row.number("on"), row.number("start")});
          }
        }
      });
  return terms;
}

/// A unit's own row takes the place of an earlier one for its fuel or type.
void add_terms(PartRow& row, Constraint& constraint) {
  const auto* picker = row.has("unit") ? "unit" : row.has("fuel") ? "fuel" : "type";
  const bool has_weight = row.has("output") || row.has("on") || row.has("start");
  if (row.has(picker) != has_weight) {
    return row.fault("a term needs a unit, fuel or type, and a weight for output, on or start");
  }
  const auto terms = has_weight ? picked_terms(row) : std::vector<ConstraintTerm>();
  if (has_weight && terms.empty()) {
    row.fault(picker, "picks no resource of the case");
  } else if (row.has("unit") && terms.size() > 1) {
    row.fault("unit", "is the name of several resources; give its type too");
  }
  if (row.has("unit") && !terms.empty()) {
    std::erase_if(constraint.terms, [&](const ConstraintTerm& term) {
      return term.kind == terms.front().kind && term.resource == terms.front().resource;
    });
  }
  constraint.terms.insert(constraint.terms.end(), terms.begin(), terms.end());
}

/// Each of these may stand in any of a constraint's rows, and must be the same in all that have it.
void read_limits(PartRow& row, ByName<double>& limits) {
  for (const std::string key : {"period", "minimum", "maximum", "price"}) {
    if (row.has(key)) {
      const double value = key == "period" ? period_hours(row) : row.number(key);
      if (limits.try_emplace(key, value).first->second != value) {
        row.fault(key, "is not what an earlier row of the constraint has");
      }
    }
  }
}

}  // namespace

void read_product_table(const CsvTable& cells, Assembly& assembly) {
  TableLayout layout;
  layout.add_fields<ReserveProduct>();
  layout.add("name", {CellType::text}, {"product"});
  layout.alias("amount", {"requirement"});
  layout.alias("shortfall_price", {"penalty"});
  PartTable table(cells, layout, assembly);
  table.require({"name"});
  read_group_table(table, model::Schema<ReserveProduct>::group, "name", write_product);
}

void read_constraint_table(const CsvTable& cells, Assembly& assembly) {
  PartTable table(cells, constraint_layout(), assembly);
  table.require({"name"});
  auto& constraints = assembly.problem.constraints;
  ByName<std::pair<std::size_t, ByName<double>>> read;
  std::string name;
  for (std::size_t index = 0; index < cells.rows() && !table.faults.is_full(); ++index) {
    PartRow row(table, index);
    name = row.text("name").empty() ? name : row.text("name");  // as below a merged cell
    const auto [entry, is_new] = read.try_emplace(name, constraints.size(), ByName<double>());
    if (is_new) {
      constraints.emplace_back().name = name;
      assembly.remember(model::subject(constraints.back()), "", row.place());
    }
    read_limits(row, entry->second.second);
    add_terms(row, constraints[entry->second.first]);
  }
  table.faults.throw_if_any();
  for (auto& [ignored, entry] : read) {
    auto& [index, limits] = entry;
    Constraint& constraint = constraints[index];
    constraint.period_hours = limits["period"];
    constraint.minimum = limits.try_emplace("minimum", -unlimited).first->second;
    constraint.maximum = limits.try_emplace("maximum", unlimited).first->second;
    constraint.price = limits.contains("price") ? std::optional(limits["price"]) : std::nullopt;
  }
}

void read_weight_table(const CsvTable& cells, Assembly& assembly) {
  TableLayout layout;
  layout.add("name", {CellType::text}, {"scenario"});
  layout.add("weight", {.units = "1"}, {"probability"});
  PartTable table(cells, layout, assembly);
  table.require({"name"});
  table.require({"weight"});
  assembly.weights_are_probabilities |=
      folded(cells.header()[table.columns.at("weight").index]).starts_with("probability");
  for (std::size_t index = 0; index < cells.rows() && !table.faults.is_full(); ++index) {
    PartRow row(table, index);
    const std::string name(row.text("name"));
    if (index + 1 == cells.rows() && is_one_of(folded(name), {"total", "sum"})) {
      assembly.note(row.place() + ": is a row of totals, and is left out");
    } else if (!assembly.weights.emplace(name, row.number("weight")).second) {
      row.fault("name", "appears twice");
    } else if (!(row.number("weight") > 0) && row.is_sound()) {
      row.fault("weight", "must be above 0");
    }
    assembly.remember("scenario " + model::in_quotes(name), "weight", row.place());
  }
  table.faults.throw_if_any();
}

}  // namespace penstock::io
