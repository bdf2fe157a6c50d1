#include "cli/solve_summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "cli/progress.hpp"
#include "cli/terminal.hpp"
#include "exports/overview.hpp"
#include "model/faults.hpp"
#include "model/names.hpp"

namespace penstock::cli {
namespace {

class SummaryLines {
 public:
  explicit SummaryLines(const Case& problem)
      : case_(problem), step_(problem.step_minutes == 60 ? "hour" : "step") {}

  void add(std::string_view label, std::string_view text) {
    lines_.push_back(fmt::format("{:<18} {}", label, text));
  }
  std::string text() const { return fmt::format("{}", fmt::join(lines_, "\n")); }

  void add_costs(const exports::Overview& overview) {
    const bool has_future = !case_.future_cost.empty() || overview.future_cost != 0;
    if (has_future) {
      add("  future", with_separators(overview.future_cost));
      add("  operating", with_separators(overview.operating_cost));
    }
    for (std::size_t k = 0; k < overview.costs.size(); ++k) {
      if (const std::string cost = with_separators(overview.costs[k]); cost != "0.00") {
        add(fmt::format("{}{}", has_future ? "    " : "  ", exports::cost_parts[k].label), cost);
      }
    }
  }

  void add_details(const exports::Overview& overview) {
    add_scenarios(overview.scenario_costs);
    for (const auto& [label, risk] : {std::pair{"unserved energy", &overview.unserved},
                                      {"surplus", &overview.surplus},
                                      {"reserve shortfall", &overview.reserve}}) {
      if (!risk->mean_mw.empty()) {
        add(label, shortfall_text(*risk));
      }
    }
    add_list("products", overview.products.size(),
             [&](std::size_t k) { return product_text(k, overview.products[k]); });
    add_list("constraints", overview.constraints.size(),
             [&](std::size_t k) { return constraint_text(k, overview.constraints[k]); });
    add_grid(overview);
  }

 private:
  /// "hours 3-5, 9" for the steps, counted from 1, in which `mw` is above zero.
  std::string steps_above_zero(const std::vector<double>& mw) const {
    constexpr std::size_t most_spans = 12;
    const auto is_short = [](double value) { return value > 0; };
    std::vector<std::string> spans;
    for (auto begin = std::ranges::find_if(mw, is_short); begin != mw.end();) {
      if (spans.size() == most_spans) {
        spans.push_back(fmt::format("and {} more", std::count_if(begin, mw.end(), is_short)));
        break;
      }
      const auto end = std::find_if_not(begin, mw.end(), is_short);
      const auto first = begin - mw.begin() + 1;
      const auto last = end - mw.begin();
      spans.push_back(first == last ? fmt::format("{}", first) : fmt::format("{}-{}", first, last));
      begin = std::find_if(end, mw.end(), is_short);
    }
    const bool one = std::ranges::count_if(mw, is_short) == 1;
    return fmt::format("{}{} {}", step_, one ? "" : "s", fmt::join(spans, ", "));
  }

  std::string shortfall_text(const exports::Risk& risk) const {
    if (risk.chance == 0) {
      return "none";
    }
    const double mwh =
        std::accumulate(risk.mean_mw.begin(), risk.mean_mw.end(), 0.0) * case_.step_minutes / 60;
    return fmt::format("{} MWh{}, at most {} MW, in {}", with_separators(mwh),
                       case_.scenarios.empty()
                           ? ""
                           : fmt::format(" expected, with a chance of {:.3g}%", 100 * risk.chance),
                       with_separators(std::ranges::max(risk.most_mw)),
                       steps_above_zero(risk.most_mw));
  }

  void add_scenarios(const std::vector<double>& costs) {
    if (!case_.scenarios.empty()) {
      const auto [least, most] = std::ranges::minmax_element(costs);
      add("scenarios",
          fmt::format("{}, costing from {} ({}) to {} ({})", costs.size(), with_separators(*least),
                      model::in_quotes(case_.scenarios[least - costs.begin()].name),
                      with_separators(*most),
                      model::in_quotes(case_.scenarios[most - costs.begin()].name)));
    }
  }

  template <typename Describe>
  void add_list(std::string_view label, std::size_t count, Describe describe) {
    constexpr std::size_t most_listed = 10;
    for (std::size_t k = 0; k < std::min(count, most_listed); ++k) {
      add(k == 0 ? label : "", describe(k));
    }
    if (count > most_listed) {
      add("", fmt::format("and {} more: export --table {}", count - most_listed, label));
    }
  }

