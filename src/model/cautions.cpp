#include "model/cautions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/fields.hpp"
#include "model/name_index.hpp"
#include "model/steps.hpp"

namespace penstock::model {
namespace {

/// Tells of the first part for which `find` has a sentence, and counts the others.
template <typename Part, typename Find>
void caution_on(const std::vector<Part>& parts, std::vector<std::string>& found, Find find) {
  std::string first;
  int others = 0;
  for (const Part& part : parts) {
    if (const std::string text = find(part); !text.empty() && first.empty()) {
      first = subject(part) + ' ' + text;
    } else if (!text.empty()) {
      ++others;
    }
  }
  if (!first.empty()) {
    found.push_back(others > 0 ? fmt::format("{} (likewise {} more)", first, others) : first);
  }
}

std::string unlimited_after_outages(const Line& line) {
  return line.emergency_limit_mw == unlimited && line.limit_mw != unlimited
             ? "has a limit but no emergency_limit, so no outage limits its flow; give it one, or "
               "use --all-outages, which takes the limit for it"
             : "";
}

std::string gain_in_reverse(const Link& link, int steps) {
  const Series& reverse = link.reverse_maximum_mw ? *link.reverse_maximum_mw : link.maximum_mw;
  for (int t = 0; t < steps; ++t) {
    if (link.efficiency[t] < 1 && reverse[t] > 0) {
      return fmt::format(
          "has an efficiency of {:g} and may flow in reverse, which gains power: {:g} MW sent back "
          "arrive as 100; for losses both ways, use two links",
          link.efficiency[t], 100 * link.efficiency[t]);
    }
  }
  return {};
}

std::string rounded_delay(const Reservoir& lake, const Case& problem) {
  const double hours = lake.delay_hours + lake.delay_fraction;
  const double steps = hours / step_hours(problem);
  if (lake.downstream.empty() || std::abs(steps - std::round(steps)) < 1e-6) {
    return {};
  }
  return fmt::format(
      "has a delay of {:g} hours, which is rounded to whole steps: {:g} hours; shorter steps would "
      "keep it",
      hours, std::round(steps) * step_hours(problem));
}

/// The most that the upward products and the spinning reserve may ask of a resource.
class ReserveAsked {
 public:
  explicit ReserveAsked(const Case& problem)
      : problem_(problem), products_(problem.reserve_products) {}

  double by_products(const std::vector<ReserveOffer>& offers, int step) const {
    double mw = 0;
    for (const ReserveOffer& offer : offers) {
      const ReserveProduct& product = problem_.reserve_products[products_.find(offer.product)];
      if (product.direction == Direction::up) {
        mw += std::min(offer.maximum_mw, product.amount_mw[step]);
      }
    }
    return mw;
  }

  template <typename Unit>
  double of(const Unit& unit, int step) const {
    return by_products(unit.reserve_offers, step) +
           (unit.provides_reserve ? problem_.reserve_mw[step] : 0);
  }

