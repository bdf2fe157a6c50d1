#include "milp/reserves.hpp"

namespace penstock::milp {

Reserves::Reserves(Site site, const Schedule& start)
    : site_(site),
      product_mw_(site.problem.reserve_products.size(), Hourly(site.problem.hours)),
      spinning_mw_(site.problem.hours) {
  for (const HeldReserve& held : start.reserves) {
    start_mw_[{held.kind, held.resource, held.product}] = held.mw;
  }
}

std::vector<std::uint8_t> Reserves::room_wanted_of(const Holder& holder) const {
  const Case& problem = site_.problem;
  std::vector<std::uint8_t> wanted(problem.hours, 0);
  const auto want = [&](const Series& amount_mw) {
    for (int t = 0; t < problem.hours; ++t) {
      wanted[t] = amount_mw[t] > 0 ? 1 : wanted[t];
    }
  };
  if (holder.spins) {
    want(problem.reserve_mw);
  }
  for (const ReserveOffer& offer : holder.offers) {
    const ReserveProduct& product =
        problem.reserve_products[index_by_name(problem.reserve_products, offer.product)];
    if (product.direction == Direction::up) {
      want(product.amount_mw);
    }
  }
  return wanted;
}

Expression Reserves::hold(const Key& key, std::string_view quantity, int hour, double most_mw,
                          double share_at_start) {
  const int product = std::get<2>(key);
  const double amount_mw = site_.problem.reserve_products[product].amount_mw[hour];
  const auto start = start_mw_.find(key);
  Expression mw =
      site_.model.continuous({quantity, hour, product}, 0, std::min(most_mw, amount_mw),
                             start == start_mw_.end() ? 0 : share_at_start * start->second[hour]);
  held_mw_.try_emplace(key, site_.problem.hours).first->second[hour] += mw;
  product_mw_[product][hour] += mw;
  return mw;
}

void Reserves::share_room(const Holder& holder, const Offer& offer, const Hourly& on) {
  Model& model = site_.model;
  const std::vector<ReserveProduct>& products = site_.problem.reserve_products;
  for (int t = 0; t < site_.problem.hours; ++t) {
    const Expression running = on.empty() ? Expression(1) : on[t];
    if (running.is(0)) {
      continue;
    }
    Expression upwards;
    Expression downwards;
    for (const ReserveOffer& listed : holder.offers) {
      const int product = index_by_name(products, listed.product);
      const Expression mw = hold({holder.kind, holder.resource, product}, "product", t,
                                 listed.maximum_mw, model.start_of(running));
      const double most_mw = std::min(listed.maximum_mw, products[product].amount_mw[t]);
      model.at_most({"product_limit", t, product}, mw, most_mw * running);
      (products[product].direction == Direction::up ? upwards : downwards) += mw;
    }
    if (!upwards.is_constant()) {
      model.at_most({"room_up", t}, upwards, offer.room_up_mw[t]);
    }
    for (int k = 0; !downwards.is_constant() && k < std::ssize(offer.rooms_down_mw); ++k) {
      model.at_most({"room_down", t, k}, downwards, offer.rooms_down_mw[k][t]);
    }
    if (holder.spins) {
      spinning_mw_[t] += offer.room_up_mw[t] - upwards;
    }
  }
}

void Reserves::add_offline(int unit, const Hourly& on) {
  const Case& problem = site_.problem;
  const ThermalUnit& thermal = problem.thermal[unit];
  if (thermal.offline_reserves.empty()) {
    return;
  }
  const std::vector<std::uint8_t> is_out = model::must_not_run_hours(thermal, problem.hours);
  for (int t = 0; t < problem.hours; ++t) {
    const Expression off = 1 - on[t];
    if (is_out[t] != 0 || on[t].is(1)) {
      continue;
    }
    Expression total;
    for (const ReserveOffer& listed : thermal.offline_reserves) {
      const int product = index_by_name(problem.reserve_products, listed.product);
      const double most_mw =
          std::min(listed.maximum_mw, problem.reserve_products[product].amount_mw[t]);
      const Expression mw = hold({ResourceKind::thermal, unit, product}, "offline", t, most_mw,
                                 site_.model.start_of(off));
      site_.model.at_most({"offline_limit", t, product}, mw, most_mw * off);
      total += mw;
    }
    if (!total.is_constant()) {
      site_.model.at_most({"offline_room", t}, total, thermal.maximum_mw[t] * off);
    }
  }
}

void Reserves::require_spinning(const Schedule& start) {
  const Case& problem = site_.problem;
  for (int t = 0; t < problem.hours; ++t) {
    Expression lack;
    if (const auto& price = problem.reserve_shortfall_price) {
      const double stated = start.reserve_shortfall_mw.empty() ? 0 : start.reserve_shortfall_mw[t];
      const double least = problem.reserve_mw[t] - site_.model.start_of(spinning_mw_[t]);
      lack = site_.paid_excess({"reserve_shortfall", t}, (*price)[t], std::max(stated, least));
      shortfall_mw_.push_back(lack);
    } else {
      lack = site_.breach({Rule::reserve, 0, t});
    }
    spinning_mw_[t] += lack;
    if (problem.reserve_mw[t] > 0) {
      site_.model.at_least({"reserve", t}, spinning_mw_[t], problem.reserve_mw[t]);
    }
  }
}

void Reserves::require_products() {
  const Case& problem = site_.problem;
  for (int index = 0; index < std::ssize(problem.reserve_products); ++index) {
    const ReserveProduct& product = problem.reserve_products[index];
    site_.model.begin_block("product", index, product.name);
    for (int t = 0; t < problem.hours; ++t) {
      if (product.amount_mw[t] > 0) {
        const Expression lack = product.amount_mw[t] - product_mw_[index][t];
        site_.model.at_most(
            {"amount", t}, lack,
            product.shortfall_price
                ? site_.paid_excess({"shortfall", t}, (*product.shortfall_price)[t], lack)
                : site_.breach({Rule::product, index, t}));
      }
    }
  }
}

void Reserves::read(std::span<const double> values, Schedule& schedule) const {
  schedule.reserve_shortfall_mw = evaluate(shortfall_mw_, values);
  for (const auto& [key, hourly] : held_mw_) {
    std::vector<double> mw = evaluate(hourly, values);
    if (std::ranges::max(mw) > 0) {
      const auto [kind, resource, product] = key;
      schedule.reserves.push_back({kind, resource, product, std::move(mw)});
    }
  }
}

}  // namespace penstock::milp
