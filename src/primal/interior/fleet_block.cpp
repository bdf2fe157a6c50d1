#include "primal/interior/fleet_block.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "primal/dispatch/operating_range.hpp"

namespace penstock::primal {
namespace {

/// A share nearer than this to whole is so only because the method stays interior.
constexpr double least_doubt = 2e-3;

}  // namespace

FleetBlock::FleetBlock(const resources::System& system, std::span<const dual::Fixing> fixings,
                       const Detail& detail, resources::Wiring& wiring)
    : system_(system) {
  std::map<std::pair<int, std::vector<resources::Duty>>, Group> alike;
  for (int unit = 0; unit < system.units(); ++unit) {
    std::vector<resources::Duty> duties = system.unit(unit).duties;
    const bool is_possible = dual::fix_duties(fixings, unit, duties);
    Group& group = alike[{system.model_of[unit], std::move(duties)}];
    group.units.push_back(unit);
    group.is_contradictory = group.is_contradictory || !is_possible;
  }
  for (auto& [kind, found] : alike) {
    Group& group = groups_.emplace_back(std::move(found));
    std::tie(group.model, group.duties) = kind;
    group.size_mw = std::max(1.0, system.models[group.model].largest_mw);
    if (!detail.evident.empty() && group.duties == system.models[group.model].duties) {
      group.evident = detail.evident[group.units.front()];
    }
    add_unit_block(system, detail.is_crude, group, wiring);
  }
}

const resources::Response& FleetBlock::answer(const Group& group,
                                              const resources::SiteTable& prices,
                                              std::span<const double> on_price, double factor,
                                              resources::ThermalSolver& solver) const {
  const ThermalModel& unit = system_.models[group.model];
  resources::LocalPrices local;
  local.read(prices, system_.sites.channels, system_.site_of_model[group.model], unit);
  if (!on_price.empty()) {
    local.on.resize(system_.hours);
    std::ranges::transform(local.on, on_price, local.on.begin(), std::plus());
  }
  for (std::vector<double>* series : {&local.energy, &local.reserve, &local.on}) {
    for (double& price : *series) {
      price *= factor;
    }
  }
  return solver.answer(unit, local, group.duties);
}

dual::Tally FleetBlock::shares(const lp::Simplex& lp) const {
  dual::Tally shares(system_);
  for (const Group& group : groups_) {
    for (int step = 0; step < system_.hours; ++step) {
      double left = group.on.empty() ? group.evident[step] * static_cast<double>(group.units.size())
                                     : lp.value(group.on[step]) / group.size_mw;
      for (const int unit : group.units) {
        shares.set_share_on(unit, step, left < least_doubt ? 0 : left > 1 - least_doubt ? 1 : left);
        left -= 1;
      }
    }
  }
  return shares;
}

bool has_commitment_to_choose(const resources::System& system) {
  return std::ranges::any_of(system.models, [](const ThermalModel& unit) {
    return std::ranges::count(unit.duties, resources::Duty::free) > 0;
  });
}

bool round_shares(const resources::System& system, const dual::Tally& shares,
                  std::vector<int> units, double threshold, resources::Commitment& commitment) {
  std::ranges::stable_sort(units, std::greater(),
                           [&](int unit) { return system.unit(unit).largest_mw; });
  const Prices none{std::vector<double>(system.hours), std::vector<double>(system.hours)};
  std::vector<double> owed_mw(system.hours);
  std::vector<double> on_price(system.hours);
  resources::ThermalSolver solver;
  bool is_whole = true;
  for (const int unit : units) {
    const ThermalModel& model = system.unit(unit);
    const double size_mw = std::max(1.0, model.largest_mw);
    for (int step = 0; step < system.hours; ++step) {
      const double share = shares.share_on(unit, step);
      const double wanted =
          share == 0 || share == 1 ? share : std::clamp(share + owed_mw[step] / size_mw, 0.0, 1.0);
      // So high that the unit's own costs only break ties.
      on_price[step] = 1e3 * system.dearest_price * size_mw * (wanted - threshold);
    }
    commitment[unit] = hours_on(solver.solve(model, none, {}, on_price).runs, system.hours);
    for (int step = 0; step < system.hours; ++step) {
      const double left = shares.share_on(unit, step) - commitment[unit][step];
      owed_mw[step] += size_mw * left;
      is_whole = is_whole && left == 0;
    }
  }
  return is_whole;
}

}  // namespace penstock::primal
