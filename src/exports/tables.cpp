#include "exports/tables.hpp"

#include <array>

#include "exports/settlement.hpp"
#include "io/csv/csv_writer.hpp"
#include "model/budgets.hpp"
#include "model/calendar.hpp"

namespace penstock::exports {
namespace {

using io::hdf5::StoredResult;

/// One result on its way into a table.
class Sheet {
 public:
  Sheet(const StoredResult& source, std::optional<std::string_view> member,
        const TableWriter::Sink& sink)
      : stored(source), member_(member), sink_(sink) {
    if (source.result.schedule) {
      accounts = model::accounts(source.problem, *source.result.schedule);
    }
    const auto start = model::parse_clock_hour(source.problem.start);
    for (int t = 0; t < source.problem.hours; ++t) {
      times_.push_back(start ? model::format_clock_hour(*start + t) : "");
    }
  }

  io::CsvWriter& begin_row() { return member_ ? csv_.text(*member_) : csv_; }
  io::CsvWriter& hour_and_time(int hour) { return csv_.number(hour + 1).text(times_[hour]); }
  void end_row() {
    csv_.end_row();
    if (csv_.str().size() > piece_bytes) {
      flush();
    }
  }
  void flush() { sink_(csv_.take()); }

  const StoredResult& stored;
  model::Accounts accounts;

 private:
  static constexpr std::size_t piece_bytes = 1 << 20;

  std::optional<std::string_view> member_;
  const TableWriter::Sink& sink_;
  std::vector<std::string> times_;
  io::CsvWriter csv_;
};

template <class Values>
std::optional<double> cell(const Values& values, std::size_t index) {
  return index < values.size() ? std::optional<double>(values[index]) : std::nullopt;
}

void schedule_rows(Sheet& sheet) {
  const Case& problem = sheet.stored.problem;
  for (const UnitView& unit : unit_views(problem, sheet.stored.result, sheet.accounts)) {
    for (int t = 0; t < problem.hours; ++t) {
      io::CsvWriter& csv = sheet.begin_row().text(unit.resource).text(unit.name);
      sheet.hour_and_time(t).number(cell(unit.on, t));
      for (const auto& hourly :
           {unit.power_mw, unit.reserve_mw, unit.running_cost, unit.startup_cost, unit.level_mwh,
            unit.volume, unit.release, unit.spill, unit.water_value}) {
        csv.number(cell(hourly, t));
      }
      sheet.end_row();
    }
  }
}

void price_rows(Sheet& sheet) {
  const Case& problem = sheet.stored.problem;
  const Result& result = sheet.stored.result;
  const Schedule none;
  const Schedule& schedule = result.schedule ? *result.schedule : none;
  for (int t = 0; t < problem.hours; ++t) {
    io::CsvWriter& csv = sheet.begin_row();
    sheet.hour_and_time(t).number(problem.demand_mw[t]).number(problem.reserve_mw[t]);
    csv.number(cell(sheet.accounts.reserve_mw, t));
    for (const auto* hourly :
         {&result.marginal_prices.energy, &result.marginal_prices.reserve,
          &result.multipliers.energy, &result.multipliers.reserve, &schedule.unserved_mw,
          &schedule.surplus_mw, &schedule.reserve_shortfall_mw}) {
      csv.number(cell(*hourly, t));
    }
    sheet.end_row();
  }
}

void unit_rows(Sheet& sheet) {
  for (const Settlement& row : settle(sheet.stored.problem, sheet.stored.result, sheet.accounts)) {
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
    sheet.end_row();
  }
}

void budget_rows(Sheet& sheet) {
  const Case& problem = sheet.stored.problem;
  const HourlyTable& values = sheet.stored.result.hydro_water_values;
  for (std::size_t i = 0; i < problem.hydro.size(); ++i) {
    std::size_t k = 0;
    for (const model::Budget& budget : model::energy_budgets(problem.hydro[i], problem.hours)) {
      io::CsvWriter& csv = sheet.begin_row().text(problem.hydro[i].name);
      csv.number(budget.begin + 1).number(budget.end).number(budget.energy_mwh);
      csv.number(i < values.size() ? cell(values[i], k++) : std::nullopt);
      sheet.end_row();
    }
  }
}

void iteration_rows(Sheet& sheet) {
  const std::vector<Iteration>& history = sheet.stored.result.history;
  for (std::size_t k = 0; k < history.size(); ++k) {
    const Iteration& round = history[k];
    io::CsvWriter& csv = sheet.begin_row().number(sheet.stored.iterations[k]);
    csv.number(round.seconds).number(round.dual_value).number(round.best_cost).number(round.step);
    csv.number(round.demand_violation_mw).number(round.reserve_violation_mw);
    sheet.end_row();
  }
}

void multiplier_rows(Sheet& sheet) {
  const std::vector<Iteration>& history = sheet.stored.result.history;
  for (std::size_t k = 0; k < history.size(); ++k) {
    const Prices& multipliers = history[k].multipliers;
    for (int t = 0; t < sheet.stored.problem.hours; ++t) {
      io::CsvWriter& csv = sheet.begin_row().number(sheet.stored.iterations[k]);
      sheet.hour_and_time(t);
      csv.number(cell(multipliers.energy, t)).number(cell(multipliers.reserve, t));
      sheet.end_row();
    }
  }
}

struct Table {
  std::string_view name;
  std::string_view header;
  void (*write_rows)(Sheet&);
};

constexpr std::array<Table, 6> tables{{
    {"schedule",
     "resource,unit,hour,time,on,power_mw,reserve_mw,running_cost,startup_cost,level_mwh,volume,"
     "release,spill,water_value",
     schedule_rows},
    {"prices",
     "hour,time,demand_mw,reserve_required_mw,reserve_mw,energy_price,reserve_price,"
     "energy_multiplier,reserve_multiplier,unserved_mw,surplus_mw,reserve_shortfall_mw",
     price_rows},
    {"units",
     "resource,unit,kind,fuel,energy_mwh,hours_on,starts,startup_cost,cost,revenue,uplift,"
     "lost_opportunity,revenue_at_multipliers,uplift_at_multipliers,"
     "lost_opportunity_at_multipliers",
     unit_rows},
    {"budgets", "unit,first_hour,last_hour,energy_mwh,water_value", budget_rows},
    {"iterations",
     "iteration,seconds,dual_value,best_cost,step,demand_violation_mw,reserve_violation_mw",
     iteration_rows},
    {"multipliers", "iteration,hour,time,energy_multiplier,reserve_multiplier", multiplier_rows},
}};

}  // namespace

std::vector<std::string> table_names() {
  std::vector<std::string> names;
  for (const Table& table : tables) {
    names.emplace_back(table.name);
  }
  return names;
}

TableWriter::TableWriter(std::string_view table, bool by_member, Sink sink)
    : sink_(std::move(sink)) {
  while (tables.at(table_).name != table) {
    ++table_;
  }
  sink_((by_member ? "member," : "") + std::string(tables[table_].header) + '\n');
}

void TableWriter::add(const StoredResult& stored, std::optional<std::string_view> member) {
  Sheet sheet(stored, member, sink_);
  tables[table_].write_rows(sheet);
  sheet.flush();
}

}  // namespace penstock::exports
