#include "milp/lines.hpp"

#include <fmt/format.h>

#include <cmath>

#include "penstock/error.hpp"

namespace penstock::milp {
namespace {

/// Half of what the audit allows.
constexpr double overload_tolerance_mw = 5e-5;
/// Neighbouring lines overload together, and the worst few usually relieve the rest.
constexpr int new_limits_per_hour = 10;
/// Each takes some 300 bytes of memory and as many of text.
constexpr double most_limit_rows = 2e7;

bool is_ever_finite(const Series& limit_mw) {
  return std::ranges::min(limit_mw.values()) < unlimited;
}

}  // namespace

Lines::Lines(Site site, const network::Grid& grid, std::vector<Hourly> injection_mw)
    : site_(site), grid_(grid), injection_mw_(std::move(injection_mw)) {
  site.model.begin_block({"system", site.problem.name});
  for (int t = 0; t < site.problem.hours; ++t) {
    std::vector<Expression> net_mw(grid.islands());
    for (int bus = 0; bus < grid.buses(); ++bus) {
      net_mw[grid.island_of(bus)] += injection_mw_[bus][t];
    }
    for (int island = 0; island < grid.islands(); ++island) {
      site.model.equal({"demand", t, grid.islands() > 1 ? island : -1}, net_mw[island], 0);
    }
  }
}

std::vector<double> Lines::injections(std::span<const double> values) const {
  std::vector<double> mw;
  for (const Hourly& hourly : injection_mw_) {
    std::ranges::copy(evaluate(hourly, values), std::back_inserter(mw));
  }
  return mw;
}

void Lines::add_flows_by_angles(int hour, std::vector<Hourly>& flow_mw,
                                std::span<const double> start_mw) {
  const Case& problem = site_.problem;
  // Angles are measured so that the median line carries a MW for each unit of their difference.
  std::vector<double> sizes;
  for (const Line& line : problem.lines) {
    sizes.push_back(std::abs(line.susceptance));
  }
  std::ranges::nth_element(sizes, sizes.begin() + std::ssize(sizes) / 2);
  const auto susceptance = [&, unit = sizes[sizes.size() / 2]](int line) {
    return problem.lines[line].susceptance / unit;
  };
  std::vector<std::vector<int>> lines_at(grid_.buses());
  for (int line = 0; line < grid_.lines(); ++line) {
    lines_at[grid_.ends(line).from].push_back(line);
    lines_at[grid_.ends(line).to].push_back(line);
  }
  // A walk outwards from the references gives each angle its starting value.
  std::vector<int> walk = grid_.topology().reference_of_island;
  std::vector<std::optional<Expression>> angle(grid_.buses());
  for (const int reference : walk) {
    angle[reference] = 0;
  }
  for (std::size_t next = 0; next < walk.size(); ++next) {
    const int bus = walk[next];
    for (const int line : lines_at[bus]) {
      const auto [from, to] = grid_.ends(line);
      if (const int other = from + to - bus; !angle[other]) {
        const double fall = start_mw[line * problem.hours + hour] / susceptance(line);
        angle[other] = site_.model.continuous(
            {"angle", hour, other}, -unlimited, unlimited,
            site_.model.start_of(*angle[bus]) + (bus == from ? -fall : fall));
        walk.push_back(other);
      }
    }
  }
  std::vector<Expression> leaving_mw(grid_.buses());
  for (int line = 0; line < grid_.lines(); ++line) {
    const auto [from, to] = grid_.ends(line);
    const Expression& flow = flow_mw[line].emplace_back(site_.model.define(
        {"flow", hour, line}, susceptance(line) * (angle[from].value() - angle[to].value())));
    leaving_mw[from] += flow;
    leaving_mw[to] -= flow;
  }
  for (int bus = 0; bus < grid_.buses(); ++bus) {
    if (grid_.reference_of(grid_.island_of(bus)) != bus) {
      site_.model.equal({"bus", hour, bus}, injection_mw_[bus][hour], leaving_mw[bus]);
    }
  }
}

void Lines::add_all_limits() {
  const Case& problem = site_.problem;
  if (problem.lines.empty()) {
    return;
  }
  const auto guarded =
      std::ranges::count_if(problem.lines, is_ever_finite, &Line::emergency_limit_mw);
  const double rows =
      2.0 * problem.hours * static_cast<double>(guarded * std::ssize(grid_.outages()));
  if (rows + static_cast<double>(site_.model.rows().size()) > most_limit_rows) {
    throw InputError(fmt::format(
        "contingencies: {} outages against {} lines in {} steps would take the MILP beyond {:.0f} "
        "rows; list fewer outages",
        grid_.outages().size(), guarded, problem.hours, most_limit_rows));
  }
  const std::vector<double> start_mw = grid_.flows(injections(site_.model.start()));
  std::vector<Hourly> flow_mw(grid_.lines());
  site_.model.begin_block({"grid", "angles, flows and balances, by step and then by bus or line"});
  for (int t = 0; t < problem.hours; ++t) {
    add_flows_by_angles(t, flow_mw, start_mw);
  }
  const auto add_state = [&](int line, int outage) {
    const double share = outage == network::intact ? 0 : grid_.outage_factor(line, outage);
    for (int t = 0; t < problem.hours; ++t) {
      const Expression flow = flow_mw[line][t] + share * flow_mw[std::max(outage, 0)][t];
      add_limit({Rule::line_limit, line, t, outage}, 1, flow);
      add_limit({Rule::line_limit, line, t, outage}, -1, flow);
    }
  };
  // The intact limits come first, since as bounds they imply many of the others.
  for (const bool intact : {true, false}) {
    for (int line = 0; line < grid_.lines(); ++line) {
      site_.model.begin_block("line", line, problem.lines[line].name);
      if (intact) {
        add_state(line, network::intact);
      } else if (is_ever_finite(problem.lines[line].emergency_limit_mw)) {
        std::ranges::for_each(grid_.outages(), [&](int outage) { add_state(line, outage); });
      }
    }
  }
  for (const Derived& overload : derived_) {
    site_.model.raise_start(overload.column, site_.model.start_of(overload.value));
  }
}

void Lines::add_limit(Place place, int direction, const Expression& flow_mw) {
  const Line& line = site_.problem.lines[place.index];
  const int t = place.step;
  const double limit_mw =
      place.outage == network::intact ? line.limit_mw[t] : line.emergency_limit_mw[t];
  if (limit_mw == unlimited) {
    return;
  }
  const Expression excess = direction * flow_mw - limit_mw;
  const auto [entry, is_new] = overload_mw_.try_emplace({place.index, t});
  Expression& overload = entry->second;
  if (is_new) {
    overload = line.overload_price
                   ? site_.paid_excess({"overload", t}, (*line.overload_price)[t], 0)
                   : site_.breach(place);
  }
  if (!overload.is_constant()) {
    derived_.push_back({overload.terms[0].column, excess, true});
  }
  site_.model.at_most({direction > 0 ? "forward" : "backward", t, place.outage}, excess, overload);
}

Expression Lines::define(Label label, const Expression& value) {
  Expression column = site_.model.define(label, value);
  derived_.push_back({column.terms[0].column, value, false});
  return column;
}

const Expression& Lines::flow_by_shift_factors(int line, int hour) {
  const auto [flow, is_new] = flow_mw_.try_emplace({line, hour});
  if (is_new) {
    std::vector<double>& factors = shift_factors_[line];
    if (factors.empty()) {
      factors = grid_.shift_factors(line);
    }
    Expression sum;
    for (int bus = 0; bus < grid_.buses(); ++bus) {
      Expression& injection = injection_mw_[bus][hour];
      // One column for a bus keeps these dense rows from holding every piece of every unit.
      if (factors[bus] != 0 && injection.terms.size() > 1) {
        injection = define({"injection", hour, bus}, injection);
      }
      sum.add(factors[bus], injection);
    }
    flow->second = define({"flow", hour, line}, sum);
  }
  return flow->second;
}

void Lines::watch(Place place, int direction) {
  if (!watched_.emplace(place.index, place.outage, place.step, direction).second) {
    return;
  }
  Expression flow = flow_by_shift_factors(place.index, place.step);
  if (place.outage != network::intact) {
    flow.add(grid_.outage_factor(place.index, place.outage),
             flow_by_shift_factors(place.outage, place.step));
  }
  add_limit(place, direction, flow);
}

bool Lines::add_broken_limits(const network::Screen& screen, std::span<const double> values,
                              bool in_all_hours) {
  std::vector<network::Overload> broken = screen.worst(injections(values), overload_tolerance_mw);
  std::erase_if(broken, [&](const network::Overload& each) {
    const auto paid = overload_mw_.find({each.line, each.step});
    return watched_.contains({each.line, each.outage, each.step, each.flow_mw < 0 ? -1 : 1}) ||
           (paid != overload_mw_.end() &&
            each.excess_mw() <= paid->second.evaluate(values) + overload_tolerance_mw);
  });
  std::ranges::stable_sort(broken, std::greater(), &network::Overload::excess_mw);
  site_.model.begin_block({"grid", "limits that were found broken"});
  std::vector<int> added(site_.problem.hours);
  for (const network::Overload& each : broken) {
    if (added[each.step]++ >= new_limits_per_hour) {
      continue;
    }
    for (int t = 0; t < site_.problem.hours; ++t) {
      if (in_all_hours || t == each.step) {
        watch({Rule::line_limit, each.line, t, each.outage}, each.flow_mw < 0 ? -1 : 1);
      }
    }
  }
  return !broken.empty();
}

void Lines::derive(std::span<double> values) const {
  for (const auto& [column, value, is_floor] : derived_) {
    values[column] = std::max(is_floor ? values[column] : -unlimited, value.evaluate(values));
  }
}

}  // namespace penstock::milp
