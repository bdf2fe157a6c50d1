#include "dual/level_metric.hpp"

#include <array>
#include <set>

#include "model/budgets.hpp"

namespace penstock::dual {

LevelMetric::LevelMetric(const resources::System& system, int stride) : stride_(stride) {
  std::set<std::pair<int, int>> spans = {{0, system.hours}};
  for (const resources::HydroGroup& group : system.hydro) {
    for (const model::Budget& budget : model::energy_budgets(group.merged, system.hours)) {
      if (budget.end - budget.begin > 48) {  // the band copes with shorter ones
        spans.emplace(budget.begin, budget.end);
      }
    }
  }
  for (const auto& [begin, end] : spans) {
    spans_.push_back({begin, end});
  }
}

void LevelMetric::add_steps(std::span<const double> jump, std::span<const double> gradient,
                            std::span<const double> damping, std::span<double> direction) {
  constexpr double retained = 0.84;
  weight_ = retained * weight_ + 1;
  for (Span& span : spans_) {
    std::array<double, 2> total_jump{};
    std::array<double, 2> total_gradient{};
    std::array<double, 2> diagonal{1e-9, 1e-9};
    for (int i = stride_ * span.begin; i < stride_ * span.end; ++i) {
      if (i % stride_ < 2 && gradient[i] != 0) {
        total_jump[i % stride_] += jump[i];
        total_gradient[i % stride_] += gradient[i];
        diagonal[i % stride_] += damping[i];
      }
    }
    span.energy_variance = retained * span.energy_variance + total_jump[0] * total_jump[0];
    span.covariance = retained * span.covariance + total_jump[0] * total_jump[1];
    span.reserve_variance = retained * span.reserve_variance + total_jump[1] * total_jump[1];
    diagonal[0] += 1.04 * span.energy_variance / weight_;
    diagonal[1] += 1.04 * span.reserve_variance / weight_;
    const double off_diagonal = span.covariance / weight_;
    const double scale = 1.5 / (diagonal[0] * diagonal[1] - off_diagonal * off_diagonal);
    for (int i = stride_ * span.begin; i < stride_ * span.end; ++i) {
      const int other = 1 - i % stride_;
      if (i % stride_ < 2 && gradient[i] != 0) {
        direction[i] += scale * (diagonal[other] * total_gradient[i % stride_] -
                                 off_diagonal * total_gradient[other]);
      }
    }
  }
}

}  // namespace penstock::dual
