#include "primal/estimate/bids.hpp"

#include <bit>
#include <cmath>

#include "primal/tuning.hpp"

namespace penstock::primal {
namespace {

constexpr int bands_each_side = (grid_size - 2) / 2;

int lanes_in_use(const Quotes& quotes, int first_hour) {
  return std::min(lane_count, quotes.dispatch().system().hours - first_hour);
}

void set_zone(Bid::Zone& zone, int lane, double from_mw, double to_mw, double surcharge) {
  zone.from_mw[lane] = static_cast<float>(from_mw);
  zone.to_mw[lane] = static_cast<float>(to_mw);
  zone.surcharge[lane] = static_cast<float>(surcharge);
}

/// The terms of a unit whose reserve follows its ramp, around its present outputs.
void write_following(const Quotes& quotes, int unit, int hour, const OperatingRange& range,
                     double surcharge, Bid& bid) {
  const ThermalModel& model = quotes.dispatch().system().unit(unit);
  const OnOff on = quotes.dispatch().commitment()[unit];
  const int lane = hour % lane_count;
  double reach = range.reach_mw;
  if (range.continues) {
    const double previous = quotes.dispatch().output_mw(unit, hour - 1);
    // An output that was held down by a start or a stop says nothing about another commitment.
    if (previous + model.ramp_up_mw < reach &&
        previous < operating_range(model, on, hour - 1).high_mw - 1e-6) {
      reach = std::max(range.low_mw, previous + model.ramp_up_mw);
    }
  }
  const double top = std::min(reach, range.high_mw);
  double knee = range.low_mw;
  double reward = 0;
  if (range.goes_on && on[hour] != 0 && on[hour + 1] != 0) {
    const double next_reach = model.at(hour + 1).reach_mw[place_of(model, on, hour + 1)];
    const double full_knee = std::max(range.low_mw, next_reach - model.ramp_up_mw);
    knee = std::min(full_knee, top);
    reward = quotes.room(hour + 1);
    bid.fixed_cost[lane] += static_cast<float>(
        reward * (std::min(quotes.dispatch().output_mw(unit, hour), full_knee) - range.low_mw));
  }
  bid.reserve_mw[lane] = static_cast<float>(reach - range.low_mw);
  set_zone(bid.zones[0], lane, top, range.high_mw, surcharge + quotes.room(hour));
  set_zone(bid.zones[1], lane, knee, top, surcharge);
  set_zone(bid.zones[2], lane, range.low_mw, knee, surcharge - reward);
}

/// The terms of a unit with ramps and reserve at the dispatch's duals, and no other rows.
void write_plain_bid(const Quotes& quotes, int unit, int hour, const OperatingRange& range,
                     Bid& bid) {
  const ThermalModel& model = quotes.dispatch().system().unit(unit);
  const OnOff on = quotes.dispatch().commitment()[unit];
  const int lane = hour % lane_count;
  bid.on[lane] = 1;
  bid.cost_factor[lane] = static_cast<float>(model.cost_factor[hour]);
  bid.low_mw[lane] = static_cast<float>(range.low_mw);
  double surcharge = 0;
  if (model.ramped && on[hour] != 0) {
    surcharge = (range.continues ? quotes.dispatch().ramp_price(unit, hour) : 0) -
                (range.goes_on ? quotes.dispatch().ramp_price(unit, hour + 1) : 0);
    bid.fixed_cost[lane] =
        static_cast<float>(surcharge * (range.low_mw - quotes.dispatch().output_mw(unit, hour)));
  }
  const System& system = quotes.dispatch().system();
  if (!system.sites.all[system.site_of_unit(unit)].gives_reserve) {
    set_zone(bid.zones[0], lane, range.low_mw, range.high_mw, surcharge);
    return;
  }
  if (model.reserve_follows_ramp && (!range.continues || on[hour - 1] != 0)) {
    write_following(quotes, unit, hour, range, surcharge, bid);
    return;
  }
  // With no previous output to go by, reserve that follows the ramp is taken to be capped by it.
  const double cap = model.reserve_follows_ramp ? model.ramp_up_mw : model.reserve_cap_mw;
  const double knee = std::clamp(range.reach_mw - cap, range.low_mw, range.high_mw);
  bid.reserve_mw[lane] = static_cast<float>(std::min(range.reach_mw - range.low_mw, cap));
  set_zone(bid.zones[0], lane, range.low_mw, knee, surcharge);
  set_zone(bid.zones[1], lane, knee, range.high_mw, surcharge);
}

/// Where the unit would run at the dispatch's prices, were it not for its products.
double likely_output(const Quotes& quotes, const ThermalModel& model, int hour, int site,
                     const OperatingRange& range) {
  const double price =
      (quotes.energy(hour) - quotes.room(hour) + quotes.other(Channels::output, hour, site)) /
      model.cost_factor[hour];
  std::size_t point = 0;
  while (point + 1 < model.envelope.size() &&
         resources::slope_after(model.envelope, point) < price) {
    ++point;
  }
  return std::clamp(model.envelope[point].mw, range.low_mw, range.high_mw);
}

/// What products pay beyond the common price of room, as a tangent at the unit's output.
void add_products(const Quotes& quotes, int unit, int hour, const OperatingRange& range, Bid& bid) {
  const System& system = quotes.dispatch().system();
  const ThermalModel& model = system.unit(unit);
  const int site = system.site_of_unit(unit);
  const bool counts = system.sites.all[site].gives_reserve;
  const int lane = hour % lane_count;
  const auto price_of = [&](int product) {
    return quotes.other(system.sites.channels.product(product), hour, site);
  };
  thread_local resources::RoomValue room;
  if (!model.offline_products.empty()) {
    room.assign(model.offline_products, Direction::up, price_of);
    bid.fixed_cost[lane] += static_cast<float>(room.earnings(model.offline_mw[hour]));
  }
  for (const Direction direction : {Direction::up, Direction::down}) {
    const bool is_up = direction == Direction::up;
    const bool in_book = is_up && counts;
    room.assign(model.products, direction,
                [&](int k) { return price_of(k) - (in_book ? quotes.room(hour) : 0); });
    if (room.price_after(0) == 0) {
      continue;
    }
    const auto room_at = [&](double mw) {
      return is_up ? model.reserve_at(range.reach_mw, mw) : mw - model.minimum_mw[hour];
    };
    const std::optional<double> dual = quotes.dispatch().room_price(unit, hour, direction);
    const double slope =
        dual ? std::max(0.0, *dual - (in_book ? quotes.common_room(hour) : 0))
             : room.price_after(room_at(likely_output(quotes, model, hour, site, range)));
    double earnings = slope * (in_book ? bid.reserve_mw[lane] : room_at(range.low_mw));
    room.share(unlimited, [&](const resources::RoomValue::Slice& slice, double mw) {
      earnings += mw * std::max(0.0, slice.price - slope);
    });
    bid.fixed_cost[lane] -= static_cast<float>(earnings);
    for (Bid::Zone& zone : std::span(bid.zones).subspan(in_book ? 1 : 0)) {
      zone.surcharge[lane] += static_cast<float>(is_up ? slope : -slope);
    }
  }
}

}  // namespace

void write_bid(const Quotes& quotes, int unit, int hour, const OperatingRange& range, Bid& bid) {
  write_plain_bid(quotes, unit, hour, range, bid);
  if (!quotes.has_other_rows()) {
    return;
  }
  const System& system = quotes.dispatch().system();
  const int site = system.site_of_unit(unit);
  const int lane = hour % lane_count;
  const double premium = quotes.other(Channels::output, hour, site);
  bid.fixed_cost[lane] -= static_cast<float>(premium * range.low_mw +
                                             quotes.other(system.sites.channels.on, hour, site));
  for (Bid::Zone& zone : bid.zones) {
    zone.surcharge[lane] -= static_cast<float>(premium);
  }
  if (!system.problem.reserve_products.empty()) {
    add_products(quotes, unit, hour, range, bid);
  }
}

void add_flexible_blocks(const Quotes& quotes, int first_hour, double stiffness,
                         const PriceGrid& grid, std::vector<Block>& blocks) {
  struct Step {
    double share = 1;
    double premium = 0;
  };
  static constexpr std::array<Step, 3> water_steps = {{{0.15, 0.1}, {0.3, 0.35}, {0.55, 1}}};
  const lp::Simplex& lp = quotes.dispatch().lp();
  const int lanes = lanes_in_use(quotes, first_hour);
  std::span<const Dispatch::Flexible> kinds;
  for (int hour = first_hour; hour < first_hour + lanes; ++hour) {
    kinds = quotes.dispatch().flexible(hour).size() > kinds.size()
                ? quotes.dispatch().flexible(hour)
                : kinds;
  }
  for (std::size_t index = 0; index < kinds.size(); ++index) {
    const Dispatch::Flexible& kind = kinds[index];
    const std::size_t steps = kind.uses_water && stiffness > 0 ? water_steps.size() : 1;
    const std::size_t first = blocks.size();
    blocks.resize(first + 2 * steps, {.takes_reserve = kind.takes_reserve});
    for (int lane = 0; lane < lanes; ++lane) {
      const int hour = first_hour + lane;
      if (index >= quotes.dispatch().flexible(hour).size()) {
        continue;
      }
      const int column = quotes.dispatch().flexible(hour)[index].column;
      const lp::Range range = lp.range(column);
      const double price = quotes.energy(hour) + lp.reduced_cost(column) / kind.mw -
                           (kind.takes_reserve ? quotes.room(hour) : 0) - grid.centre[lane];
      const std::array<double, 2> moves = {kind.mw * (range.lower - lp.value(column)),
                                           kind.mw * (range.upper - lp.value(column))};
      for (std::size_t k = 0; k < 2 * steps; ++k) {
        const Step step = steps == 1 ? Step{} : water_steps[k / 2];
        const double mw = std::abs(moves[k % 2]) < 1e-6 ? 0 : moves[k % 2];
        blocks[first + k].mw[lane] = static_cast<float>(step.share * mw);
        blocks[first + k].price[lane] =
            static_cast<float>(price + std::copysign(step.premium * stiffness, mw));
      }
    }
  }
  // A price on missing reserve limits how far the two prices part; here each is limited alone.
  if (const auto& shortfall_price = quotes.dispatch().system().problem.reserve_shortfall_price) {
    for (const bool takes_reserve : {false, true}) {
      Block& limit = blocks.emplace_back(Block{.takes_reserve = takes_reserve});
      for (int lane = 0; lane < lanes; ++lane) {
        const int hour = first_hour + lane;
        const double room = (*shortfall_price)[hour] - quotes.room(hour);
        const double mw = quotes.dispatch().system().problem.reserve_mw[hour];
        const double price = quotes.energy(hour) - grid.centre[lane];
        limit.mw[lane] = static_cast<float>(takes_reserve ? -mw : mw);
        limit.price[lane] =
            static_cast<float>(takes_reserve ? price - (*shortfall_price)[hour] : price + room);
      }
    }
  }
}

void open_book(const Quotes& quotes, int first_hour, const PriceGrid& grid, Book& book) {
  const Case& problem = quotes.dispatch().system().problem;
  const CoupledLp& coupled = quotes.dispatch().coupled();
  Lanes capacity_mw{};
  Lanes reserve_mw{};
  for (int lane = 0; lane < lanes_in_use(quotes, first_hour); ++lane) {
    const int hour = first_hour + lane;
    const double demand =
        problem.demand_mw[hour] - coupled.others_in(coupled.pool().balance_row(hour));
    const double reserve = problem.reserve_mw[hour] -
                           coupled.others_in(coupled.pool().reserve_row(hour)) -
                           (quotes.room(hour) > 1e-5 * quotes.dispatch().system().price_scale
                                ? 0
                                : quotes.dispatch().spare_offer_room_mw(hour));
    capacity_mw[lane] = static_cast<float>(demand + reserve);
    reserve_mw[lane] = static_cast<float>(reserve);
  }
  for (int k = 0; k < grid_size; ++k) {
    book.keeping[k] = capacity_mw * grid.price[k];
    book.taking[k] = -reserve_mw * grid.price[k];
  }
}

void choose_prices(const Quotes& quotes, int first_hour, std::span<const Block> blocks,
                   PriceGrid& grid) {
  // Read as an integer, a positive float is 2^23 times its binary logarithm plus a constant, to
  // within 0.09 of an octave. So a subtraction finds a price's band, where a logarithm for each
  // block would cost more than the rest of the market.
  constexpr std::int32_t band_width = static_cast<std::int32_t>(tuning::band_octaves * (1 << 23));
  const auto narrowest =
      static_cast<float>(tuning::narrowest_band * quotes.dispatch().system().price_scale);
  const auto first_bits = std::bit_cast<std::int32_t>(narrowest);
  std::array<std::array<float, grid_size>, lane_count> prices{};
  std::array<std::array<float, grid_size>, lane_count> largest{};
  for (int band = 0; band < bands_each_side; ++band) {
    const auto middle = std::bit_cast<float>(first_bits + band * band_width + band_width / 2);
    prices[0][bands_each_side + band] = middle;
    prices[0][bands_each_side - 1 - band] = -middle;
  }
  prices.fill(prices[0]);
  const float bands_per_bit = 1.0F / band_width;
  for (const Block& block : blocks) {
    for (int lane = 0; lane < lane_count; ++lane) {
      const float price = block.price[lane];
      const std::int32_t bits = std::bit_cast<std::int32_t>(std::abs(price)) - first_bits;
      const int band = std::clamp(static_cast<int>(static_cast<float>(bits) * bands_per_bit), 0,
                                  bands_each_side - 1);
      const int k = price < 0 ? bands_each_side - 1 - band : bands_each_side + band;
      if (std::abs(block.mw[lane]) > largest[lane][k]) {
        largest[lane][k] = std::abs(block.mw[lane]);
        prices[lane][k] = price;
      }
    }
  }
  for (int lane = 0; lane < lane_count; ++lane) {
    const int hour = std::min(first_hour + lane, quotes.dispatch().system().hours - 1);
    const double own = quotes.energy(hour) - grid.centre[lane];
    std::array<float, grid_size>& row = prices[lane];
    row[grid_size - 2] = static_cast<float>(own - quotes.room(hour));
    row[grid_size - 1] = static_cast<float>(own);
    for (auto last = row.end() - 2; last != row.end(); ++last) {
      std::rotate(std::upper_bound(row.begin(), last, *last), last, last + 1);
    }
    for (int k = 0; k < grid_size; ++k) {
      grid.price[k][lane] = row[k];
    }
  }
}

}  // namespace penstock::primal
