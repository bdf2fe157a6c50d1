#include "resources/sites.hpp"

#include <algorithm>
#include <map>

#include "resources/kinds.hpp"

namespace penstock::resources {
namespace {

using WeightsByName = std::map<std::pair<ResourceKind, std::string>, std::vector<Site::Weights>>;

WeightsByName weights_by_name(const Case& problem) {
  WeightsByName weights;
  for (int index = 0; index < std::ssize(problem.constraints); ++index) {
    for (const ConstraintTerm& term : problem.constraints[index].terms) {
      weights[{term.kind, term.resource}].push_back({index, term.output, term.on, term.start});
    }
  }
  return weights;
}

Channels channels_of(const Case& problem) {
  const auto weighed = [&](double ConstraintTerm::*weight) {
    return std::ranges::any_of(problem.constraints, [&](const Constraint& constraint) {
      return std::ranges::any_of(constraint.terms, [&](auto& term) { return term.*weight != 0; });
    });
  };
  Channels channels;
  int next = Channels::room + 1;
  channels.on = weighed(&ConstraintTerm::on) || !problem.lines.empty() ? next++ : Channels::absent;
  channels.start = weighed(&ConstraintTerm::start) ? next++ : Channels::absent;
  channels.level = weighs_levels(problem) ? next++ : Channels::absent;
  channels.first_product = next;
  channels.first_cut = next + static_cast<int>(problem.reserve_products.size());
  return channels;
}

/// Where a resource has no room to count, it is filed with those that have, for fewer sites.
bool gives_reserve(const auto& unit) {
  if constexpr (requires { unit.offline_reserves; }) {
    return unit.provides_reserve || (unit.reserve_offers.empty() && unit.offline_reserves.empty());
  } else if constexpr (requires { unit.provides_reserve; }) {
    return unit.provides_reserve;
  } else if constexpr (requires { unit.reserve_offers; }) {
    return unit.reserve_offers.empty();
  } else {
    return true;
  }
}

}  // namespace

Sites::Sites(const Case& problem, const network::Grid& grid) : channels(channels_of(problem)) {
  std::map<Site, int> numbers;
  const auto number_of = [&](const Site& site) {
    const auto [entry, is_new] = numbers.emplace(site, size());
    if (is_new) {
      all.push_back(site);
    }
    return entry->second;
  };
  WeightsByName weights = weights_by_name(problem);
  // With no spinning reserve to meet, its row only holds products within the room of those that
  // offer them. Any other room would loosen it.
  const bool only_products =
      !problem.reserve_products.empty() && std::ranges::max(problem.reserve_mw.values()) == 0;
  const auto place = [&](ResourceKind kind, const auto& units) {
    for (const auto& unit : units) {
      std::vector<int>& placed = by_kind[static_cast<int>(kind)];
      Site site{grid.bus_index(unit.bus), gives_reserve(unit)};
      if constexpr (requires { unit.provides_reserve; }) {
        site.gives_reserve = only_products ? !unit.reserve_offers.empty() : site.gives_reserve;
      }
      if (const auto found = weights.find({kind, unit.name}); found != weights.end()) {
        site.weights = found->second;
      }
      if constexpr (requires { unit.provides_reserve; }) {
        if (kind != ResourceKind::thermal && !unit.reserve_offers.empty()) {
          site.owner_kind = kind;
          site.owner = static_cast<int>(placed.size());
        }
      }
      placed.push_back(number_of(site));
    }
  };
  number_of(Site{});
  for_each_kind(problem, place);
  served = size();
  for (int bus = 0; bus < grid.buses(); ++bus) {
    of_bus.push_back(number_of(Site{bus}));
  }
}

}  // namespace penstock::resources
