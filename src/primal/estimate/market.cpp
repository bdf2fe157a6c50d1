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
      changed_on_(system_.units()),
      penalties_(system_.units()) {}

void Market::open(Hours window, double water_stiffness, int threads) {
  revert();
  ++openings_;
  window_ = window;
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
             400 * std::ssize(dispatch_.flexible(0));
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
  add_flexible_blocks(dispatch_, sheet.first_hour, water_stiffness, sheet.grid, sheet.blocks);
  choose_prices(dispatch_, sheet.first_hour, sheet.blocks, sheet.grid);

  open_book(dispatch_, sheet.first_hour, sheet.grid, sheet.book);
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
      write_bid(dispatch_, unit, hour, operating_range(model, on, hour), bid);
    }
  }
  make_order(bid, model.envelope, sheet.grid, sheet.blocks, order);
}

std::optional<double> Market::change(int unit, OnOff on, double limit) {
  const ThermalModel& model = system_.unit(unit);
  const OnOff before = commitment(unit);
  const Hours affected = hours_affected(model, before, on);
  const int first = std::max(0, affected.begin - window_.begin) / lane_count;
  const int end =
      (std::min(affected.end, window_.end) - window_.begin + lane_count - 1) / lane_count;
  double fixed = startup_costs(model, on) - startup_costs(model, before) + penalty_for(unit, on) -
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
