#include "milp/cause.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "milp/search.hpp"
#include "model/rules.hpp"
#include "model/scenarios.hpp"
#include "model/steps.hpp"
#include "resources/river/conflicts.hpp"

namespace penstock::milp {
namespace {

constexpr double work_for_each_suspect = 2e9;
/// Units times steps times scenarios, beyond which that work cannot even solve the relaxation.
constexpr double largest_explained = 30'000;
/// Reservoirs times steps, from which the rivers are first looked at by themselves.
constexpr double large_rivers = 1000;
constexpr double gap_of_breaches = 0.01;
constexpr std::size_t most_causes = 8;

/// Families of rules, from the most particular. The first whose breach allows a schedule is the
/// cause: shedding load relieves almost anything, and so says the least.
std::vector<std::vector<Rule>> suspects_of(const Case& problem) {
  std::vector<std::vector<Rule>> suspects;
  std::vector<Rule> all;
  const auto suspect = [&](bool is_present, const std::vector<Rule>& rules) {
    if (is_present) {
      suspects.push_back(rules);
      all.insert(all.end(), rules.begin(), rules.end());
    }
  };
  suspect(!problem.constraints.empty(), {Rule::constraint_minimum, Rule::constraint_maximum});
  suspect(!problem.lines.empty(), {Rule::line_limit});
  suspect(!problem.reserve_products.empty(), {Rule::product});
  suspect(!problem.reserve_shortfall_price, {Rule::reserve});
  suspect(true, {Rule::demand_short, Rule::demand_exceeded});
  // Last, since water from nowhere would also hide a lack of capacity.
  suspect(!problem.reservoirs.empty(), {Rule::volume_minimum, Rule::volume_maximum,
                                        Rule::final_volume, Rule::release_ramp, Rule::head});
  if (suspects.size() > 1) {
    suspects.push_back(all);
  }
  return suspects;
}

std::string steps_of(const Case& problem, const Place& place) {
  const char* noun = problem.step_minutes == 60 ? "hour" : "step";
  const bool of_constraint =
      place.rule == Rule::constraint_minimum || place.rule == Rule::constraint_maximum;
  const double period = of_constraint ? problem.constraints[place.index].period_hours : 0;
  const int length = static_cast<int>(
      std::clamp<double>(std::round(period / model::step_hours(problem)), 1, problem.hours));
  const int first = place.step * length + 1;
  const int last = std::min(problem.hours, first + length - 1);
  return first == last ? fmt::format("{} {}", noun, first)
                       : fmt::format("{}s {}-{}", noun, first, last);
}

std::string breach_of(const Case& problem, const Place& place, double amount) {
  const auto of = [&](const char* kind, const auto& members, const char* what, double value,
                      const char* unit = "") {
    return fmt::format("{} \"{}\" {} by {:.6g}{}", kind, members[place.index].name, what, value,
                       unit);
  };
  const auto of_reservoir = [&](const char* what, double value, const char* unit = "") {
    return of("reservoir", problem.reservoirs, what, value, unit);
  };
  const double step = model::step_hours(problem);
  const auto at_bus = [&] {
    return problem.buses.empty() ? "" : " at bus \"" + problem.buses[place.index].name + '"';
  };
  switch (place.rule) {
    case Rule::constraint_minimum:
      return of("constraint", problem.constraints, "is below its minimum", amount);
    case Rule::constraint_maximum:
      return of("constraint", problem.constraints, "is above its maximum", amount);
    case Rule::line_limit:
      return of("line", problem.lines, "is overloaded", amount, " MW") +
             (place.outage < 0 ? ""
                               : " after the loss of \"" + problem.lines[place.outage].name + '"');
    case Rule::product:
      return of("reserve product", problem.reserve_products, "is short", amount, " MW");
    case Rule::volume_minimum:
      return of_reservoir("is below its minimum volume", amount * step);
    case Rule::volume_maximum:
      return of_reservoir("is above its maximum volume", amount * step);
    case Rule::final_volume:
      return of_reservoir("ends below its final volume", amount * step);
    case Rule::release_ramp:
      return of_reservoir("exceeds its release ramp limit", amount / step, " per hour");
    case Rule::head:
      return of_reservoir("is above a head plane", amount, " MW");
    case Rule::reserve:
      return fmt::format("reserve is short by {:.6g} MW", amount);
    case Rule::demand_short:
      return fmt::format("supply{} is short of demand by {:.6g} MW", at_bus(), amount);
    default:
      return fmt::format("supply{} exceeds demand by {:.6g} MW", at_bus(), amount);
  }
}

/// The largest breaches of the best solution, one on each line.
std::string list_breaches(const Case& problem, const Search& search) {
  std::multimap<double, std::string, std::greater<>> lines;
  for (const Breach& breach : search.formulation().breaches()) {
    if (const double amount = breach.amount.evaluate(*search.best()); amount > 1e-7) {
      const std::string scenario =
          problem.scenarios.empty()
              ? ""
              : "scenario \"" + problem.scenarios[breach.scenario].name + "\", ";
      const Place place = search.formulation().worst_place(breach, *search.best());
      lines.emplace(amount, fmt::format("\n{}{}: {}", scenario, steps_of(problem, place),
                                        breach_of(problem, place, amount)));
    }
  }
  std::string text;
  std::size_t listed = 0;
  for (auto line = lines.begin(); line != lines.end() && listed < most_causes; ++line, ++listed) {
    text += line->second;
  }
  return listed < lines.size() ? fmt::format("{}\nand {} more", text, lines.size() - listed) : text;
}

}  // namespace

std::string cause_of_infeasibility(const Case& problem, const std::function<bool()>& should_stop) {
  if (1.0 * std::ssize(problem.reservoirs) * problem.hours > large_rivers) {
    if (const auto text = resources::river_conflicts(problem, should_stop); !text.empty()) {
      return "the rivers cannot keep their rules, whatever the demand; at the least:" + text;
    }
  }
  const double size = static_cast<double>(problem.thermal.size() + problem.reservoirs.size()) *
                      problem.hours * model::scenario_count(problem);
  for (const std::vector<Rule>& rules : suspects_of(problem)) {
    if (size > largest_explained || should_stop()) {
      break;
    }
    Search search(problem, {.elastic = rules}, should_stop);
    search.solve_whole({.gap = gap_of_breaches, .work = work_for_each_suspect});
    if (const std::string breaches = search.best() ? list_breaches(problem, search) : "";
        !breaches.empty()) {
      return "no schedule keeps every rule at once; the nearest that was found breaks these:" +
             breaches;
    }
  }
  return {};
}

}  // namespace penstock::milp
