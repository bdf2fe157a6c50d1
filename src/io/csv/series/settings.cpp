#include "io/csv/series/settings.hpp"

#include <algorithm>
#include <cmath>

#include "io/text/words.hpp"
#include "penstock/error.hpp"

namespace penstock::io {
namespace {

class SettingMaker {
 public:
  SettingMaker(const Settings& base, const SeriesTargets& targets, Assembly& assembly)
      : base_(base), targets_(targets), assembly_(assembly), problem_(assembly.problem) {}

  void add(const SeriesColumn& column) {
    if (column.meaning.form == HeadingMeaning::Form::total && !column.is_share) {
      return divide(column);
    }
    for (const std::size_t index : column.meaning.targets) {
      const SeriesTarget& target = targets_[index];
      Setting setting{column.values, column.place};
      double factor = 1;
      if (column.meaning.form == HeadingMeaning::Form::fuel_price) {
        std::ranges::for_each(
            setting.values, [price = stated_fuel_price(target)](double& value) { value /= price; });
      } else if (column.is_share && is_one_of(target.field.key, {"reserves", "amount"})) {
        setting.is_share_of_demand = true;
        assembly_.note(column.place + " is read as a share of demand");
      } else if (column.is_share) {
        factor = whole_of(target);
      }
      std::ranges::for_each(setting.values, [factor](double& value) { value *= factor; });
      if (!settings_.emplace(index, std::move(setting)).second) {
        throw InputError("sets what an earlier column has set");
      }
    }
  }

  Settings take() { return std::move(settings_); }

 private:
  double stated_fuel_price(const SeriesTarget& target) const {
    const auto price = assembly_.fuel_prices.find(target.name);
    if (price == assembly_.fuel_prices.end() || !(price->second > 0)) {
      throw InputError(
          fmt::format("needs a fuel_price above 0 in the fleet's row of {}: the price that its "
                      "costs are stated at",
                      target.subject()));
    }
    return price->second;
  }

  /// What a share of the target is a share of.
  double whole_of(SeriesTarget target) const {
    if (target.field.key == "availability") {
      return 1;
    }
    target.field.key = target.field.key == "power_output_minimum" ? "power_output_maximum"
                       : target.field.key == "volume_minimum"     ? "volume_maximum"
                                                                  : target.field.key;
    const Series own = value_of(problem_, target);
    double whole = own.is_constant() ? own[0] : unlimited;
    if (target.group == model::Schema<Reservoir>::group && target.field.units == "MW") {
      const auto& turbine = problem_.reservoirs[target.index].turbine;
      whole = std::min(whole, turbine.empty() ? 0 : turbine.back().mw);
    }
    // A bus may well have no demand; any other 0 is a default, which the user has left unsaid.
    if (whole == unlimited ||
        (whole == 0 && !is_one_of(target.field.key, {"demand", "power_output_maximum"}))) {
      throw InputError(fmt::format("holds shares, and so needs one number for {}{}{}",
                                   target.field.key, target.group.empty() ? "" : " of ",
                                   target.subject()));
    }
    return whole;
  }

  /// What a bus takes of a total, against the others.
  Series weight_of(std::size_t index, bool by_share) const {
    if (const auto in_base = base_.find(index); in_base != base_.end()) {
      return in_base->second.values;
    }
    if (by_share) {
      const auto facts = assembly_.buses.find(targets_[index].name);
      return facts == assembly_.buses.end() ? 0 : facts->second.share.value_or(0);
    }
    const Series& own = problem_.buses[targets_[index].index].demand_mw;
    return own.is_constant() || std::ssize(own.values()) == problem_.hours ? own : Series(0.0);
  }

  /// What the buses with series of their own leave of a total goes to the others.
  void divide(const SeriesColumn& column) {
    const bool by_share = std::ranges::any_of(
        assembly_.buses, [](const auto& bus) { return bus.second.share.has_value(); });
    std::vector<double> rest = column.values;
    std::vector<double> sums(rest.size());
    std::vector<std::pair<std::size_t, Series>> takers;
    for (const std::size_t index : column.meaning.targets) {
      const auto own = settings_.find(index);
      const Series values =
          own != settings_.end() ? Series(own->second.values) : weight_of(index, by_share);
      for (int t = 0; t < problem_.hours; ++t) {
        rest[t] -= own != settings_.end() ? values[t] : 0;
        sums[t] += own != settings_.end() ? 0 : values[t];
      }
      if (own == settings_.end() &&
          (values != Series(0.0) || problem_.buses[targets_[index].index].demand_mw != values)) {
        takers.emplace_back(index, values);
      }
    }
    constexpr double rounding = 1e-3;  // of a total beside its parts, each written to a few digits
    for (int t = 0; t < problem_.hours; ++t) {
      if (sums[t] == 0 && std::abs(rest[t]) > rounding * std::abs(column.values[t])) {
        throw InputError(
            fmt::format("leaves {:g} MW in step {} that no bus takes; give buses a demand or a "
                        "share to divide it by",
                        rest[t], t + 1));
      }
    }
    for (const auto& [index, weight] : takers) {
      auto& setting = settings_[index] = {std::vector<double>(rest.size()), column.place};
      for (int t = 0; t < problem_.hours; ++t) {
        setting.values[t] = sums[t] == 0 ? 0 : rest[t] * weight[t] / sums[t];
      }
    }
  }

  const Settings& base_;
  const SeriesTargets& targets_;
  Assembly& assembly_;
  const Case& problem_;
  Settings settings_;
};

}  // namespace

Settings settings_of(std::span<const SeriesColumn* const> columns, const Settings& base,
                     const SeriesTargets& targets, Assembly& assembly) {
  // Buses come before their areas, and areas before the system.
  std::vector<const SeriesColumn*> ordered(columns.begin(), columns.end());
  std::ranges::stable_sort(ordered, {}, [](const SeriesColumn* column) {
    return column->meaning.form == HeadingMeaning::Form::total ? column->meaning.targets.size() : 0;
  });
  SettingMaker maker(base, targets, assembly);
  model::Faults faults;
  for (const SeriesColumn* column : ordered) {
    try {
      maker.add(*column);
    } catch (const InputError& error) {
      faults.add("{} {}", column->place, error.what());
    }
  }
  faults.throw_if_any();
  return maker.take();
}

}  // namespace penstock::io
