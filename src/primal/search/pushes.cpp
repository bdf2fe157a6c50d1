#include "primal/search/pushes.hpp"

#include "primal/tuning.hpp"

namespace penstock::primal {
namespace {

/// In a crowd, the largest of a few, since small units fall into line by themselves.
int draw_unit(const Candidates& candidates, const System& system, resources::Random& random) {
  const std::vector<int>& pool =
      !candidates.switching.empty() && random.uniform() < tuning::switching_unit_share
          ? candidates.switching
          : candidates.all;
  int largest = pool[random.below(static_cast<int>(pool.size()))];
  for (std::size_t crowd = tuning::least_crowd; crowd < pool.size(); crowd *= 2) {
    const int other = pool[random.below(static_cast<int>(pool.size()))];
    largest = system.unit(other).largest_mw > system.unit(largest).largest_mw ? other : largest;
  }
  return largest;
}

/// Switches a whole spell on or off, one of its ends, or some hours within it.
Push choose_push(OnOff on, Hours window, resources::Random& random) {
  const int hour = window.begin + random.below(window.end - window.begin);
  Hours spell{hour, hour + 1};
  while (spell.begin > window.begin && on[spell.begin - 1] == on[hour]) {
    --spell.begin;
  }
  while (spell.end < window.end && on[spell.end] == on[hour]) {
    ++spell.end;
  }
  const bool has_head = spell.begin > window.begin || spell.begin == 0;
  const bool has_tail = spell.end < window.end || spell.end == std::ssize(on);
  const double draw = random.uniform();
  const int length = 1 + static_cast<int>(draw * draw * tuning::longest_push_hours);
  Hours hours{hour, std::min(spell.end, hour + length)};
  const int kind = random.below(4);
  if (kind == 0 && has_head && has_tail) {
    hours = spell;
  } else if (kind <= 2 && has_head && (!has_tail || random.below(2) == 0)) {
    hours = {spell.begin, std::min(spell.end, spell.begin + length)};
  } else if (kind <= 2 && has_tail) {
    hours = {std::max(spell.begin, spell.end - length), spell.end};
  }
  return {hours, on[hour] == 0};
}

}  // namespace

Pushes Candidates::choose(const Dispatch& dispatch, Hours window, resources::Random& random) const {
  const int unit = draw_unit(*this, dispatch.system(), random);
  const Push first = choose_push(dispatch.commitment()[unit], window, random);
  const int middle = (first.hours.begin + first.hours.end) / 2;
  Pushes pushes = {{unit, first}};
  while (random.uniform() < tuning::further_push_share) {
    const bool on = (random.uniform() < tuning::same_way_share) == first.on;
    for (int tries = 0; tries < tuning::partner_draws; ++tries) {
      if (const int other = draw_unit(*this, dispatch.system(), random);
          other != unit && (dispatch.commitment()[other][middle] != 0) != on) {
        pushes.push_back({other, {first.hours, on}});
        break;
      }
    }
  }
  return pushes;
}

std::vector<Hours> windows_over(int hours, std::uint64_t seed) {
  resources::Random random(seed);
  const int stride = lane_count * (3 + (random.below(3) == 0 ? random.below(5) : 0));
  std::vector<Hours> windows;
  for (int begin = -lane_count * random.below(stride / lane_count); begin < hours;
       begin += stride) {
    const int last_begin = std::max(0, (hours - stride - 1) / lane_count * lane_count);
    const int first = std::clamp(begin, 0, last_begin);
    windows.push_back({first, std::min(hours, first + stride + lane_count)});
    if (windows.back().end == hours) {
      break;
    }
  }
  return windows;
}

std::uint64_t fingerprint(std::span<const Change> changes, Hours window) {
  std::uint64_t sum = 0;
  for (const auto& [unit, on] : changes) {
    std::uint64_t hash = unit;
    for (int hour = window.begin; hour < window.end; ++hour) {
      hash = hash * 1'000'003 + on[hour];
    }
    sum += resources::Random(hash).next();
  }
  return sum;
}

}  // namespace penstock::primal
