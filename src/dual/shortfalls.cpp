#include "dual/shortfalls.hpp"

#include <cmath>
#include <map>

namespace penstock::dual {
namespace {

using resources::Channels;
using resources::Offer;

/// A shortfall that counts for less than this in a cut is not worth giving the cut up for.
constexpr double least_telling_weight = 0.1;

/// One hour's priced cuts. No cut needs more shortfall than its `most_shortfall_mw`, so a share of
/// its multiplier can be paid on that amount instead of on the shortfalls themselves. That share is
/// the least that leaves every telling shortfall's own answer as it is.
class HourOfCuts {
 public:
  explicit HourOfCuts(const couplings::Pool& pool) : pool_(pool) {}

  void add(const Cut& cut, double price, double& given) { cuts_.push_back({&cut, price, &given}); }
  bool is_empty() const { return cuts_.empty(); }

  /// `asked` is what the rows that share each breach ask for it.
  double rebate(int hour, const resources::SiteTable& prices,
                const std::map<couplings::RowId, double>& asked) {
    for_each_bounded(hour, prices,
                     [&](double margin, double, const auto& weight) { limit(margin, weight); });
    for (const Priced& one : cuts_) {
      if (const int source = one.cut->source_row;
          source >= 0 && pool_[source].breach_price < unlimited) {
        const couplings::RowId breach = pool_[source].id.breach();
        const auto found = asked.find(breach);
        limit(pool_[source].breach_price - (found == asked.end() ? 0 : found->second),
              [&](const Cut& cut) {
                return cut.source_row >= 0 && pool_[cut.source_row].id.breach() == breach ? 1.0
                                                                                          : 0.0;
              });
      }
    }
    double rebate = 0;
    for_each_bounded(hour, prices, [&](double margin, double most_mw, const auto& weight) {
      double pay = 0;
      for (const Priced& one : cuts_) {
        pay += one.kept * one.pay() * weight(*one.cut);
      }
      rebate += most_mw * std::max(0.0, pay - std::max(0.0, margin));
    });
    for (const Priced& one : cuts_) {
      rebate += (1 - one.kept) * one.price * one.cut->most_shortfall_mw;
      *one.given += one.kept < 1 ? one.cut->most_shortfall_mw : 0;
    }
    return rebate;
  }

 private:
  struct Priced {
    const Cut* cut = nullptr;
    double price = 0;
    double* given = nullptr;
    double kept = 1;  ///< the share of the price that is paid on the shortfalls themselves

    double pay() const { return price * std::abs(cut->scale); }
  };

  /// Keeps what a shortfall is paid within the `margin` that its price leaves.
  void limit(double margin, const auto& weight) {
    double pay = 0;
    for (const Priced& one : cuts_) {
      pay += one.pay() * weight(*one.cut);
    }
    if (pay <= std::max(0.0, margin)) {
      return;
    }
    for (Priced& one : cuts_) {
      if (weight(*one.cut) >= least_telling_weight) {
        one.kept = std::min(one.kept, std::max(0.0, margin) / pay);
      }
    }
  }

  /// Calls `visit(margin, most_mw, weight)` for each shortfall that has a limit. `weight(cut)` is
  /// what a MW of it counts for in the row that the cut rounds.
  void for_each_bounded(int hour, const resources::SiteTable& prices, const auto& visit) const {
    const resources::System& system = pool_.system();
    for (const Offer& offer : system.offers) {
      const double most_mw = offer.high_mw[hour] - offer.low_mw[hour];
      if (!(offer.is_shortfall() || offer.is_rare()) || most_mw == 0) {
        continue;
      }
      const double side = offer.is_shortfall() ? 1 : -1;
      visit(side * (offer.price[hour] - prices(offer.channel, hour, offer.site)), most_mw,
            [&](const Cut& cut) {
              return cut.source_row < 0 ? std::max(0.0, side)
                                        : std::max(0.0, std::copysign(1.0, cut.scale) * side *
                                                            pool_[cut.source_row].form->weight(
                                                                offer.channel, offer.site));
            });
    }
    for (int index = 0; index < std::ssize(system.problem.reserve_products); ++index) {
      const ReserveProduct& product = system.problem.reserve_products[index];
      if (product.direction == Direction::up && product.shortfall_price) {
        // The first site is paid the product's multiplier less that of the room that it takes.
        const double paid =
            prices(system.sites.channels.product(index), hour, 0) + prices(Channels::room, hour, 0);
        visit((*product.shortfall_price)[hour] - paid, product.amount_mw[hour],
              [&](const Cut& cut) {
                return cut.source_row < 0 ? 1.0
                                          : std::abs(pool_[cut.source_row].form->weight(
                                                system.sites.channels.product(index), 0));
              });
      }
    }
  }

  const couplings::Pool& pool_;
  std::vector<Priced> cuts_;
};

}  // namespace

double shortfall_rebate(const couplings::Pool& pool, const Cuts& cuts, int first_row,
                        std::span<const double> multipliers, const resources::SiteTable& prices,
                        resources::SiteTable& given) {
  std::map<couplings::RowId, double> asked;
  for (int row = pool.first_other(); row < std::ssize(multipliers); ++row) {
    if (multipliers[row] != 0 && pool[row].breach_price < unlimited) {
      asked[pool[row].id.breach()] += std::abs(multipliers[row]);
    }
  }
  const resources::System& system = pool.system();
  const int slots = cut_slots(system);
  double rebate = 0;
  for (int hour = 0; hour < system.hours; ++hour) {
    HourOfCuts priced(pool);
    for (int slot = 0; slot < slots; ++slot) {
      const int cut = hour * slots + slot;
      if (first_row + cut < std::ssize(multipliers) && multipliers[first_row + cut] > 0) {
        priced.add(cuts[cut], multipliers[first_row + cut],
                   given(system.sites.channels.first_cut + slot, hour, 0));
      }
    }
    rebate += priced.is_empty() ? 0 : priced.rebate(hour, prices, asked);
  }
  return rebate;
}

}  // namespace penstock::dual
