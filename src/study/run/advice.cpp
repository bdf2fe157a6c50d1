#include "study/run/advice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

namespace penstock::study {
namespace {

/// The keys of a plan's [prices] that would soften a limit of this case.
std::vector<std::string_view> missing_prices(const Case& problem) {
  const auto is_hard = [](const Line& line) { return !line.overload_price; };
  const auto is_owed = [](const ReserveProduct& product) { return !product.shortfall_price; };
  const bool needs_reserve = std::ranges::max(problem.reserve_mw.values()) > 0;
  std::vector<std::string_view> keys;
  for (const auto& [key, is_missing] :
       {std::pair("unserved", !problem.unserved_price),
        {"surplus", !problem.surplus_price},
        {"reserve_shortfall", needs_reserve && !problem.reserve_shortfall_price},
        {"product_shortfall", std::ranges::any_of(problem.reserve_products, is_owed)},
        {"overload", std::ranges::any_of(problem.lines, is_hard)}}) {
    if (is_missing) {
      keys.emplace_back(key);
    }
  }
  return keys;
}

}  // namespace

std::string advice_on(const Solved& failed, bool is_first, bool is_out_of_time) {
  std::vector<std::string> remedies;
  if (is_out_of_time) {
    remedies.emplace_back("raise --time-limit");
  } else if (failed.result.status == Status::none_found) {
    remedies.emplace_back("raise --effort");
  }
  if (const auto keys = missing_prices(failed.problem); !keys.empty()) {
    remedies.push_back(
        fmt::format("price what cannot be met, under [prices] ({})", fmt::join(keys, ", ")));
  }
  if (std::ranges::any_of(failed.problem.lines, &Line::contingency)) {
    remedies.emplace_back("leave out the outages of lines with --no-outages");
  }
  if (!is_first) {
    remedies.emplace_back("raise look_ahead_hours");
  }
  remedies.emplace_back("take the window out with `penstock extract`, and solve it alone");
  return fmt::format("To go on: {}", fmt::join(remedies, "; or "));
}

}  // namespace penstock::study
