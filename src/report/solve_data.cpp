#include "report/solve_data.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace penstock::report {

std::vector<double> by_step(const Series& series, int steps) {
  return series.is_constant() ? std::vector(steps, series[0]) : series.values();
}

std::vector<int> indices(std::size_t count) {
  std::vector<int> all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<int> quantile_indices(std::span<const double> values, std::span<const double> weights,
                                  std::span<const double> shares) {
  std::vector<int> order = indices(values.size());
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return values[a] < values[b]; });
  const auto weight = [&](std::size_t rank) { return weights.empty() ? 1 : weights[order[rank]]; };
  double total = 0;
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    total += weight(rank);
  }
  std::vector<int> found;
  std::size_t rank = 0;
  double reached = weight(0);
  for (const double share : shares) {
    while (reached < share * total && rank + 1 < order.size()) {
      reached += weight(++rank);
    }
    found.push_back(order[rank]);
  }
  return found;
}

void add_fan(PageData& data, const char* key, const HourlyTable& rows,
             std::span<const double> weights) {
  if (rows.empty() || std::ranges::any_of(rows, &std::vector<double>::empty)) {
    return;
  }
  constexpr std::array shares = {0.0, 0.1, 0.5, 0.9, 1.0};
  HourlyTable fan(shares.size());
  std::vector<double> column(rows.size());
  for (std::size_t t = 0; t < rows.front().size(); ++t) {
    std::ranges::transform(rows, column.begin(), [t](const auto& row) { return row[t]; });
    const std::vector<int> found = quantile_indices(column, weights, shares);
    for (std::size_t k = 0; k < shares.size(); ++k) {
      fan[k].push_back(column[found[k]]);
    }
  }
  data.object(key, [&] {
    data.hourly("least", fan[0]).hourly("low", fan[1]).hourly("median", fan[2]);
    data.hourly("high", fan[3]).hourly("most", fan[4]);
  });
}

}  // namespace penstock::report
