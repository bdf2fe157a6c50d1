#include "primal/estimate/market.hpp"

#include "parallel/threads.hpp"
#include "primal/estimate/bids.hpp"

namespace penstock::primal {

bool Market::Sheet::take_out(int unit, Book& rest) const {
  if (orders[unit].is_empty()) {
    return false;
  }
  add_order(grid, book, orders[unit], blocks.data(), -1, rest);
  return true;
}

Market::Market(const Dispatch& dispatch, const Prices& centre)
    : dispatch_(dispatch),
      system_(dispatch.system()),
      centre_(centre),
      quotes_(dispatch),
      changed_on_(system_.units()),
      penalties_(system_.units()) {}

void Market::open(Hours window, double water_stiffness, int threads) {
  revert();
  ++openings_;
  window_ = window;
  quotes_.read({window.begin,
                std::min(system_.hours, (window.end + lane_count - 1) / lane_count * lane_count)});
  const int count = (window.end - window.begin + lane_count - 1) / lane_count;
  sheets_.resize(count);
  drafts_.resize(count);
  parallel::for_each(count, threads, [&](int index, int) {
    Sheet& sheet = sheets_[index];
    sheet.first_hour = window.begin + index * lane_count;
    sheet.hours = std::min(lane_count, window.end - sheet.first_hour);
    open_sheet(sheet, water_stiffness);
  });
  for (const Sheet& sheet : sheets_) {
    work_ += 5000 + 20 * system_.units() + 170 * std::ssize(sheet.blocks) +
             400 * std::ssize(dispatch_.flexible(0)) +
             std::ssize(sheet.sides) *
                 (3000 + 40 * system_.sites.served + 10 * std::ssize(sheet.blocks) +
                  100 * std::ssize(dispatch_.flexible(sheet.first_hour)));
  }
}

void Market::open_sheet(Sheet& sheet, double water_stiffness) const {
  for (int lane = 0; lane < lane_count; ++lane) {
    const int hour = std::min(sheet.first_hour + lane, system_.hours - 1);
    sheet.grid.centre[lane] = static_cast<float>(centre_.energy[hour] - centre_.reserve[hour]);
    sheet.at_centre.keeping_price[lane] = static_cast<float>(centre_.reserve[hour]);
  }
  sheet.blocks.clear();
  sheet.orders.resize(system_.units());
  for (int unit = 0; unit < system_.units(); ++unit) {
    write_order(unit, commitment(unit), sheet, sheet.orders[unit]);
  }
  sheet.original_blocks = sheet.blocks.size();
  add_flexible_blocks(quotes_, sheet.first_hour, water_stiffness, sheet.grid, sheet.blocks);
  choose_prices(quotes_, sheet.first_hour, sheet.blocks, sheet.grid);

  open_book(quotes_, sheet.first_hour, sheet.grid, sheet.book);
  for (const Order& order : sheet.orders) {
    if (!order.is_empty()) {
      add_order(sheet.grid, sheet.book, order, sheet.blocks.data(), 1, sheet.book);
    }
  }
  for (const Block& flexible : std::span(sheet.blocks).subspan(sheet.original_blocks)) {
    add_two_way_block(sheet.grid, flexible, 1, sheet.book);
  }
  sheet.blocks.resize(sheet.original_blocks);
  clear(sheet.grid, sheet.book, sheet.clearing);
  sheet.original_book = sheet.book;
  sheet.original_clearing = sheet.clearing;
  if (quotes_.has_other_rows()) {
    Clearing own;
    for (int lane = 0; lane < std::min(lane_count, system_.hours - sheet.first_hour); ++lane) {
      const double energy = quotes_.energy(sheet.first_hour + lane) - sheet.grid.centre[lane];
      own.keeping_price[lane] = static_cast<float>(energy);
      own.taking_price[lane] = static_cast<float>(energy - quotes_.room(sheet.first_hour + lane));
    }
    sheet.rays.open(dispatch_, sheet.first_hour, own, sheet.orders, sheet.blocks.data(),
                    water_stiffness, sheet.sides);
    sheet.original_sides = sheet.sides;
  }
}

void Market::write_order(int unit, OnOff on, Sheet& sheet, Order& order) const {
  const ThermalModel& model = system_.unit(unit);
  const OnOff part =
      on.subspan(sheet.first_hour, std::min(lane_count, system_.hours - sheet.first_hour));
  if (std::ranges::find(part, 1) == part.end()) {
    order = {};
    return;
  }
  Bid bid;
  for (int lane = 0; lane < std::ssize(part); ++lane) {
    if (const int hour = sheet.first_hour + lane; part[lane] != 0) {
      write_bid(quotes_, unit, hour, operating_range(model, on, hour), bid);
    }
  }
  make_order(bid, model.envelope, sheet.grid, sheet.blocks, order);
}

std::vector<double> Market::start_prices(int unit) const {
  std::vector<double> prices;
  const int channel = system_.sites.channels.start;
  for (int hour = window_.begin; channel != Channels::absent && hour < window_.end; ++hour) {
    prices.push_back(quotes_.other(channel, hour, system_.site_of_unit(unit)));
  }
  return prices;
}

double Market::switching_cost(int unit, OnOff on) const {
  const ThermalModel& model = system_.unit(unit);
  double cost = switching_costs(model, on);
  int hour = window_.begin;
  for (const double price : start_prices(unit)) {
    cost -= on[hour] != 0 && (place_of(model, on, hour) & resources::first_hour) != 0 ? price : 0;
    ++hour;
  }
  return cost;
}

/// Drafts the side books with the unit's new order, and returns what they add to the cost.
double Market::draft_sides(int unit, const Sheet& sheet, Draft& draft) {
  const int site = system_.site_of_unit(unit);
  const std::span<const int> rays = sheet.rays.felt_at(site);
  draft.sides.resize(rays.size());
  SideChange change;
  for (std::size_t k = 0; k < rays.size(); ++k) {
    const SideBook& before = sheet.sides[rays[k]];
    SideBook& after = draft.sides[k];
    sheet.rays.add_order(rays[k], site, before, sheet.orders[unit], sheet.blocks.data(), -1, after);
    sheet.rays.add_order(rays[k], site, after, draft.order, sheet.blocks.data(), 1, after);
    change.add(before, after);
    work_ += 150;
  }
  double added = 0;
  for (int lane = 0; lane < sheet.hours; ++lane) {
    added += change.in_lane(lane);
  }
  return added;
}

std::optional<double> Market::change(int unit, OnOff on, double limit) {
  const ThermalModel& model = system_.unit(unit);
  const OnOff before = commitment(unit);
  const Hours affected = hours_affected(model, before, on);
  const int first = std::max(0, affected.begin - window_.begin) / lane_count;
  const int end =
      (std::min(affected.end, window_.end) - window_.begin + lane_count - 1) / lane_count;
  double fixed = switching_cost(unit, on) - switching_cost(unit, before) + penalty_for(unit, on) -
                 penalty_for(unit, before);
  double cleared = 0;
  for (int index = first; index < end; ++index) {
    Sheet& sheet = sheets_[index];
    Draft& draft = drafts_[index];
    write_order(unit, on, sheet, draft.order);
    if (!sheet.take_out(unit, draft.book)) {
      draft.book = sheet.book;
    }
    if (!draft.order.is_empty()) {
      add_order(sheet.grid, draft.book, draft.order, sheet.blocks.data(), 1, draft.book);
    }
    clear(sheet.grid, draft.book, draft.clearing);
    for (int lane = 0; lane < sheet.hours; ++lane) {
      fixed += double{draft.order.fixed_cost[lane]} - sheet.orders[unit].fixed_cost[lane];
      cleared += double{draft.clearing.value[lane]} - sheet.clearing.value[lane];
    }
    fixed += draft_sides(unit, sheet, draft);
    work_ += 700;
  }
  if (!(fixed + cleared < limit)) {
    return std::nullopt;
  }
  for (int index = first; index < end; ++index) {
    Sheet& sheet = sheets_[index];
    replaced_.push_back({sheet.orders[unit], index, unit});
    sheet.orders[unit] = drafts_[index].order;
    sheet.book = drafts_[index].book;
    sheet.clearing = drafts_[index].clearing;
    const std::span<const int> rays = sheet.rays.felt_at(system_.site_of_unit(unit));
    for (std::size_t k = 0; k < rays.size(); ++k) {
      sheet.sides[rays[k]] = drafts_[index].sides[k];
    }
  }
  if (changed_on_[unit].empty()) {
    changed_.push_back(unit);
  }
  changed_on_[unit].assign(on.begin(), on.end());
  added_fixed_cost_ += fixed;
  return fixed + cleared;
}

void Market::soften(Hours hours, double margin) {
  for (const auto& [index, softener] : softeners_) {
    add_two_way_block(sheets_[index].grid, softener, -1, sheets_[index].book);
  }
  softeners_.clear();
  for (int index = 0; index < std::ssize(sheets_); ++index) {
    Sheet& sheet = sheets_[index];
    const int begin = std::max(hours.begin, sheet.first_hour);
    const int end = std::min(hours.end, sheet.first_hour + sheet.hours);
    for (int kind = 0; kind < 4 && begin < end; ++kind) {
      Block softener{.takes_reserve = kind >= 2};
      const double side = kind % 2 == 0 ? 1 : -1;
      for (int hour = begin; hour < end; ++hour) {
        const double centre = softener.takes_reserve ? 0 : centre_.reserve[hour];
        softener.mw[hour % lane_count] = static_cast<float>(side * 0.1 * system_.capacity_mw);
        softener.price[hour % lane_count] = static_cast<float>(centre + side * margin);
      }
      add_two_way_block(sheet.grid, softener, 1, sheet.book);
      softeners_.emplace_back(index, softener);
    }
    clear(sheet.grid, sheet.book, sheet.clearing);
    work_ += 300;
  }
}

void Market::revert() {
  for (const int unit : changed_) {
    changed_on_[unit].clear();
  }
  for (auto replaced = replaced_.rbegin(); replaced != replaced_.rend(); ++replaced) {
    sheets_[replaced->sheet].orders[replaced->unit] = replaced->order;
  }
  for (Sheet& sheet : sheets_) {
    sheet.book = sheet.original_book;
    sheet.clearing = sheet.original_clearing;
    sheet.sides = sheet.original_sides;
    sheet.blocks.resize(sheet.original_blocks);
  }
  changed_.clear();
  replaced_.clear();
  softeners_.clear();
  added_fixed_cost_ = 0;
  work_ += 100 * std::ssize(sheets_);
}

std::vector<Change> Market::changes() const {
  std::vector<Change> changes;
  for (const int unit : changed_) {
    if (changed_on_[unit] != dispatch_.commitment()[unit]) {
      changes.push_back({unit, changed_on_[unit]});
    }
  }
  return changes;
}

double Market::added_cost() const {
  double added = added_fixed_cost_;
  for (const Sheet& sheet : sheets_) {
    for (int lane = 0; lane < sheet.hours; ++lane) {
      added += double{sheet.clearing.value[lane]} - sheet.original_clearing.value[lane];
    }
  }
  return added;
}

double Market::penalty_for(int unit, OnOff on) const {
  double penalty = 0;
  for (int hour = window_.begin; hour < window_.end && !penalties_[unit].empty(); ++hour) {
    penalty += on[hour] != 0 ? penalties_[unit][hour] : 0;
  }
  return penalty;
}

void Market::discourage(const Change& change, double penalty) {
  const OnOff present = dispatch_.commitment()[change.unit];
  std::vector<int> switched;
  for (int hour = window_.begin; hour < window_.end; ++hour) {
    if (change.on[hour] != present[hour]) {
      switched.push_back(hour);
    }
  }
  penalties_[change.unit].resize(system_.hours);
  for (const int hour : switched) {
    const double share = penalty / static_cast<double>(switched.size());
    penalties_[change.unit][hour] += static_cast<float>(present[hour] == 0 ? share : -share);
  }
}

void Market::forget_penalties() {
  for (std::vector<float>& penalties : penalties_) {
    penalties.clear();
  }
}

}  // namespace penstock::primal
