#include "audit/rulebook.hpp"
#include "exports/areas.hpp"
#include "exports/congestion.hpp"
#include "exports/sheet.hpp"

namespace penstock::exports {
namespace {

std::string_view outage_name(const Case& problem, int outage) {
  return outage < 0 ? std::string_view() : problem.lines[outage].name;
}

void bus_rows(const Outcome& outcome, Sheet& sheet) {
  const Case& problem = outcome.problem;
  const Schedule* schedule = outcome.schedule;
  for (int bus = 0; bus < std::ssize(problem.buses); ++bus) {
    const int island = outcome.wiring.grid.island_of_bus[bus];
    for (int t = 0; t < problem.hours; ++t) {
      io::CsvWriter& csv = sheet.begin_row().text(problem.buses[bus].name).number(island + 1);
      sheet.hour_and_time(t).number(problem.buses[bus].demand_mw[t]);
      csv.number(cell(row_of(outcome.accounts.injection_mw, bus), t));
      const auto price = cell(outcome.energy_price(bus), t);
      const auto energy = cell(row_of(outcome.priced.shadow_prices.islands, island), t);
      csv.number(price).number(energy);
      csv.number(price && energy ? std::optional(*price - *energy) : std::nullopt);
      const auto add_slack = [&](bool is_priced, const HourlyTable Schedule::*mw) {
        csv.number(is_priced && schedule != nullptr
                       ? std::optional(cell(row_of(schedule->*mw, bus), t).value_or(0))
                       : std::nullopt);
      };
      add_slack(problem.unserved_price.has_value(), &Schedule::bus_unserved_mw);
      add_slack(problem.surplus_price.has_value(), &Schedule::bus_surplus_mw);
      sheet.end_row(outcome);
    }
  }
}

void area_rows(const Outcome& outcome, Sheet& sheet) {
  for (const AreaTotals& area : area_totals(outcome)) {
    for (int t = 0; t < outcome.problem.hours; ++t) {
      io::CsvWriter& csv = sheet.begin_row().text(area.name);
      sheet.hour_and_time(t).number(area.demand_mw[t]).number(area.output_mw[t]);
      csv.number(area.export_mw(t)).number(area.curtailed_mw[t]);
      csv.number(area.unserved_mw[t]).number(area.surplus_mw[t]);
      csv.number(area.cost[t]).number(cell(area.price, t));
      sheet.end_row(outcome);
    }
  }
}

void line_rows(const Outcome& outcome, Sheet& sheet) {
  const model::Accounts& books = outcome.accounts;
  auto overload = books.overloads.begin();
  for (int i = 0; i < std::ssize(books.line_flow_mw); ++i) {
    const Line& line = outcome.problem.lines[i];
    const auto& ends = outcome.wiring.lines[i];
    for (int t = 0; t < outcome.problem.hours; ++t) {
      const double flow = books.line_flow_mw[i][t];
      io::CsvWriter& csv = sheet.begin_row().text(line.name).text(line.from).text(line.to);
      sheet.hour_and_time(t).number(flow);
      csv.number(line.limit_mw[t]).number(line.emergency_limit_mw[t]);
      model::flows::Overload worst;
      if (overload != books.overloads.end() && overload->line == i && overload->step == t) {
        worst = *overload++;
      }
      if (worst.excess_mw <= model::rulebook::tolerance) {
        worst = {};
      }
      csv.number(worst.excess_mw).text(outage_name(outcome.problem, worst.outage));
      csv.number(rent_between(outcome, ends.from, ends.to, t, flow));
      sheet.end_row(outcome);
    }
  }
}

void limit_rows(const Outcome& outcome, Sheet& sheet) {
  const Case& problem = outcome.problem;
  for (const BindingLimit& limit : outcome.priced.shadow_prices.limits) {
    io::CsvWriter& csv = sheet.begin_row().text(problem.lines[limit.line].name);
    csv.text(outage_name(problem, limit.outage));
    sheet.hour_and_time(limit.step).number(limit.flow_mw).number(limit_mw(problem, limit));
    csv.number(limit.price).number(rent_of(outcome, limit));
    sheet.end_row(outcome);
  }
}

void link_rows(const Outcome& outcome, Sheet& sheet) {
  for (std::size_t i = 0; i < outcome.problem.links.size() && outcome.schedule != nullptr; ++i) {
    const Link& link = outcome.problem.links[i];
    const Series& reverse = link.reverse_maximum_mw ? *link.reverse_maximum_mw : link.maximum_mw;
    for (int t = 0; t < outcome.problem.hours; ++t) {
      const double flow = outcome.schedule->link_mw[i][t];
      io::CsvWriter& csv = sheet.begin_row().text(link.name).text(link.from).text(link.to);
      sheet.hour_and_time(t).number(flow).number(link.maximum_mw[t]).number(reverse[t]);
      csv.number(rent_of_link(outcome, i, t));
      sheet.end_row(outcome);
    }
  }
}

}  // namespace

std::vector<Table> grid_tables() {
  return {
      {"buses",
       "bus,island,hour,time,demand_mw,injection_mw,price,energy_part,congestion_part,unserved_mw,"
       "surplus_mw",
       bus_rows},
      {"lines",
       "line,from,to,hour,time,flow_mw,limit_mw,emergency_limit_mw,overload_mw,overload_outage,"
       "congestion_rent",
       line_rows, Lines::included},
      {"limits", "line,outage,hour,time,flow_mw,limit_mw,shadow_price,congestion_rent", limit_rows},
      {"links", "link,from,to,hour,time,flow_mw,maximum_mw,reverse_maximum_mw,congestion_rent",
       link_rows},
      {"areas",
       "area,hour,time,demand_mw,output_mw,export_mw,curtailed_mw,unserved_mw,surplus_mw,cost,"
       "price",
       area_rows},
  };
}

}  // namespace penstock::exports
