#include "resources/thermal/stage_costs.hpp"

#include "parallel/vectorise.hpp"

namespace penstock::resources {
namespace {

/// Longer stretches are cut into tasks, which threads that have run out of units pick up.
constexpr int hours_per_task = 1024;

PENSTOCK_WIDEST_VECTORS
void least_costs(std::span<const Vertex> vertices, const double* energy_price,
                 const double* reserve_price, int count, double* costs) {
  std::fill_n(costs, count, impossible);
  for (const Vertex vertex : vertices) {
#pragma omp simd
    for (int k = 0; k < count; ++k) {
      const double cost =
          vertex.cost - energy_price[k] * vertex.mw - reserve_price[k] * vertex.reserve_mw;
      const double least = costs[k];
      costs[k] = cost < least ? cost : least;
    }
  }
}

/// Cost is linear between vertices, so a vertex wins where it beats the best one before it.
PENSTOCK_WIDEST_VECTORS
void best_vertices(std::span<const Vertex> vertices, const double* energy_price,
                   const double* reserve_price, int count, double* mw, double* reserve_mw) {
  constexpr int block = 64;
  std::array<double, block> least;
  for (int offset = 0; offset < count; offset += block) {
    const int size = std::min(block, count - offset);
    std::fill_n(least.begin(), size, impossible);
    for (const Vertex vertex : vertices) {
#pragma omp simd
      for (int k = 0; k < size; ++k) {
        const int hour = offset + k;
        const double cost =
            vertex.cost - energy_price[hour] * vertex.mw - reserve_price[hour] * vertex.reserve_mw;
        const double best = least[k];
        const double best_mw = mw[hour];
        const double best_reserve = reserve_mw[hour];
        // Under one shared comparison GCC makes a branch, which it cannot vectorise for SSE2.
        const double new_least = std::min(best, cost);
        const double new_mw = cost < best ? vertex.mw : best_mw;
        const double new_reserve = cost >= best ? best_reserve : vertex.reserve_mw;
        least[k] = new_least;
        mw[hour] = new_mw;
        reserve_mw[hour] = new_reserve;
      }
    }
  }
}

void stretch_costs(const Stretch& stretch, int place, const Prices& prices, double* costs) {
  const auto part = [&](int begin, int end) {
    least_costs(stretch.vertices[place], &prices.energy[begin], &prices.reserve[begin], end - begin,
                costs + begin);
  };
  if (stretch.end - stretch.begin <= hours_per_task) {
    part(stretch.begin, stretch.end);
    return;
  }
  const int end = stretch.end;
#pragma omp taskloop grainsize(1) shared(part)
  for (int begin = stretch.begin; begin < end; begin += hours_per_task) {
    part(begin, std::min(begin + hours_per_task, end));
  }
}

}  // namespace

StageCosts StageCostTable::compute(const ThermalModel& unit, const Prices& prices,
                                   std::span<const double> on_price) {
  StageCosts table{};
  for (int place = 0; place < 4; ++place) {
    const Place same = unit.stretches[0].same_as[place];
    const auto shares = [&](const Stretch& stretch) { return stretch.same_as[place] == same; };
    if ((same != place && std::ranges::all_of(unit.stretches, shares)) ||
        (place == only_hour && unit.minimum_up > 1)) {
      table[place] = table[same == place ? first_hour : same];
      continue;
    }
    std::vector<double>& costs = costs_[place];
    costs.resize(unit.hours);
    for (const Stretch& stretch : unit.stretches) {
      stretch_costs(stretch, place, prices, costs.data());
    }
    const std::span<const double> paid = on_price_in(on_price, unit.hours, place);
    for (std::size_t hour = 0; hour < paid.size(); ++hour) {
      costs[hour] -= paid[hour];
    }
    table[place] = costs.data();
  }
  return table;
}

void choose_outputs(const ThermalModel& unit, const Prices& prices, Response& response) {
  const auto choose = [&](int begin, int end, Place place) {
    best_vertices(unit.at(begin).vertices[place], &prices.energy[begin], &prices.reserve[begin],
                  end - begin, &response.mw[begin], &response.reserve_mw[begin]);
  };
  for (const Run& run : response.runs) {
    for (int hour = run.begin; hour < run.end; hour = unit.at(hour).end) {
      choose(hour, std::min(run.end, unit.at(hour).end), middle_hour);
    }
    for (const int hour : {run.begin, run.end - 1}) {
      if (const Place place = place_in(unit, run, hour);
          unit.at(hour).same_as[place] != middle_hour) {
        choose(hour, hour + 1, place);
      }
    }
  }
}

PENSTOCK_WIDEST_VECTORS
bool any_negative(const double* values, int count) {
  double negatives = 0;  // SSE2 cannot turn a comparison of doubles into an integer
#pragma omp simd reduction(+ : negatives)
  for (int k = 0; k < count; ++k) {
    negatives += values[k] < 0 ? 1.0 : 0.0;
  }
  return negatives > 0;
}

}  // namespace penstock::resources