 private:
  const Case& problem_;
  NameIndex products_;
};

double turbine_mw(const Reservoir& lake, double flow) {
  const auto next = std::ranges::upper_bound(lake.turbine, flow, {}, &TurbinePoint::flow);
  if (next == lake.turbine.begin() || next == lake.turbine.end()) {
    return next == lake.turbine.end() ? lake.turbine.back().mw : 0;
  }
  const TurbinePoint& before = *(next - 1);
  return std::lerp(before.mw, next->mw, (flow - before.flow) / (next->flow - before.flow));
}

/// [reservoir][step]: the flow that it could release for one step, had it and those above it saved
/// all their water until then.
std::vector<std::vector<double>> most_flows(const Case& problem) {
  const NameIndex lakes(problem.reservoirs);
  const double hours = step_hours(problem);
  std::vector flows(problem.reservoirs.size(), std::vector<double>(problem.hours));
  std::vector<std::vector<double>> above = flows;
  std::vector<int> feeders(flows.size());
  for (const Reservoir& lake : problem.reservoirs) {
    if (const int below = lakes.find(lake.downstream); below >= 0) {
      ++feeders[below];
    }
  }
  for (const Pump& pump : problem.pumps) {
    std::ranges::for_each(above[lakes.find(pump.to)], [&](double& in) { in += pump.maximum_flow; });
  }
  for (int first = 0; first < std::ssize(flows); ++first) {
    for (int k = first; k >= 0 && feeders[k] == 0;) {
      const Reservoir& lake = problem.reservoirs[k];
      const int below = lakes.find(lake.downstream);
      double volume = lake.initial_volume;
      for (int t = 0; t < problem.hours; ++t) {
        volume += hours * (lake.inflow[t] + above[k][t]);
        flows[k][t] = std::max(0.0, volume - minimum_volume(lake, t)) / hours;
        volume = std::min(volume, maximum_volume(lake, t));
        if (below >= 0) {
          above[below][t] += flows[k][t];
        }
      }
      feeders[k] = -1;
      k = below >= 0 && --feeders[below] == 0 ? below : -1;
    }
  }
  return flows;
}

void caution_on_reserves(const Case& problem, std::vector<std::string>& found) {
  if (problem.reserve_products.empty() && problem.reserve_mw == Series()) {
    return;
  }
  const ReserveAsked asked(problem);
  const double hours = step_hours(problem);
  const auto flows = most_flows(problem);
  caution_on(problem.reservoirs, found, [&](const Reservoir& lake) {
    for (int t = 0; t < problem.hours; ++t) {
      const double held = std::min(asked.of(lake, t), maximum_output(lake, t));
      const double backed = turbine_mw(lake, flows[&lake - problem.reservoirs.data()][t]);
      if (backed < held * (1 - 1e-9)) {
        return fmt::format(
            "may hold {:g} MW of reserve in step {}, with water for at most {:g} MW: a reservoir's "
            "reserve need not be backed by water",
            held, t + 1, backed);
      }
    }
    return std::string();
  });
  caution_on(problem.hydro, found, [&](const HydroUnit& unit) {
    const double energy = std::ranges::max(unit.energy_mwh);
    for (int t = 0; t < problem.hours; ++t) {
      if (const double held = std::min(asked.of(unit, t), unit.maximum_mw[t]);
          energy < held * hours * (1 - 1e-9)) {
        return fmt::format(
            "may hold {:g} MW of reserve in step {}, with a budget of {:g} MWh: a hydro unit's "
            "reserve need not be backed by water",
            held, t + 1, energy);
      }
    }
    return std::string();
  });
  caution_on(problem.storage, found, [&](const StorageUnit& unit) {
    const double energy = unit.maximum_mwh - unit.minimum_mwh;
    for (int t = 0; t < problem.hours && hours < 1; ++t) {
      if (const double held = std::min({asked.of(unit, t), unit.maximum_mw, energy / hours});
          energy < held) {
        return fmt::format(
            "may hold {:g} MW of reserve with {:g} MWh: reserve need last only one step, of {:g} "
            "minutes",
            held, energy, problem.step_minutes);
      }
    }
    return std::string();
  });
}

}  // namespace

std::string caution_on_probabilities(const std::vector<double>& weights) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  // Thirds written as 0.33 are no mistake.
  const double rounding = std::min(0.02, 0.005 * static_cast<double>(weights.size()));
  return std::abs(sum - 1) <= rounding
             ? ""
             : fmt::format(
                   "the scenarios' probabilities add up to {:.6g}, not 1; each is divided by that "
                   "sum",
                   sum);
}

std::vector<std::string> cautions(const Case& problem) {
  std::vector<std::string> found;
  if (std::ranges::any_of(problem.lines, &Line::contingency)) {
    caution_on(problem.lines, found, unlimited_after_outages);
  }
  caution_on(problem.links, found,
             [&](const Link& link) { return gain_in_reverse(link, problem.hours); });
  caution_on(problem.reservoirs, found,
             [&](const Reservoir& lake) { return rounded_delay(lake, problem); });
  caution_on_reserves(problem, found);
  std::vector<double> weights;
  std::ranges::transform(problem.scenarios, std::back_inserter(weights), &Scenario::weight);
  if (weights.size() > 1 && std::ranges::max(weights) < 1) {
    found.push_back(caution_on_probabilities(weights));
  }
  std::erase(found, "");
  return found;
}

}  // namespace penstock::model
