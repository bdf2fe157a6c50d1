#include "primal/search/crossover.hpp"

namespace penstock::primal {
namespace {

constexpr int quiet_hours_between_parts = 2;

/// For each changed unit, the hours in which it changed.
using Switches = std::vector<std::vector<int>>;

void try_part(SearchSpace& space, std::span<const Change> changes, const Switches& switches,
              Hours part) {
  std::vector<Change> spliced;
  for (std::size_t k = 0; k < changes.size(); ++k) {
    const int unit = changes[k].unit;
    std::vector<std::uint8_t> on = space.dispatch().commitment()[unit];
    for (const int hour : switches[k]) {
      on[hour] = hour >= part.begin && hour < part.end ? changes[k].on[hour] : on[hour];
    }
    if (on != space.dispatch().commitment()[unit]) {
      if (!is_runnable(space.dispatch().system().unit(unit), on)) {
        return;
      }
      spliced.push_back({unit, std::move(on)});
    }
  }
  if (!spliced.empty()) {
    space.try_changes(spliced, space.cost() - 1e-3 * space.score().least_gain);
  }
}

}  // namespace

std::vector<Change> differences(const SearchSpace& space, const Commitment& other) {
  std::vector<Change> changes;
  for (const int unit : space.units()) {
    if (other[unit] != space.dispatch().commitment()[unit]) {
      changes.push_back({unit, other[unit]});
    }
  }
  return changes;
}

void cross(SearchSpace& space, const Commitment& base, std::span<const Change> changes) {
  const int hours = space.dispatch().system().hours;
  Switches switches;
  std::vector<bool> touched(hours);
  for (const auto& [unit, on] : changes) {
    switches.emplace_back();
    for (int hour = 0; hour < hours; ++hour) {
      if (on[hour] != base[unit][hour]) {
        switches.back().push_back(hour);
        touched[hour] = true;
      }
    }
  }
  std::vector<Hours> parts;
  for (int hour = 0; hour < hours; ++hour) {
    if (touched[hour]) {
      if (parts.empty() || hour - parts.back().end >= quiet_hours_between_parts) {
        parts.push_back({hour, hour});
      }
      parts.back().end = hour + 1;
    }
  }
  for (const Hours part : parts) {
    try_part(space, changes, switches, part);
  }
  if (parts.size() > 1) {
    try_part(space, changes, switches, {0, hours});
  }
}

}  // namespace penstock::primal