  std::string product_text(std::size_t k, const exports::Overview::Product& product) const {
    return fmt::format(
        "{}: {}{}", model::in_quotes(case_.reserve_products[k].name),
        product.shortfall.chance == 0 ? "met" : "short by " + shortfall_text(product.shortfall),
        product.mean_price ? "; mean price " + with_separators(*product.mean_price) : "");
  }

  std::string constraint_text(std::size_t k, const exports::Overview::Rule& rule) const {
    const Constraint& constraint = case_.constraints[k];
    std::string text =
        fmt::format("{}: {} {}", model::in_quotes(constraint.name), with_separators(rule.use),
                    constraint.period_hours > 0 ? "in all" : "on average");
    if (const std::string breach = with_separators(rule.breach); breach != "0.00") {
      text += ", breached by " + breach;
    }
    if (rule.peak_price) {
      const bool is_one = constraint.period_hours == unlimited && case_.scenarios.empty();
      text += fmt::format("; {}shadow price {}", is_one ? "" : "largest ",
                          with_separators(*rule.peak_price));
    }
    return text;
  }

  void add_grid(const exports::Overview& overview) {
    if (overview.congestion_rent) {
      add("congestion",
          fmt::format("{} at a limit; rent {}", counted(overview.congested_lines, "line"),
                      with_separators(*overview.congestion_rent)));
    }
    if (const auto& worst = overview.worst_overload) {
      add("worst overload",
          fmt::format("{} MW on line {} in {} {}{}", with_separators(worst->excess_mw),
                      model::in_quotes(case_.lines[worst->line].name), step_, worst->step + 1,
                      worst->outage < 0
                          ? ""
                          : ", without line " + model::in_quotes(case_.lines[worst->outage].name)));
    }
  }

  const Case& case_;
  std::string_view step_;
  std::vector<std::string> lines_;
};

std::string gap_line(const Result& result) {
  const auto gap = exports::telling_gap(result);
  return gap || !result.lower_bound
             ? gap_text(gap)
             : with_separators(*result.cost - *result.lower_bound) + " in dollars, of a zero cost";
}

}  // namespace

std::string solve_summary(const Case& problem, const Result& result) {
  SummaryLines lines(problem);
  const bool explained = result.schedule && !result.message.empty();
  lines.add("status", fmt::format("{}{}", model::name_of(result.status),
                                  explained ? " (" + result.message + ")" : ""));
  std::optional<exports::Overview> overview;
  if (result.schedule) {
    lines.add("cost", with_separators(result.cost.value()));
    lines.add_costs(overview.emplace(problem, result));
  }
  if (result.lower_bound) {
    lines.add("lower bound", with_separators(*result.lower_bound));
  }
  if (overview) {
    lines.add("gap", gap_line(result));
    lines.add_details(*overview);
  }
  lines.add("time", fmt::format("{:.3f} s, {}, {} of {}", result.timing.total_seconds,
                                counted(result.history.size(), "iteration"),
                                counted(result.timing.ranks, "rank"),
                                counted(result.timing.threads, "thread")));
  if (result.rejected_schedules > 0) {
    lines.add("fault", fmt::format("the audit turned down {} of the solver's own. The result "
                                   "holds, but please report this.",
                                   counted(result.rejected_schedules, "schedule")));
  }
  const auto advice = overview ? exports::advice(result, *overview) : std::vector<std::string>();
  for (std::size_t k = 0; k < advice.size(); ++k) {
    lines.add(k == 0 ? "warning" : "", advice[k]);
  }
  return lines.text();
}

std::string workers_summary(const Result& result) {
  constexpr std::string_view row = "{:<12} {:>6} {:>10} {:>9} {:>18} {:>18}";
  std::string text =
      fmt::format(row, "worker", "steps", "work (1e9)", "seconds", "bound raised", "cost lowered");
  for (const WorkerReport& worker : result.workers) {
    text +=
        '\n' + fmt::format(row, worker.name, worker.steps, fmt::format("{:.3f}", worker.work / 1e9),
                           fmt::format("{:.3f}", worker.seconds),
                           with_separators(worker.bound_gain), with_separators(worker.cost_gain));
  }
  return text;
}

std::string schedule_summary(const Case& problem, Schedule schedule, const model::Audit& audit) {
  Result result;
  result.schedule = std::move(schedule);
  result.cost = audit.cost;
  for (const double cost : audit.scenario_costs) {
    result.scenarios.emplace_back().cost = cost;
  }
  const exports::Overview overview(problem, result);
  SummaryLines lines(problem);
  lines.add_costs(overview);
  lines.add_details(overview);
  return lines.text();
}

}  // namespace penstock::cli
