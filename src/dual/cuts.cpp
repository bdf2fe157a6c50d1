#include "dual/cuts.hpp"

#include <cmath>

#include "dual/shortfalls.hpp"
#include "dual/tally.hpp"

namespace penstock::dual {
namespace {

constexpr double least_violation = 0.02;  // of the divisor
constexpr double safety_mw = 1e-3;        // more than the audit lets a schedule fall short by
constexpr std::size_t most_divisors = 8;

/// What one model's units can give in an hour, and how often the mixture has them do so.
struct Giver {
  std::array<double, 4> most_mw{};  ///< by place
  std::array<double, 4> units{};
  double copies = 0;
  bool counted_on = false;  ///< the cut measures it from a middle hour rather than from off

  double reference_mw() const { return counted_on ? most_mw[0] : 0; }
  double units_on() const { return units[0] + units[1] + units[2] + units[3]; }
  bool wavers() const { return std::abs(units_on() - std::round(units_on())) > 0.03; }
};

/// The givers together give at least `need_mw` in every schedule.
struct Knapsack {
  std::vector<Giver> givers;
  double need_mw = 0;
};

/// The most that everything but running thermal units can give: as reserve, or as output and
/// reserve.
double others_mw(const resources::System& system, int hour, bool reserve_only) {
  double mw = 0;
  for (const resources::Offer& offer : system.offers) {
    const bool is_supply = offer.channel == resources::Channels::output && offer.from_site < 0 &&
                           !offer.is_shortfall();
    mw += !is_supply               ? 0
          : !reserve_only          ? offer.high_mw[hour]
          : offer.products.empty() ? 0
                                   : offer.high_mw[hour] - offer.low_mw[hour];
  }
  for (int unit = 0; unit < system.units(); ++unit) {
    mw += system.unit(unit).offline_mw.empty() ? 0 : system.unit(unit).offline_mw[hour];
  }
  for (const resources::HydroGroup& group : system.hydro) {
    mw += group.merged.maximum_mw[hour];
  }
  for (const StorageUnit& unit : system.problem.storage) {
    mw += unit.maximum_mw;
  }
  for (const Reservoir& lake : system.problem.reservoirs) {
    mw += lake.turbine.back().mw;
  }
  return mw;
}

/// `most_mw(model, place)` is what one unit gives.
Knapsack knapsack_of(const resources::System& system, const Tally& tally, int hour, double need_mw,
                     const auto& most_mw) {
  Knapsack knapsack{std::vector<Giver>(system.models.size()), need_mw - safety_mw};
  for (int unit = 0; unit < system.units(); ++unit) {
    Giver& giver = knapsack.givers[system.model_of[unit]];
    giver.copies += 1;
    for (int place = 0; place < 4; ++place) {
      giver.most_mw[place] = most_mw(system.model_of[unit], place);
      giver.units[place] += tally.share(unit, hour, place);
    }
    giver.counted_on = giver.units_on() > giver.copies / 2;
  }
  return knapsack;
}

Knapsack capacity_knapsack(const resources::System& system, const Tally& tally, int hour,
                           bool reserve_only) {
  const Case& problem = system.problem;
  double need_mw = (reserve_only ? 0 : problem.demand_mw[hour]) + problem.reserve_mw[hour];
  for (const ReserveProduct& product : problem.reserve_products) {
    need_mw += product.direction == Direction::up ? product.amount_mw[hour] : 0;
  }
  return knapsack_of(system, tally, hour, need_mw - others_mw(system, hour, reserve_only),
                     [&](int index, int place) {
                       const resources::ThermalModel& model = system.models[index];
                       const resources::Stretch& limits = model.at(hour);
                       const double mw = reserve_only ? limits.low_mw : limits.high_mw[place];
                       return std::max(0.0, (reserve_only ? 0 : mw) +
                                                model.reserve_at(limits.reach_mw[place], mw));
                     });
}

/// The hard rows of the hour that ask for units to be on, and for nothing else.
void add_row_knapsacks(const couplings::Pool& pool, const Tally& tally, int hour,
                       std::vector<Knapsack>& knapsacks) {
  const resources::System& system = pool.system();
  const int on = system.sites.channels.on;
  for (const int index :
       on == resources::Channels::absent ? std::span<const int>() : pool.weighing(on, hour)) {
    const couplings::Row& row = pool[index];
    if (row.form->parts.size() == 1 && row.end == row.begin() + 1 && row.lower > -unlimited &&
        row.breach_price == unlimited) {
      knapsacks.push_back(knapsack_of(system, tally, hour, row.lower, [&](int model, int) {
        return row.form->weight(on, system.site_of_model[model]);
      }));
    }
  }
}

/// The mixed-integer rounding function. It rises and is subadditive, so applying it to every term
/// of an inequality gives another.
struct Rounding {
  Rounding(const Knapsack& knapsack, double step_mw) : divisor(step_mw), need_mw(knapsack.need_mw) {
    for (const Giver& giver : knapsack.givers) {
      need_mw -= giver.copies * giver.reference_mw();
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
  for (const Giver& giver : knapsack.givers) {
    const double reference = giver.reference_mw();
    violation -= reference == 0 ? 0 : (giver.copies - giver.units_on()) * round(-reference);
    for (int place = 0; place < 4; ++place) {
      violation -= giver.units[place] == 0
                       ? 0
                       : giver.units[place] * round(giver.most_mw[place] - reference);
    }
  }
  return violation;
}

Cut cut_of(const Knapsack& knapsack, double divisor) {
  const Rounding round(knapsack, divisor);
  Cut cut{round(round.need_mw) - 1e-7, {}};
  for (const Giver& giver : knapsack.givers) {
    const double off = round(-giver.reference_mw());
    cut.least_mw -= giver.copies * off;
    for (const double mw : giver.most_mw) {
      cut.weights_mw.push_back(round(mw - giver.reference_mw()) - off);
    }
  }
  return cut;
}

/// Tries the sizes of the wavering units as divisors, and counts each such unit both ways.
void find_cut(Knapsack knapsack, double& best_violation, Cut& best) {
  std::vector<Giver*> wavering;
  for (Giver& giver : knapsack.givers) {
    if (giver.wavers() && giver.most_mw[0] > 1e-3) {
      wavering.push_back(&giver);
    }
  }
  std::ranges::stable_sort(wavering, {}, [](const Giver* giver) { return -giver->most_mw[0]; });
  wavering.resize(std::min(wavering.size(), most_divisors));
  for (const Giver* sized : wavering) {
    const double size = sized->most_mw[0];
    for (const double divisor : {size, size / 2, size - sized->most_mw[resources::first_hour],
                                 size - sized->most_mw[resources::last_hour]}) {
      if (divisor < 0.1 * size) {
        continue;
      }
      double violation = violation_mw(knapsack, divisor);
      for (Giver* giver : wavering) {
        giver->counted_on = !giver->counted_on;
        const double flipped = violation_mw(knapsack, divisor);
        giver->counted_on = (flipped > violation) == giver->counted_on;
        violation = std::max(violation, flipped);
      }
      if (violation > std::max(best_violation, least_violation * divisor)) {
        best_violation = violation;
        best = cut_of(knapsack, divisor);
      }
    }
  }
}

bool could_bind(const Knapsack& knapsack) {
  double slack = -knapsack.need_mw;
  double largest = 0;
  for (const Giver& giver : knapsack.givers) {
    largest = std::max(largest, giver.wavers() ? giver.most_mw[0] : 0);
    for (int place = 0; place < 4; ++place) {
      slack += giver.units[place] * giver.most_mw[place];
    }
  }
  return knapsack.need_mw > 0 && slack < largest;
}

}  // namespace

int renew_cuts(const couplings::Pool& pool, const Tally& tally, std::span<const double> multipliers,
               int first_row, Cuts& cuts) {
  const resources::System& system = pool.system();
  const std::span<const double> cut_prices = multipliers.subspan(first_row);
  resources::SiteTable local = system.site_table(true);
  pool.price(multipliers, local);
  cuts.resize(static_cast<std::size_t>(system.hours) * cuts_per_hour);
  int renewed = 0;
  for (int hour = 0; hour < system.hours; ++hour) {
    const auto prices = cut_prices.subspan(hour * cuts_per_hour, cuts_per_hour);
    const auto cheapest = std::ranges::min_element(prices);
    if (*cheapest > 1e-3 * system.price_scale || nears_shortfall(system, local, hour)) {
      continue;
    }
    double violation = 0;
    std::vector<Knapsack> knapsacks = {capacity_knapsack(system, tally, hour, false),
                                       capacity_knapsack(system, tally, hour, true)};
    add_row_knapsacks(pool, tally, hour, knapsacks);
    for (Knapsack& knapsack : knapsacks) {
      if (could_bind(knapsack)) {
        find_cut(std::move(knapsack), violation,
                 cuts[hour * cuts_per_hour + (cheapest - prices.begin())]);
      }
    }
    renewed += violation > 0 ? 1 : 0;
  }
  return renewed;
}

}  // namespace penstock::dual
