#include "study/plan/variants.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "penstock/error.hpp"
#include "study/plan/draws.hpp"

namespace penstock::study {
namespace {

double draw_factor(Draws& draws, const Parameter& variation) {
  const double first = variation.numbers[0];
  const double second = variation.numbers[1];
  return as_factor(variation.form == Parameter::Form::uniform
                       ? std::lerp(first, second, draws.fraction())
                       : draws.normal(first, second));
}

/// A variation at one value. It has no change if that value leaves the case as it is.
struct VariedValue {
  ParameterValue value;
  std::vector<Change> changes;
};

VariedValue with_factor(const Parameter& variation, double factor) {
  Change change = variation.change;
  change.factor = factor;
  return {factor, std::vector<Change>(factor == 1 ? 0 : 1, change)};
}

VariedValue with_outage(const Parameter& variation, const std::vector<std::string>& units) {
  Change change = variation.change;
  change.selection = {"", "", units};
  return {fmt::format("{}", fmt::join(units, "+")), std::vector<Change>(!units.empty(), change)};
}

ParameterValue base_value(const Parameter& variation) {
  return is_outage(variation.change.quantity) ? ParameterValue("") : ParameterValue(1.0);
}

[[noreturn]] void refuse_variant_count(double count) {
  throw InputError(
      fmt::format("the plan makes {:.0f} members of each case, and a study may have at most {}",
                  count, most_members));
}

}  // namespace

Variants::Variants(const Plan& plan, const std::vector<std::vector<std::string>>& candidates) {
  constexpr std::size_t most_parameters = 100;
  if (plan.variations.size() > most_parameters) {
    throw InputError(fmt::format("a plan may have at most {} [[vary]] tables", most_parameters));
  }
  add_scenarios(plan);
  std::size_t choices = 0;
  for (std::size_t index = 0; index < plan.variations.size(); ++index) {
    if (!plan.variations[index].is_sampled()) {
      add_list(plan.variations[index], candidates[index]);
      choices += axes_.back().size() - 1;
    }
    if (choices > most_members) {
      refuse_variant_count(static_cast<double>(choices));
    }
  }
  add_samples(plan, candidates);
  if (plan.one_at_a_time && !axes_.empty()) {
    Axis all;
    for (Axis& axis : axes_) {
      std::erase_if(axis, [](const Choice& choice) { return choice.label.empty(); });
      std::ranges::move(axis, std::back_inserter(all));
    }
    axes_ = {std::move(all)};
  }
  cross_axes();
}

std::size_t Variants::add_parameter(const std::string& name, ParameterValue base) {
  names_.push_back(name);
  base_.push_back(std::move(base));
  return names_.size() - 1;
}

void Variants::add_scenarios(const Plan& plan) {
  if (plan.scenarios.empty()) {
    return;
  }
  const std::size_t parameter = add_parameter("scenario_name", "");
  Axis& axis = axes_.emplace_back();
  for (const NamedChanges& scenario : plan.scenarios) {
    axis.push_back({scenario.name, {{parameter, scenario.name}}, scenario.changes});
  }
}

void Variants::add_list(const Parameter& variation, const std::vector<std::string>& candidates) {
  const std::size_t parameter = add_parameter(variation.name, base_value(variation));
  Axis& axis = axes_.emplace_back();
  const auto add = [&](VariedValue varied) {
    const auto text = std::visit([](const auto& v) { return fmt::format("{}", v); }, varied.value);
    axis.push_back({varied.changes.empty() ? "" : variation.name + "=" + text,
                    {{parameter, std::move(varied.value)}},
                    std::move(varied.changes)});
  };
  for (const double factor : variation.numbers) {
    add(with_factor(variation, factor));
  }
  for (const auto& units : variation.outages) {
    add(with_outage(variation, units));
  }
  for (const std::string& unit : candidates) {
    add(with_outage(variation, {unit}));
  }
}

void Variants::add_samples(const Plan& plan,
                           const std::vector<std::vector<std::string>>& candidates) {
  if (plan.samples == 0) {
    return;
  }
  const std::size_t number = add_parameter("sample", 0.0);
  Axis& axis = axes_.emplace_back();
  for (int sample = 1; sample <= plan.samples; ++sample) {
    axis.push_back({fmt::format("sample={}", sample), {{number, static_cast<double>(sample)}}, {}});
  }
  for (std::size_t index = 0; index < plan.variations.size(); ++index) {
    const Parameter& variation = plan.variations[index];
    if (!variation.is_sampled()) {
      continue;
    }
    const std::size_t parameter = add_parameter(variation.name, base_value(variation));
    // A stream for each variation, so that a larger count keeps the earlier samples.
    Draws draws(plan.seed, {index});
    for (Choice& choice : axis) {
      std::vector<std::string> out;
      std::ranges::copy_if(candidates[index], std::back_inserter(out), [&](const std::string&) {
        return draws.fraction() < variation.numbers[0];
      });
      VariedValue varied = variation.form == Parameter::Form::outage_chance
                               ? with_outage(variation, out)
                               : with_factor(variation, draw_factor(draws, variation));
      choice.settings.push_back({parameter, std::move(varied.value)});
      std::ranges::move(varied.changes, std::back_inserter(choice.changes));
    }
  }
}

void Variants::cross_axes() {
  double combinations = 1;
  for (const Axis& axis : axes_) {
    combinations *= static_cast<double>(axis.size());
  }
  if (combinations > most_members) {
    refuse_variant_count(combinations);
  }
  bool has_base = true;
  for (const Axis& axis : axes_) {
    const auto plain = std::ranges::find(axis, "", &Choice::label);
    has_base = has_base && plain != axis.end();
    unchanged_ = unchanged_ * axis.size() + static_cast<std::size_t>(plain - axis.begin());
  }
  count_ = static_cast<std::size_t>(combinations) + (has_base ? 0 : 1);
  unchanged_ = has_base ? unchanged_ : count_;
}

Variant Variants::operator[](std::size_t index) const {
  Variant variant{{}, base_, {}};
  if (index == 0) {
    return variant;
  }
  std::size_t combination = index <= unchanged_ ? index - 1 : index;
  for (auto axis = axes_.rbegin(); axis != axes_.rend(); ++axis) {
    const Choice& choice = (*axis)[combination % axis->size()];
    combination /= axis->size();
    if (!choice.label.empty()) {
      variant.labels.insert(variant.labels.begin(), choice.label);
    }
    for (const Setting& setting : choice.settings) {
      variant.parameters[setting.parameter] = setting.value;
    }
    variant.changes.insert(variant.changes.begin(), choice.changes.begin(), choice.changes.end());
  }
  return variant;
}

}  // namespace penstock::study
