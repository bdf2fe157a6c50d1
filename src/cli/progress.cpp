#include "cli/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/terminal.hpp"

namespace penstock::cli {

std::string gap_text(const std::optional<double>& gap) {
  return gap && std::isfinite(*gap) ? fmt::format("{:.4f}%", 100 * *gap) : "-";
}

bool ProgressTable::is_due(const Progress& progress) const {
  constexpr int rows_for_phase_changes = 12;
  if (rows_ == 0 || progress.best_cost.has_value() != cost_.has_value() ||
      (progress.phase != phase_ && rows_ < rows_for_phase_changes)) {
    return true;
  }
  const double interval = std::clamp(seconds_ / 3, 0.25, 60.0);
  const bool improved = progress.lower_bound != bound_ || progress.best_cost != cost_;
  return progress.seconds - seconds_ >= (improved ? interval : 5 * interval);
}

void ProgressTable::operator()(const Progress& progress) {
  if (!is_due(progress)) {
    return;
  }
  constexpr std::string_view row = "{:<10} {:>9} {:>18} {:>18} {:>10} {:>9}";
  if (rows_++ == 0) {
    print_(fmt::format(row, "phase", "iteration", "lower bound", "best cost", "gap", "seconds"));
  }
  phase_ = progress.phase;
  bound_ = progress.lower_bound;
  cost_ = progress.best_cost;
  seconds_ = progress.seconds;
  Result so_far;
  so_far.cost = cost_;
  so_far.lower_bound = bound_;
  so_far.future_cost = progress.future_cost;
  print_(fmt::format(row, phase_, progress.iteration, bound_ ? with_separators(*bound_) : "-",
                     cost_ ? with_separators(*cost_) : "-", gap_text(so_far.gap()),
                     fmt::format("{:.2f}", seconds_)));
}

}  // namespace penstock::cli
