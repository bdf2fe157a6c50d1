#include "audit/rulebook.hpp"
#include "exports/settlement.hpp"
#include "exports/sheet.hpp"

namespace penstock::exports {
namespace {

void schedule_rows(const Outcome& outcome, Sheet& sheet) {
  for (const UnitView& unit : unit_views(outcome)) {
    for (int t = 0; t < outcome.problem.hours; ++t) {
      io::CsvWriter& csv = sheet.begin_row().text(unit.resource).text(unit.name);
      sheet.hour_and_time(t).number(cell(unit.on, t));
      for (const auto& hourly :
           {unit.power_mw, unit.reserve_mw, unit.running_cost, unit.startup_cost, unit.level_mwh}) {
        csv.number(cell(hourly, t));
      }
      const auto scaled = [&](std::span<const double> hourly, double factor) {
        return hourly.empty() ? std::nullopt : std::optional(factor * hourly[t]);
      };
      csv.number(scaled(unit.volume, sheet.volume_scale()));
      csv.number(cell(unit.release, t)).number(cell(unit.spill, t));
      csv.number(scaled(unit.water_value, 1 / sheet.volume_scale()));
      csv.number(unit.release.empty() ? std::nullopt
                                      : std::optional(unit.release[t] - unit.spill[t]));
      csv.number(cell(unit.pumped, t)).number(cell(unit.shutdown_cost, t)).text(unit.bus);
      csv.number(cell(unit.curtailed_mw, t));
      sheet.end_row(outcome);
    }
  }
}

void unit_rows(const Outcome& outcome, Sheet& sheet) {
  std::vector<Settlement> rows = settle(outcome);
  add_lost_opportunities(outcome, rows);
  for (const Settlement& row : rows) {
    io::CsvWriter& csv = sheet.begin_row();
    csv.text(row.unit.resource).text(row.unit.name).text(row.unit.kind).text(row.unit.fuel);
    csv.number(row.energy_mwh).number(row.hours_on).number(row.starts);
    csv.number(row.startup_cost).number(row.cost);
    for (const auto& payment : {row.at_marginal_prices, row.at_multipliers}) {
      if (payment) {
        csv.number(payment->revenue).number(payment->uplift).number(payment->lost_opportunity);
      } else {
        csv.number({}).number({}).number({});
      }
    }
    csv.number(row.at_marginal_prices ? std::optional(row.at_marginal_prices->for_products)
                                      : std::nullopt);
    csv.number(row.shutdown_cost).text(row.unit.bus).text(row.unit.area).number(row.curtailed_mwh);
    for (const auto& payment : {row.at_marginal_prices, row.at_multipliers}) {
      csv.number(payment ? std::optional(payment->daily_uplift()) : std::nullopt);
    }
    sheet.end_row(outcome);
  }
}

void payment_rows(const Outcome& outcome, Sheet& sheet) {
  const std::vector<Day> days = days_of(outcome.problem);
  for (const Settlement& row : settle(outcome)) {
    for (std::size_t k = 0; row.at_marginal_prices && k < days.size(); ++k) {
      const DayPayment& day = row.at_marginal_prices->days[k];
      io::CsvWriter& csv = sheet.begin_row().text(row.unit.resource).text(row.unit.name);
      csv.number(days[k].begin + 1).number(days[k].end).text(sheet.time(days[k].begin));
      csv.number(day.cost).number(day.revenue).number(day.uplift());
      sheet.end_row(outcome);
    }
  }
}

void budget_rows(const Outcome& outcome, Sheet& sheet) {
  const Case& problem = outcome.problem;
  for (std::size_t i = 0; i < problem.hydro.size(); ++i) {
    const HydroUnit& unit = problem.hydro[i];
    const auto blocks = model::rulebook::blocks(problem, unit);
    for (std::size_t k = 0; k < blocks.size(); ++k) {
      io::CsvWriter& csv = sheet.begin_row().text(unit.name);
      csv.number(blocks[k].begin + 1).number(blocks[k].end).number(unit.energy_mwh[k]);
      csv.number(cell(row_of(outcome.priced.hydro_water_values, i), k));
      sheet.end_row(outcome);
    }
  }
}

void reserve_rows(const Outcome& outcome, Sheet& sheet) {
  for (const UnitView& unit : unit_views(outcome)) {
    for (const HeldReserve* held : unit.products) {
      for (int t = 0; t < outcome.problem.hours; ++t) {
        io::CsvWriter& csv = sheet.begin_row().text(unit.resource).text(unit.name);
        csv.text(outcome.problem.reserve_products[held->product].name);
        sheet.hour_and_time(t).number(held->mw[t]);
        sheet.end_row(outcome);
      }
    }
  }
}

}  // namespace

std::vector<Table> resource_tables() {
  return {
      {"schedule",
       "resource,unit,hour,time,on,power_mw,reserve_mw,running_cost,startup_cost,level_mwh,volume,"
       "release,spill,water_value,turbined,pumped,shutdown_cost,bus,curtailed_mw",
       schedule_rows},
      {"units",
       "resource,unit,kind,fuel,energy_mwh,hours_on,starts,startup_cost,cost,revenue,uplift,"
       "lost_opportunity,revenue_at_multipliers,uplift_at_multipliers,"
       "lost_opportunity_at_multipliers,product_revenue,shutdown_cost,bus,area,curtailed_mwh,"
       "daily_uplift,daily_uplift_at_multipliers",
       unit_rows},
      {"payments", "resource,unit,first_hour,last_hour,time,cost,revenue,uplift", payment_rows},
      {"budgets", "unit,first_hour,last_hour,energy_mwh,water_value", budget_rows},
      {"reserves", "resource,unit,product,hour,time,reserve_mw", reserve_rows},
  };
}

}  // namespace penstock::exports
