#include "study/plan/uncertainty.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/scenarios.hpp"
#include "model/steps.hpp"
#include "penstock/error.hpp"
#include "study/plan/draws.hpp"

namespace penstock::study {
namespace {

template <class Part>
void add_variations(const Part& base, const Part& other, std::string_view group,
                    std::string_view name, std::vector<Variation>& found) {
  model::Schema<Part>::fields([&]<class Member>(const model::Field& field, Member member) {
    using Value = model::ValueOf<Member>;
    if constexpr (std::is_same_v<Value, Series> || std::is_same_v<Value, std::vector<double>>) {
      if (field.varies && model::get(base, member) != model::get(other, member)) {
        found.push_back({std::string(group), std::string(name), std::string(field.key),
                         model::get(other, member)});
      }
    }
  });
}

bool belongs_to(Quantity quantity, const Variation& variation) {
  switch (quantity) {
    case Quantity::demand:
      return variation.key == "demand";
    case Quantity::reserve:
      return variation.key == "reserves";
    case Quantity::fuel_price:
      return variation.key == "cost_factor";
    case Quantity::inflow:
      return variation.key == "inflow";
    case Quantity::renewables:
      return variation.key.starts_with("power_output");
    case Quantity::exchange_price:
      return variation.key.ends_with("port_price");
    case Quantity::product:
      return variation.key == "amount";
    default:
      return false;
  }
}

void take_history(Case& plain, const std::vector<Quantity>& quantities, const Case& other) {
  Scenario taken{"", 1, variations_between(plain, other)};
  std::erase_if(taken.variations, [&](const Variation& variation) {
    return std::ranges::none_of(quantities,
                                [&](Quantity quantity) { return belongs_to(quantity, variation); });
  });
  model::apply_scenario(taken, plain);
}

/// An autoregressive process of the first order, which has the same deviation in every step.
std::vector<double> wandering_factor(const Noise& noise, const Case& problem, Draws& draws) {
  // A cost factor must be positive.
  const double least = noise.change.quantity == Quantity::fuel_price ? 1e-4 : 0;
  const double memory = noise.correlation_hours > 0
                            ? std::exp(-model::step_hours(problem) / noise.correlation_hours)
                            : 0;
  std::vector<double> factors;
  double error = draws.normal(0, noise.deviation);
  while (std::ssize(factors) < problem.hours) {
    factors.push_back(std::max(least, as_factor(1 + error)));
    error = draws.normal(memory * error, noise.deviation * std::sqrt(1 - memory * memory));
  }
  return factors;
}

void add_noise(Case& plain, const Noise& noise, Draws draws) {
  Change change = noise.change;
  const auto names = noise.is_independent ? selected_units(plain, change) : change.selection.units;
  const bool one_by_one = noise.is_independent && !names.empty();
  for (std::size_t part = 0; part < (one_by_one ? names.size() : 1); ++part) {
    change.selection.units = one_by_one ? std::vector{names[part]} : names;
    change.factor = wandering_factor(noise, plain, draws);
    apply_change(plain, change);
  }
}

void keep_within(double capacity_mw, RenewableUnit& unit) {
  for (Series* limit : {&unit.minimum_mw, &unit.maximum_mw}) {
    std::vector<double> values = limit->values();
    for (double& mw : values) {
      mw = std::min(mw, capacity_mw);
    }
    const bool is_steady = std::ranges::count(values, values[0]) == std::ssize(values);
    *limit = is_steady ? Series(values[0]) : Series(std::move(values));
  }
}

}  // namespace

bool may_be_uncertain(Quantity quantity, bool as_series) {
  using enum Quantity;
  return quantity == demand || quantity == reserve || quantity == fuel_price ||
         quantity == inflow || quantity == renewables || quantity == exchange_price ||
         quantity == product || (quantity == water && !as_series);
}

std::vector<Variation> variations_between(const Case& base, const Case& other) {
  std::vector<Variation> found;
  add_variations(base, other, "", "", found);
  if (!base.buses.empty()) {
    std::erase_if(found, [](const Variation& sum) { return sum.key == "demand"; });
  }
  model::for_each_named_group(base, [&]<class Part>(const std::vector<Part>& parts) {
    model::for_each_named_group(other, [&]<class Other>(const std::vector<Other>& others) {
      if constexpr (std::is_same_v<Part, Other> && !std::is_same_v<Part, Scenario>) {
        for (std::size_t index = 0; index < parts.size(); ++index) {
          add_variations(parts[index], others[index], model::Schema<Part>::group, parts[index].name,
                         found);
        }
      }
    });
  });
  return found;
}

std::vector<int> history_displacements(const Uncertainty& uncertainty, Window window,
                                       int source_steps, double step_minutes) {
  const double steps = uncertainty.history_step_hours * 60.0 / step_minutes;
  if (steps != std::floor(steps)) {
    throw InputError(fmt::format("{}: history_step_hours is no whole number of steps of {} minutes",
                                 uncertainty.place, step_minutes));
  }
  const int stride = static_cast<int>(std::min<double>(steps, source_steps));
  std::vector<int> found;
  for (int distance = stride; distance < source_steps && std::ssize(found) < uncertainty.count;
       distance += stride) {
    for (const int displacement : {-distance, distance}) {
      if (window.begin + displacement >= 0 && window.end + displacement <= source_steps) {
        found.push_back(displacement);
      }
    }
  }
  if (std::ssize(found) < uncertainty.count) {
    throw InputError(fmt::format(
        "{}: count is {}, but the history has only {} other windows, {} hours apart, for the one "
        "from step {}",
        uncertainty.place, uncertainty.count, found.size(), uncertainty.history_step_hours,
        window.begin + 1));
  }
  found.resize(uncertainty.count);
  return found;
}

std::vector<Scenario> make_scenarios(const Case& member, const Uncertainty& uncertainty,
                                     const MemberSetting& setting) {
  const std::vector<int> displacements =
      uncertainty.history.empty()
          ? std::vector<int>()
          : history_displacements(uncertainty, setting.window, setting.source_steps,
                                  member.step_minutes);
  std::vector<Scenario> scenarios;
  for (std::size_t index = 0; index < static_cast<std::size_t>(uncertainty.count); ++index) {
    Case plain = member;
    std::string name = fmt::format("sample {}", index + 1);
    if (!displacements.empty()) {
      const Case other = setting.displaced(displacements[index]);
      take_history(plain, uncertainty.history, other);
      name = fmt::format(
          "from {}", other.start.empty()
                         ? fmt::format("step {}", setting.window.begin + displacements[index] + 1)
                         : other.start);
    }
    for (std::size_t which = 0; which < uncertainty.noises.size(); ++which) {
      add_noise(plain, uncertainty.noises[which],
                Draws(uncertainty.seed,
                      {which, index, static_cast<std::uint64_t>(setting.window.begin)}));
    }
    for (std::size_t unit = 0; unit < plain.renewables.size(); ++unit) {
      if (plain.renewables[unit] != member.renewables[unit]) {
        keep_within(setting.renewable_capacity_mw[unit], plain.renewables[unit]);
      }
    }
    scenarios.push_back({std::move(name), 1, variations_between(member, plain)});
  }
  return scenarios;
}

}  // namespace penstock::study
