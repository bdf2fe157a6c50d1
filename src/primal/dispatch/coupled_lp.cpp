#include "primal/dispatch/coupled_lp.hpp"

#include <cmath>

namespace penstock::primal {

using couplings::Pool;
using couplings::Row;

CoupledLp::CoupledLp(std::shared_ptr<const Pool> pool, double margin)
    : pool_(std::move(pool)),
      outputs_(pool_->system().problem.buses.empty() ? 0 : pool_->system().hours),
      flexible_(pool_->system().hours),
      others_(pool_->first_other()),
      fixed_others_(pool_->first_other()),
      margin_(margin) {
  lp_.heed(pool_->system().stop);
  for (int row = 0; row < pool_->size(); ++row) {
    rows_.push_back({lp_.add_row(0, 0)});
    bound(row);
  }
  add_basic_imbalance();
  for (int row = pool_->first_other(); row < pool_->size(); ++row) {
    add_slacks(row, false);
  }
}

/// The simplex method needs finite bounds. No sum of the row comes near this.
double CoupledLp::reach_of(const Row& row) const {
  const double bound = std::max(row.lower > -unlimited ? std::abs(row.lower) : 0,
                                row.upper < unlimited ? std::abs(row.upper) : 0);
  return bound + 4 * pool_->system().capacity_mw * (row.end - row.begin());
}

void CoupledLp::bound(int index) {
  const Row& row = (*pool_)[index];
  lp_.set_row_bounds(rows_[index].number, std::max(row.lower, -reach_of(row)),
                     std::min(row.upper, reach_of(row)));
}

void CoupledLp::add_basic_imbalance() {
  for (int hour = 0; hour < pool_->system().hours; ++hour) {
    for (const Imbalance kind : {short_supply, surplus, supply_for_reserve, reserve_for_supply}) {
      const double mw = kind == short_supply || kind == supply_for_reserve ? 1 : -1;
      const std::array<lp::Entry, 2> both = {
          {{pool_->balance_row(hour), mw}, {pool_->reserve_row(hour), -mw}}};
      const auto entries = std::span(both).first(kind >= supply_for_reserve ? 2 : 1);
      const int column = lp_.add_column(entries, {0, 2 * pool_->system().capacity_mw}, margin_);
      first_imbalance_ = hour == 0 && kind == short_supply ? column : first_imbalance_;
      add_flexible(hour, {column, mw, kind >= supply_for_reserve});
      for (const auto& [row, weight] : entries) {
        others_[row].push_back({column, weight});
      }
    }
  }
}

void CoupledLp::add_slacks(int index, bool has_shared_breach) {
  const Row& row = (*pool_)[index];
  Placed& placed = rows_[index];
  const auto add = [&](double direction, double price) {
    const lp::Entry entry{placed.number, direction};
    return lp_.add_column({&entry, 1}, {0, 3 * reach_of(row)}, price);
  };
  placed.raising = add(1, margin_);
  placed.lowering = add(-1, margin_);
  if (row.breach_price < unlimited && !has_shared_breach) {
    placed.breach = row.lower > -unlimited ? add(1, row.breach_price) : -1;
    placed.breach_down = row.upper < unlimited ? add(-1, row.breach_price) : -1;
  }
}

void CoupledLp::gather_entries(std::span<const Gift> gifts, std::span<const lp::Entry> own) {
  entries_.clear();
  for (const auto& [site, channel, step, amount] : gifts) {
    const auto earlier = static_cast<std::ptrdiff_t>(entries_.size());
    for (const int row : pool_->weighing(channel, step)) {
      const double weight = amount * (*pool_)[row].form->weight(channel, site);
      if (weight == 0) {
        continue;
      }
      const auto end = entries_.begin() + earlier;
      const auto same =
          std::ranges::find(entries_.begin(), end, rows_[row].number, &lp::Entry::index);
      if (same == end) {
        entries_.push_back({rows_[row].number, weight});
      } else {
        same->value += weight;
      }
    }
  }
  std::erase_if(entries_, [](const lp::Entry& entry) { return entry.value == 0; });
  entries_.insert(entries_.end(), own.begin(), own.end());
}

int CoupledLp::add_thermal_column(std::span<const Gift> gifts, std::span<const lp::Entry> own,
                                  double unit_cost) {
  gather_entries(gifts, own);
  const int column = lp_.add_column(entries_, {}, unit_cost);
  for (const auto& [site, channel, step, amount] : gifts) {
    if (!outputs_.empty() &&
        (channel == Channels::output || channel == pool_->system().sites.channels.on)) {
      outputs_[step].push_back({column, site, channel, amount});
    }
  }
  return column;
}

int CoupledLp::add_column(std::span<const Gift> gifts, std::span<const lp::Entry> own,
                          const lp::Range& range, double unit_cost) {
  const int column = add_thermal_column(gifts, own, unit_cost);
  lp_.set_range(column, range);
  for (const auto& [row, weight] : entries_) {
    if (row < pool_->first_other()) {
      others_[row].push_back({column, weight});
    }
  }
  return column;
}

void CoupledLp::shift(const Gift& gift) {
  if (gift.amount == 0 || gift.channel == Channels::absent) {
    return;
  }
  for (const int row : pool_->weighing(gift.channel, gift.step)) {
    if (const double weight = (*pool_)[row].form->weight(gift.channel, gift.site); weight != 0) {
      lp_.add_to_row(rows_[row].number, weight * gift.amount);
    }
  }
}

void CoupledLp::add_fixed(const Gift& gift) {
  shift(gift);
  for (const int row : {pool_->balance_row(gift.step), pool_->reserve_row(gift.step)}) {
    fixed_others_[row] += (*pool_)[row].form->weight(gift.channel, gift.site) * gift.amount;
  }
  if (gift.channel == Channels::output && !outputs_.empty()) {
    fixed_outputs_.push_back(gift);
  }
}

void CoupledLp::add_output_to(SiteTable& given) const {
  for (const auto& [site, channel, step, amount] : fixed_outputs_) {
    given(channel, step, site) += amount;
  }
  for (int step = 0; step < std::ssize(outputs_); ++step) {
    for (const auto& [column, site, channel, amount] : outputs_[step]) {
      given(channel, step, site) += amount * lp_.value(column);
    }
  }
}

void CoupledLp::add_rows(std::span<const couplings::RowId> ids, const SiteTable& given) {
  const auto pool = std::make_shared<Pool>(*pool_);
  pool_ = pool;
  for (const couplings::RowId id : ids) {
    if (pool->find(id) >= 0) {
      continue;
    }
    const int index = pool->add(id);
    const Row& row = (*pool)[index];
    double offset = row.activity(given);
    entries_.clear();
    for (const auto& [column, site, channel, amount] : outputs_[row.begin()]) {
      // A link gives at both its ends, and the row must name its column once.
      if (entries_.empty() || entries_.back().index != column) {
        entries_.push_back({column, 0});
      }
      const double weight = amount * row.form->weight(channel, site);
      entries_.back().value += weight;
      offset -= weight * lp_.value(column);
    }
    Placed placed;
    if (row.breach_price < unlimited) {
      const auto [shared, is_new] = shared_breaches_.try_emplace(id.breach());
      if (is_new) {
        shared->second = lp_.add_column({}, {0, 3 * reach_of(row)}, row.breach_price);
      }
      (row.upper < unlimited ? placed.breach_down : placed.breach) = shared->second;
      entries_.push_back({shared->second, row.upper < unlimited ? -1.0 : 1.0});
    }
    placed.number = lp_.add_row(0, 0, entries_);
    lp_.add_to_row(placed.number, offset);
    rows_.push_back(placed);
    bound(index);
    add_slacks(index, true);
  }
}

void CoupledLp::price_imbalance_of(int row, double centre) {
  const double margin =
      margin_ + std::abs(centre) * std::min(1.0, margin_ / pool_->system().price_scale);
  lp_.set_unit_cost(rows_[row].raising, margin + centre);
  lp_.set_unit_cost(rows_[row].lowering, margin - centre);
}

void CoupledLp::price_imbalance(const RowPrices& centre, double margin) {
  // Slightly dearer, so that a miss of demand alone is not put down to reserve.
  const double reserve_margin = 1.001 * margin;
  margin_ = margin;
  for (int hour = 0; hour < pool_->system().hours; ++hour) {
    const double energy = centre.energy[hour];
    const double net_of_reserve = energy - centre.reserve[hour];
    lp_.set_unit_cost(imbalance_column(hour, short_supply), margin + energy);
    lp_.set_unit_cost(imbalance_column(hour, surplus), margin - energy);
    lp_.set_unit_cost(imbalance_column(hour, supply_for_reserve), reserve_margin + net_of_reserve);
    lp_.set_unit_cost(imbalance_column(hour, reserve_for_supply), reserve_margin - net_of_reserve);
  }
  const std::vector<double> multipliers = pool_->numbered(centre);
  for (int row = pool_->first_other(); row < pool_->size(); ++row) {
    price_imbalance_of(row, multipliers[row]);
  }
}

bool CoupledLp::start_from(const RowPrices& prices) {
  const std::vector<double> multipliers = pool_->numbered(prices);
  for (int row = 0; row < pool_->size(); ++row) {
    const double wide = 2 * reach_of((*pool_)[row]);
    lp_.set_row_bounds(rows_[row].number, -wide, wide);
    lp_.set_row_reward(rows_[row].number, multipliers[row]);
  }
  const bool solved = lp_.solve() == lp::Outcome::optimal;
  for (int row = 0; row < pool_->size(); ++row) {
    bound(row);
    lp_.withdraw_row_reward(rows_[row].number);
  }
  return solved;
}

std::vector<double> CoupledLp::duals() const {
  std::vector<double> duals;
  for (const Placed& row : rows_) {
    duals.push_back(lp_.dual(row.number));
  }
  return duals;
}

std::pair<double, double> CoupledLp::dual_range(int row) const {
  return {std::max((*pool_)[row].least_multiplier(), -lp_.unit_cost(rows_[row].lowering)),
          std::min((*pool_)[row].most_multiplier(), lp_.unit_cost(rows_[row].raising))};
}

double CoupledLp::missing_mw(int row) const {
  return lp_.value(rows_[row].raising) - lp_.value(rows_[row].lowering);
}

double CoupledLp::activity(int row) const {
  const auto value = [&](int column) { return column < 0 ? 0 : lp_.value(column); };
  const Placed& placed = rows_[row];
  return lp_.activity(placed.number) - missing_mw(row) - value(placed.breach) +
         value(placed.breach_down);
}

double CoupledLp::others_in(int row) const {
  double sum = fixed_others_[row];
  for (const auto& [column, weight] : others_[row]) {
    sum += weight * lp_.value(column);
  }
  return sum;
}

double CoupledLp::imbalance_mw() const {
  double total = 0;
  for (int k = 0; k < 4 * pool_->system().hours; ++k) {
    total += lp_.value(first_imbalance_ + k);
  }
  for (const Placed& row : std::span(rows_).subspan(pool_->first_other())) {
    total += lp_.value(row.raising) + lp_.value(row.lowering);
  }
  return total;
}

double CoupledLp::imbalance_cost() const {
  const auto cost = [&](int column) { return lp_.unit_cost(column) * lp_.value(column); };
  double total = 0;
  for (int k = 0; k < 4 * pool_->system().hours; ++k) {
    total += cost(first_imbalance_ + k);
  }
  for (const Placed& row : std::span(rows_).subspan(pool_->first_other())) {
    total += cost(row.raising) + cost(row.lowering);
  }
  return total;
}

}  // namespace penstock::primal
