#include "primal/estimate/bids.hpp"

#include <bit>
#include <cmath>

namespace penstock::primal {
namespace {

constexpr int bands_each_side = (grid_size - 2) / 2;

int lanes_in_use(const Dispatch& dispatch, int first_hour) {
  return std::min(lane_count, dispatch.system().hours - first_hour);
}

double energy_price(const Dispatch& dispatch, int hour) {
  return dispatch.lp().dual(resources::supply_row(hour));
}

double reserve_price(const Dispatch& dispatch, int hour) {
  return dispatch.lp().dual(resources::reserve_row(dispatch.system(), hour));
}

void set_zone(Bid::Zone& zone, int lane, double from_mw, double to_mw, double surcharge) {
  zone.from_mw[lane] = static_cast<float>(from_mw);
  zone.to_mw[lane] = static_cast<float>(to_mw);
  zone.surcharge[lane] = static_cast<float>(surcharge);
}

/// The terms of a unit whose reserve follows its ramp, around its present outputs.
void write_following(const Dispatch& dispatch, int unit, int hour, const OperatingRange& range,
                     double surcharge, Bid& bid) {
  const ThermalModel& model = dispatch.system().unit(unit);
  const OnOff on = dispatch.commitment()[unit];
  const int lane = hour % lane_count;
  double reach = range.reach_mw;
  if (range.continues) {
    const double previous = dispatch.output_mw(unit, hour - 1);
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
    reward = reserve_price(dispatch, hour + 1);
    bid.fixed_cost[lane] += static_cast<float>(
        reward * (std::min(dispatch.output_mw(unit, hour), full_knee) - range.low_mw));
  }
  bid.reserve_mw[lane] = static_cast<float>(reach - range.low_mw);
  set_zone(bid.zones[0], lane, top, range.high_mw, surcharge + reserve_price(dispatch, hour));
  set_zone(bid.zones[1], lane, knee, top, surcharge);
  set_zone(bid.zones[2], lane, range.low_mw, knee, surcharge - reward);
}

}  // namespace

void write_bid(const Dispatch& dispatch, int unit, int hour, const OperatingRange& range,
               Bid& bid) {
  const ThermalModel& model = dispatch.system().unit(unit);
  const OnOff on = dispatch.commitment()[unit];
  const int lane = hour % lane_count;
  bid.on[lane] = 1;
  bid.low_mw[lane] = static_cast<float>(range.low_mw);
  double surcharge = 0;
  if (model.ramped && on[hour] != 0) {
    surcharge = (range.continues ? dispatch.ramp_price(unit, hour) : 0) -
                (range.goes_on ? dispatch.ramp_price(unit, hour + 1) : 0);
    bid.fixed_cost[lane] =
        static_cast<float>(surcharge * (range.low_mw - dispatch.output_mw(unit, hour)));
  }
  if (model.reserve_follows_ramp && (!range.continues || on[hour - 1] != 0)) {
    write_following(dispatch, unit, hour, range, surcharge, bid);
    return;
  }
  // With no previous output to go by, reserve that follows the ramp is taken to be capped by it.
  const double cap = model.reserve_follows_ramp ? model.ramp_up_mw : model.reserve_cap_mw;
  const double knee = std::clamp(range.reach_mw - cap, range.low_mw, range.high_mw);
  bid.reserve_mw[lane] = static_cast<float>(std::min(range.reach_mw - range.low_mw, cap));
  set_zone(bid.zones[0], lane, range.low_mw, knee, surcharge);
  set_zone(bid.zones[1], lane, knee, range.high_mw, surcharge);
}

void add_flexible_blocks(const Dispatch& dispatch, int first_hour, double stiffness,
                         const PriceGrid& grid, std::vector<Block>& blocks) {
  struct Step {
    double share = 1;
    double premium = 0;
  };
  static constexpr std::array<Step, 3> water_steps = {{{0.15, 0.1}, {0.3, 0.35}, {0.55, 1}}};
  const lp::Simplex& lp = dispatch.lp();
  const int lanes = lanes_in_use(dispatch, first_hour);
  for (std::size_t index = 0; index < dispatch.flexible(first_hour).size(); ++index) {
    const Dispatch::Flexible& kind = dispatch.flexible(first_hour)[index];
    const std::size_t steps = kind.uses_water && stiffness > 0 ? water_steps.size() : 1;
    const std::size_t first = blocks.size();
    blocks.resize(first + 2 * steps, {.takes_reserve = kind.takes_reserve});
    for (int lane = 0; lane < lanes; ++lane) {
      const int hour = first_hour + lane;
      const int column = dispatch.flexible(hour)[index].column;
      const lp::Range range = lp.range(column);
      const double price = energy_price(dispatch, hour) + lp.reduced_cost(column) / kind.mw -
                           (kind.takes_reserve ? reserve_price(dispatch, hour) : 0) -
                           grid.centre[lane];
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
  if (const auto& shortfall_price = dispatch.system().problem.reserve_shortfall_price) {
    for (const bool takes_reserve : {false, true}) {
      Block& limit = blocks.emplace_back(Block{.takes_reserve = takes_reserve});
      for (int lane = 0; lane < lanes; ++lane) {
        const int hour = first_hour + lane;
        const double room = (*shortfall_price)[hour] - reserve_price(dispatch, hour);
        const double mw = dispatch.system().problem.reserve_mw[hour];
        const double price = energy_price(dispatch, hour) - grid.centre[lane];
        limit.mw[lane] = static_cast<float>(takes_reserve ? -mw : mw);
        limit.price[lane] =
            static_cast<float>(takes_reserve ? price - (*shortfall_price)[hour] : price + room);
      }
    }
  }
}

void open_book(const Dispatch& dispatch, int first_hour, const PriceGrid& grid, Book& book) {
  const Case& problem = dispatch.system().problem;
  Lanes capacity_mw{};
  Lanes reserve_mw{};
  for (int lane = 0; lane < lanes_in_use(dispatch, first_hour); ++lane) {
    const int hour = first_hour + lane;
    const double demand = problem.demand_mw[hour] - dispatch.other_output_mw(hour);
    const double reserve = problem.reserve_mw[hour] - dispatch.other_reserve_mw(hour);
    capacity_mw[lane] = static_cast<float>(demand + reserve);
    reserve_mw[lane] = static_cast<float>(reserve);
  }
  for (int k = 0; k < grid_size; ++k) {
    book.keeping[k] = capacity_mw * grid.price[k];
    book.taking[k] = -reserve_mw * grid.price[k];
  }
}

void choose_prices(const Dispatch& dispatch, int first_hour, std::span<const Block> blocks,
                   PriceGrid& grid) {
  // A float's bits grow as its logarithm does, so equal steps in them make ever wider bands.
  constexpr std::int32_t band_width = 3 << 21;
  const auto narrowest = static_cast<float>(0.003 * dispatch.system().price_scale);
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
    const int hour = std::min(first_hour + lane, dispatch.system().hours - 1);
    const double own = energy_price(dispatch, hour) - grid.centre[lane];
    std::array<float, grid_size>& row = prices[lane];
    row[grid_size - 2] = static_cast<float>(own - reserve_price(dispatch, hour));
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
