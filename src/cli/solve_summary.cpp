#include "cli/solve_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "audit/accounts.hpp"
#include "cli/progress.hpp"
#include "cli/terminal.hpp"
#include "model/names.hpp"

namespace penstock::cli {
namespace {

/// "3-5, 9" for the hours, counted from 1, in which `mw` is above the audit's tolerance.
std::string hours_above_zero(const std::vector<double>& mw) {
  constexpr std::size_t most_spans = 12;
  const auto is_short = [](double value) { return value > 1e-4; };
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
  return spans.empty() ? "" : fmt::format("hour{} {}", one ? "" : "s", fmt::join(spans, ", "));
}

std::string shortfall_text(const std::vector<double>& mw) {
  const std::string hours = hours_above_zero(mw);
  if (hours.empty()) {
    return "none";
  }
  return fmt::format("{} MWh, at most {} MW, in {}",
                     with_separators(std::accumulate(mw.begin(), mw.end(), 0.0)),
                     with_separators(std::ranges::max(mw)), hours);
}

}  // namespace

std::string solve_summary(const Case& problem, const Result& result) {
  std::vector<std::string> lines;
  const auto add = [&](std::string_view label, std::string_view text) {
    lines.push_back(fmt::format("{:<18} {}", label, text));
  };
  const bool explained = result.schedule && !result.message.empty();
  add("status", fmt::format("{}{}", model::name_of(result.status),
                            explained ? " (" + result.message + ")" : ""));
  if (result.schedule) {
    add("cost", with_separators(result.cost.value()));
    const model::Accounts accounts = model::accounts(problem, *result.schedule);
    for (const auto& [label, cost] : {std::pair{"  fuel", accounts.total_fuel_cost},
                                      {"  start-ups", accounts.total_startup_cost},
                                      {"  trade", accounts.total_trade_cost},
                                      {"  shortfalls", accounts.total_shortfall_cost}}) {
      if (cost != 0) {
        add(label, with_separators(cost));
      }
    }
  }
  if (result.lower_bound) {
    add("lower bound", with_separators(*result.lower_bound));
  }
  if (result.schedule) {
    add("gap", gap_text(result.gap()));
    for (const auto& [label, mw] :
         {std::pair{"unserved energy", &result.schedule->unserved_mw},
          {"surplus", &result.schedule->surplus_mw},
          {"reserve shortfall", &result.schedule->reserve_shortfall_mw}}) {
      if (!mw->empty()) {
        add(label, shortfall_text(*mw));
      }
    }
  }
  add("time",
      fmt::format("{:.3f} s, {}, {} of {}", result.timing.total_seconds,
                  counted(result.history.size(), "iteration"), counted(result.timing.ranks, "rank"),
                  counted(result.timing.threads, "thread")));
  return fmt::format("{}", fmt::join(lines, "\n"));
}

}  // namespace penstock::cli
