#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "audit/rulebook.hpp"
#include "exports/areas.hpp"
#include "exports/congestion.hpp"
#include "report/solve_data.hpp"

namespace penstock::report {
namespace {

/// The diagram holds this many prices and flows, about 3 MB, and then leaves out the calmest steps.
constexpr std::size_t most_diagram_values = 600'000;
/// Congested lines beyond these are in the table, but not in the chart over time.
constexpr std::size_t most_charted_lines = 40;

struct Congestion {
  int line = 0;
  double rent = 0;
  double overload_mw = 0;
  std::vector<double> price;  // by step, over all the line's states
  int outage = -1;            // the state with the highest price, or else the largest overload
  double outage_price = 0;
};

/// The lines that are at or over a limit, by falling rent.
std::vector<Congestion> congested_lines(const exports::Outcome& outcome) {
  std::map<int, Congestion> by_line;
  const auto entry = [&](int line) -> Congestion& {
    Congestion& found = by_line[line];
    found.line = line;
    found.price.resize(outcome.problem.hours);
    return found;
  };
  for (const auto& overload : outcome.accounts.overloads) {
    if (overload.excess_mw > model::rulebook::tolerance &&
        overload.excess_mw > entry(overload.line).overload_mw) {
      entry(overload.line).overload_mw = overload.excess_mw;
      entry(overload.line).outage = overload.outage;
    }
  }
  for (const BindingLimit& limit : outcome.priced.shadow_prices.limits) {
    Congestion& line = entry(limit.line);
    line.rent += exports::rent_of(outcome, limit);
    line.price[limit.step] += limit.price;
    if (limit.price > line.outage_price) {
      line.outage_price = limit.price;
      line.outage = limit.outage;
    }
  }
  std::vector<Congestion> lines;
  for (auto& [line, congestion] : by_line) {
    lines.push_back(std::move(congestion));
  }
  std::ranges::stable_sort(lines, std::greater<>(), &Congestion::rent);
  return lines;
}

/// The steps of the diagram, by falling rent.
std::vector<int> diagram_steps(const exports::Outcome& outcome) {
  const Case& problem = outcome.problem;
  std::vector<std::pair<double, double>> interest;  // the rent, then the demand
  for (const double demand : problem.demand_mw) {
    interest.emplace_back(0, demand);
  }
  for (const BindingLimit& limit : outcome.priced.shadow_prices.limits) {
    interest[limit.step].first += exports::rent_of(outcome, limit);
  }
  std::vector<int> steps = indices(problem.hours);
  std::ranges::stable_sort(steps, std::greater<>(), [&](int t) { return interest[t]; });
  const std::size_t per_step = problem.buses.size() + problem.lines.size() + problem.links.size();
  steps.resize(std::clamp<std::size_t>(most_diagram_values / per_step, 1, steps.size()));
  return steps;
}

std::vector<double> rounded_column(const HourlyTable& table, int step, double parts) {
  std::vector<double> column;
  for (const auto& row : table) {
    column.push_back(std::round(row[step] * parts) / parts);
  }
  return column;
}

void add_diagram_step(PageData& data, const exports::Outcome& outcome, int t) {
  const ShadowPrices& shadow = outcome.priced.shadow_prices;
  data.number("step", t).hourly("prices", rounded_column(shadow.buses, t, 100));
  data.hourly("flows", rounded_column(outcome.accounts.line_flow_mw, t, 1));
  const auto limits = std::ranges::equal_range(shadow.limits, t, {}, &BindingLimit::step);
  data.list("limits", limits, [&](const BindingLimit& limit) {
    data.number("line", limit.line).number("outage", limit.outage).number("price", limit.price);
    data.number("flow", limit.flow_mw);
  });
}

void add_links(PageData& data, const exports::Outcome& outcome) {
  data.list("links", indices(outcome.problem.links.size()), [&](int i) {
    const auto [from, to] = outcome.wiring.links[i];
    data.text("name", outcome.problem.links[i].name).number("from", from).number("to", to);
    data.hourly("flow", outcome.schedule->link_mw[i]);
  });
}

}  // namespace

void add_areas(PageData& data, const exports::Outcome& outcome) {
  const auto sum = [](const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
  };
  data.list("areas", exports::area_totals(outcome), [&](const exports::AreaTotals& area) {
    const double hours = outcome.step_hours();
    data.text("name", area.name).number("cost", sum(area.cost));
    data.number("output", hours * sum(area.output_mw));
    data.number("curtailed", hours * sum(area.curtailed_mw));
    data.number("unserved", hours * sum(area.unserved_mw));
    std::vector<double> export_mw;
    for (int t = 0; t < outcome.problem.hours; ++t) {
      export_mw.push_back(area.export_mw(t));
    }
    data.hourly("demand", area.demand_mw).hourly("exports", export_mw).hourly("price", area.price);
  });
}

void add_grid(PageData& data, const exports::Outcome& outcome) {
  const Case& problem = outcome.problem;
  if (problem.buses.empty()) {
    return;
  }
  data.object("grid", [&] {
    data.number("islands", outcome.wiring.grid.islands);
    data.list("buses", problem.buses, [&](const Bus& bus) { data.text("name", bus.name); });
    data.list("lines", indices(problem.lines.size()), [&](int i) {
      const auto& ends = outcome.wiring.lines[i];
      data.text("name", problem.lines[i].name).number("from", ends.from).number("to", ends.to);
      data.hourly("limit", problem.lines[i].limit_mw.values());
    });
    add_links(data, outcome);
    add_fan(data, "prices", outcome.priced.shadow_prices.buses);
    std::size_t rank = 0;
    data.list("congested", congested_lines(outcome), [&](const Congestion& line) {
      data.number("line", line.line).number("outage", line.outage).number("rent", line.rent);
      data.number("overload", line.overload_mw).number("peak", std::ranges::max(line.price));
      data.number("steps", std::ranges::count_if(line.price, [](double p) { return p > 0; }));
      if (rank++ < most_charted_lines) {
        data.hourly("price", line.price);
      }
    });
    data.list("steps", diagram_steps(outcome), [&](int t) { add_diagram_step(data, outcome, t); });
  });
}

}  // namespace penstock::report
