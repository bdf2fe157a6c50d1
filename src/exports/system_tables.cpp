#include <numeric>

#include "audit/rulebook.hpp"
#include "exports/congestion.hpp"
#include "exports/overview.hpp"
#include "exports/sheet.hpp"
#include "model/names.hpp"

namespace penstock::exports {
namespace {

using io::hdf5::StoredResult;

void price_rows(const Outcome& outcome, Sheet& sheet) {
  const Case& problem = outcome.problem;
  const Prices& marginal = outcome.priced.marginal_prices;
  const Shortfalls shortfalls(outcome);
  for (int t = 0; t < problem.hours; ++t) {
    io::CsvWriter& csv = sheet.begin_row();
    sheet.hour_and_time(t).number(problem.demand_mw[t]).number(problem.reserve_mw[t]);
    for (const auto* hourly :
         {&outcome.accounts.reserve_mw, &marginal.energy, &marginal.reserve,
          &outcome.multipliers.energy, &outcome.multipliers.reserve, &shortfalls.unserved_mw,
          &shortfalls.surplus_mw, &shortfalls.reserve_mw}) {
      csv.number(cell(*hourly, t));
    }
    sheet.end_row(outcome);
  }
}

void product_rows(const Outcome& outcome, Sheet& sheet) {
  for (std::size_t k = 0; k < outcome.problem.reserve_products.size(); ++k) {
    const ReserveProduct& product = outcome.problem.reserve_products[k];
    for (int t = 0; t < outcome.problem.hours; ++t) {
      io::CsvWriter& csv = sheet.begin_row();
      csv.text(product.name).text(model::name_of(product.direction));
      sheet.hour_and_time(t).number(product.amount_mw[t]);
      for (const auto* table :
           {&outcome.accounts.product_mw, &outcome.accounts.product_shortfall_mw,
            &outcome.priced.shadow_prices.products}) {
        csv.number(cell(row_of(*table, k), t));
      }
      sheet.end_row(outcome);
    }
  }
}

void constraint_rows(const Outcome& outcome, Sheet& sheet) {
  for (std::size_t k = 0; k < outcome.problem.constraints.size(); ++k) {
    const Constraint& constraint = outcome.problem.constraints[k];
    const auto blocks = model::rulebook::blocks(outcome.problem, constraint);
    for (int block = 0; block < std::ssize(blocks); ++block) {
      const auto [begin, end] = blocks[block];
      io::CsvWriter& csv = sheet.begin_row().text(constraint.name);
      csv.number(begin + 1).number(end).text(sheet.time(begin));
      csv.number(constraint.minimum[block]).number(constraint.maximum[block]);
      for (const auto* table :
           {&outcome.accounts.constraint_use, &outcome.accounts.constraint_breach,
            &outcome.priced.shadow_prices.constraints}) {
        csv.number(cell(row_of(*table, k), block));
      }
      sheet.end_row(outcome);
    }
  }
}

void cost_rows(const Outcome& outcome, Sheet& sheet) {
  if (outcome.schedule == nullptr) {
    return;
  }
  const model::Accounts& books = outcome.accounts;
  io::CsvWriter& csv = sheet.begin_row().number(outcome.probability).number(books.total_cost());
  csv.number(books.operating_cost()).number(books.future_cost);
  for (const CostPart& part : cost_parts) {
    csv.number(books.*part.total);
  }
  const std::vector<double> unserved = Shortfalls(outcome).unserved_mw;
  csv.number(std::accumulate(unserved.begin(), unserved.end(), 0.0) * outcome.step_hours());
  csv.number(total_rent(outcome));
  sheet.end_row(outcome);
}

std::string_view cost_header() {
  static const std::string header = [] {
    std::string columns = "probability,cost,operating_cost,future_cost,";
    for (const CostPart& part : cost_parts) {
      (columns += part.column) += ',';
    }
    return columns + "unserved_mwh,congestion_rent";
  }();
  return header;
}

void iteration_rows(const StoredResult& stored, Sheet& sheet) {
  const std::vector<Iteration>& history = stored.result.history;
  for (std::size_t k = 0; k < history.size(); ++k) {
    const Iteration& round = history[k];
    io::CsvWriter& csv = sheet.begin_row().number(stored.iterations[k]);
    csv.number(round.seconds).number(round.dual_value).number(round.best_cost).number(round.step);
    csv.number(round.demand_violation_mw).number(round.reserve_violation_mw);
    sheet.end_row();
  }
}

void multiplier_rows(const StoredResult& stored, Sheet& sheet) {
  const std::vector<Iteration>& history = stored.result.history;
  for (std::size_t k = 0; k < history.size(); ++k) {
    const Prices& multipliers = history[k].multipliers;
    for (int t = 0; t < stored.problem.hours; ++t) {
      io::CsvWriter& csv = sheet.begin_row().number(stored.iterations[k]);
      sheet.hour_and_time(t);
      csv.number(cell(multipliers.energy, t)).number(cell(multipliers.reserve, t));
      sheet.end_row();
    }
  }
}

}  // namespace

std::vector<Table> system_tables() {
  return {
      {"prices",
       "hour,time,demand_mw,reserve_required_mw,reserve_mw,energy_price,reserve_price,"
       "energy_multiplier,reserve_multiplier,unserved_mw,surplus_mw,reserve_shortfall_mw",
       price_rows},
      {"products", "product,direction,hour,time,required_mw,held_mw,shortfall_mw,price",
       product_rows},
      {"constraints",
       "constraint,first_hour,last_hour,time,minimum,maximum,use,breach,shadow_price",
       constraint_rows},
      {"costs", cost_header(), cost_rows, Lines::if_overloaded},
      {.name = "iterations",
       .header =
           "iteration,seconds,dual_value,best_cost,step,demand_violation_mw,reserve_violation_mw",
       .result_rows = iteration_rows},
      {.name = "multipliers",
       .header = "iteration,hour,time,energy_multiplier,reserve_multiplier",
       .result_rows = multiplier_rows},
  };
}

}  // namespace penstock::exports
