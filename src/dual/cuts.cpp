#include "dual/cuts.hpp"

#include <cmath>
#include <functional>
#include <map>

#include "dual/knapsack.hpp"

namespace penstock::dual {
namespace {

constexpr int row_slots = 6;
constexpr double least_violation = 0.02;  // of the divisor
constexpr double least_scaled_violation = 0.1;
constexpr std::size_t most_divisors = 8;
/// A row's cut is scaled up until one unit's worth is a whole divisor, but by no more than this.
constexpr double largest_scale = 100;
/// A cut whose price is below this share of a typical one may be replaced.
constexpr double idle_price = 1e-3;

/// The mixed-integer rounding function. It rises and is subadditive, so applying it to every term
/// of an inequality gives another.
struct Rounding {
  Rounding(const Knapsack& knapsack, double step_mw) : divisor(step_mw), need_mw(knapsack.need_mw) {
    for (const Item& item : knapsack.items) {
      need_mw -= item.copies * item.reference_mw();
    }
    remainder = need_mw - divisor * std::floor(need_mw / divisor);
  }

  double operator()(double mw) const {
    const double steps = std::floor(mw / divisor);
    return remainder * steps + std::min(remainder, mw - divisor * steps);
  }

  double divisor;
  double need_mw;
  double remainder;
};

double violation_mw(const Knapsack& knapsack, double divisor) {
  const Rounding round(knapsack, divisor);
  double violation = round(round.need_mw);
  for (const Item& item : knapsack.items) {
    const double reference = item.reference_mw();
    violation -= reference == 0 ? 0 : (item.copies - item.units_on()) * round(-reference);
    for (int place = 0; place < 4; ++place) {
      violation -=
          item.units[place] == 0 ? 0 : item.units[place] * round(item.most_mw[place] - reference);
    }
  }
  return violation;
}

/// The best rounding of a knapsack.
struct Found {
  Cut cut;
  double violation_mw = 0;
};

double scale_of(const Rounding& round) {
  return round.divisor / std::max(round.remainder, round.divisor / largest_scale);
}

Cut cut_of(const Knapsack& knapsack, const Rounding& round, double scale) {
  Cut cut{.least_mw = scale * (round(round.need_mw) - 1e-7), .weights_mw = {}, .scale = scale};
  for (const Item& item : knapsack.items) {
    const double off = round(-item.reference_mw());
    cut.least_mw -= item.copies * scale * off;
    double least_weight = 0;
    for (const double mw : item.most_mw) {
      cut.weights_mw.push_back(scale * (round(mw - item.reference_mw()) - off));
      least_weight = std::min(least_weight, cut.weights_mw.back());
    }
    cut.most_shortfall_mw -= item.copies * least_weight;
  }
  cut.most_shortfall_mw = std::max(0.0, cut.most_shortfall_mw + cut.least_mw);
  return cut;
}

bool could_bind(const Knapsack& knapsack) {
  double slack = -knapsack.need_mw;
  double largest = 0;
  for (const Item& item : knapsack.items) {
    largest = std::max(largest, item.wavers() ? std::abs(item.most_mw[0]) : 0);
    for (int place = 0; place < 4; ++place) {
      slack += item.units[place] * item.most_mw[place];
    }
  }
  return slack < largest;
}

/// Tries the sizes of the wavering units as divisors, and counts each such unit both ways.
void find_cut(Knapsack knapsack, bool is_scaled, Found& best) {
  if (!could_bind(knapsack)) {
    return;
  }
  std::vector<Item*> wavering;
  for (Item& item : knapsack.items) {
    if (item.wavers() && std::abs(item.most_mw[0]) > 1e-3) {
      wavering.push_back(&item);
    }
  }
  std::ranges::stable_sort(wavering, {},
                           [](const Item* item) { return -std::abs(item->most_mw[0]); });
  wavering.resize(std::min(wavering.size(), most_divisors));
  for (const Item* sized : wavering) {
    const double size = std::abs(sized->most_mw[0]);
    for (const double divisor :
         {size, size / 2, size - std::abs(sized->most_mw[resources::first_hour]),
          size - std::abs(sized->most_mw[resources::last_hour])}) {
      if (divisor < 0.1 * std::abs(is_scaled ? wavering[0]->most_mw[0] : size)) {
        continue;
      }
      const auto violation_now = [&] {
        return violation_mw(knapsack, divisor) * (is_scaled ? scale_of({knapsack, divisor}) : 1);
      };
      double violation = violation_now();
      for (Item* item : wavering) {
        item->counted_on = !item->counted_on;
        const double flipped = violation_now();
        item->counted_on = (flipped > violation) == item->counted_on;
        violation = std::max(violation, flipped);
      }
      if (violation > std::max(best.violation_mw,
                               (is_scaled ? least_scaled_violation : least_violation) * divisor)) {
        const Rounding round(knapsack, divisor);
        best = {cut_of(knapsack, round, is_scaled ? scale_of(round) : 1), violation};
      }
    }
  }
}

/// Twin lines give cuts that differ by rounding alone.
bool is_twin(const Cut& one, const Cut& other) {
  const auto [least, most] = std::ranges::minmax(one.weights_mw);
  const double size_mw = std::max(-least, most);
  const auto is_near = [&](double a, double b) { return std::abs(a - b) <= 0.01 * size_mw; };
  return is_near(one.least_mw, other.least_mw) &&
         std::ranges::equal(one.weights_mw, other.weights_mw, is_near);
}

/// Those of rows with a price, the most promising first.
std::vector<Cut> cuts_of_rows(const couplings::Pool& pool, const Knapsacks& knapsacks,
                              std::span<const int> rows, std::span<const double> multipliers) {
  std::multimap<double, Cut, std::greater<>> ranked;
  for (const int row : rows) {
    const double side = multipliers[row] > 0 ? 1 : -1;
    Found found;
    if (std::optional<Knapsack> knapsack = knapsacks.of_row(pool[row], side)) {
      find_cut(std::move(*knapsack), true, found);
    }
    if (found.violation_mw > 0) {
      found.cut.source_row = row;
      found.cut.scale *= side;
      ranked.emplace(found.violation_mw * std::abs(multipliers[row]), std::move(found.cut));
    }
  }
  std::vector<Cut> cuts;
  for (auto& [promise, cut] : ranked) {
    cuts.push_back(std::move(cut));
  }
  return cuts;
}

}  // namespace

int cut_slots(const resources::System& system) {
  const Case& problem = system.problem;
  const bool has_rows =
      !problem.buses.empty() || !problem.constraints.empty() || !problem.reserve_products.empty();
  return capacity_slots + count_slots + (has_rows ? row_slots : 0);
}

int renew_cuts(const couplings::Pool& pool, const Tally& tally, std::span<const double> multipliers,
               int first_row, Cuts& cuts) {
  const resources::System& system = pool.system();
  const int slots = cut_slots(system);
  std::vector<std::vector<int>> priced(system.hours);
  for (int row = pool.first_other(); row < std::ssize(multipliers); ++row) {
    if (pool[row].id.family != couplings::Pool::no_family &&
        std::abs(multipliers[row]) > idle_price * system.price_scale) {
      priced[pool[row].begin()].push_back(row);
    }
  }
  int renewed = 0;
  for (int hour = 0; hour < system.hours; ++hour) {
    const Knapsacks knapsacks(pool, tally, hour);
    const std::span<Cut> own = std::span(cuts).subspan(hour * slots, slots);
    const auto given = multipliers.subspan(first_row + hour * slots, slots);
    std::vector<double> prices(given.begin(), given.end());
    const auto place = [&](Cut&& cut, int first_slot, int end_slot) {
      const auto cheapest = std::min_element(&prices[first_slot], prices.data() + end_slot);
      if (*cheapest <= idle_price * system.price_scale) {
        own[cheapest - prices.data()] = std::move(cut);
        *cheapest = unlimited;
        ++renewed;
      }
    };
    Found found;
    for (const bool reserve_only : {false, true}) {
      if (Knapsack knapsack = knapsacks.capacity(reserve_only); knapsack.need_mw > 0) {
        find_cut(std::move(knapsack), false, found);
      }
    }
    if (found.violation_mw > 0) {
      place(std::move(found.cut), 0, capacity_slots);
    }
    for (Cut& cut : cuts_of_rows(pool, knapsacks, priced[hour], multipliers)) {
      if (std::ranges::none_of(own, std::bind_front(is_twin, std::cref(cut)))) {
        place(std::move(cut), capacity_slots + count_slots, slots);
      }
    }
  }
  return renewed;
}

}  // namespace penstock::dual
