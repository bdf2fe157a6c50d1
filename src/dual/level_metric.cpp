#include "dual/level_metric.hpp"

#include <array>
#include <set>

#include "dual/tuning.hpp"

namespace penstock::dual {

LevelMetric::LevelMetric(const couplings::Pool& pool) : hours_(pool.system().hours) {
  const resources::System& system = pool.system();
  std::set<std::pair<int, int>> spans = {{0, system.hours}};
  for (const auto& resource : system.resources) {
    for (const auto& [begin, end] : resource->budget_spans()) {
      if (end - begin > tuning::longest_banded_budget) {
        spans.emplace(begin, end);
      }
    }
  }
  for (const auto& [begin, end] : spans) {
    spans_.push_back({begin, end});
  }
}

void LevelMetric::add_steps(std::span<const double> jump, std::span<const double> gradient,
                            std::span<const double> damping, std::span<double> direction) {
  constexpr int energy = 0;
  constexpr int reserve = 1;
  weight_ = tuning::memory * weight_ + 1;
  for (Span& span : spans_) {
    const auto for_moving_rows = [&](const auto& visit) {
      for (const int kind : {energy, reserve}) {
        for (int row = kind * hours_ + span.begin; row < kind * hours_ + span.end; ++row) {
          if (gradient[row] != 0) {
            visit(kind, row);
          }
        }
      }
    };
    std::array<double, 2> total_jump{};
    std::array<double, 2> total_gradient{};
    std::array<double, 2> diagonal{1e-9, 1e-9};
    for_moving_rows([&](int kind, int row) {
      total_jump[kind] += jump[row];
      total_gradient[kind] += gradient[row];
      diagonal[kind] += damping[row];
    });
    const auto update = [&](double& sum, int one, int other) {
      sum = tuning::memory * sum + total_jump[one] * total_jump[other];
      return sum / weight_;
    };
    diagonal[energy] += tuning::diagonal_loading * update(span.energy_variance, energy, energy);
    diagonal[reserve] += tuning::diagonal_loading * update(span.reserve_variance, reserve, reserve);
    const double off_diagonal = update(span.covariance, energy, reserve);
    const double scale =
        tuning::level_boost / (diagonal[energy] * diagonal[reserve] - off_diagonal * off_diagonal);
    for_moving_rows([&](int kind, int row) {
      const int other = 1 - kind;
      direction[row] +=
          scale * (diagonal[other] * total_gradient[kind] - off_diagonal * total_gradient[other]);
    });
  }
}

}  // namespace penstock::dual
