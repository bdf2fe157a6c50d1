#include "primal/estimate/side_books.hpp"

#include <cmath>

#include "parallel/vectorise.hpp"
#include "primal/tuning.hpp"

namespace penstock::primal {
namespace {

/// Adds `sign` times what the order's least cost less earnings grows by at each of the steps.
PENSTOCK_WIDEST_VECTORS
void add_along(const Clearing& prices, const Rays::Shift& shift, const Order& order,
               const Block* blocks, float sign, const Lanes* steps, int count, Lanes* values) {
  const Lanes none{};
  Lanes fixed = shift.energy * (order.keeping_mw + order.taking_mw) + shift.on * order.on;
  for (int k = 0; k < count; ++k) {
    values[k] -= sign * steps[k] * fixed;
  }
  for (const Block& block : std::span(blocks + order.first_block, order.blocks)) {
    const Lanes margin =
        (block.takes_reserve ? prices.taking_price : prices.keeping_price) - block.price;
    const Lanes earned = margin > none ? margin : none;
    const Lanes mw = sign * block.mw;
    for (int k = 0; k < count; ++k) {
      const Lanes moved = margin + steps[k] * shift.energy;
      values[k] -= mw * ((moved > none ? moved : none) - earned);
    }
  }
}

PENSTOCK_WIDEST_VECTORS
void clear_side(const Rays::Ray& ray, SideBook& book) {
  Lanes best{};
  Lanes best_step{};
  for (int k = 0; k < ray_points; ++k) {
    best_step = book.value[k] > best ? ray.steps[k] : best_step;
    best = book.value[k] > best ? book.value[k] : best;
  }
  book.best = best;
  book.best_step = best_step;
}

/// Rows over several hours have no book of their own, and neither have those of products.
bool has_ray(const couplings::Row& row, const Channels& channels) {
  return row.end == row.begin() + 1 &&
         std::ranges::all_of(row.form->parts, [&](const couplings::Form::Part& part) {
           return part.channel == Channels::output || part.channel == channels.on;
         });
}

}  // namespace

/// Lays the rays of one lane, with all but the thermal units in their books.
class Rays::Opening {
 public:
  Opening(const Dispatch& dispatch, int hour, double water_stiffness)
      : dispatch_(dispatch),
        coupled_(dispatch.coupled()),
        system_(dispatch.system()),
        hour_(hour),
        lane_(hour % lane_count),
        water_premium_(0.5 * water_stiffness) {}

  /// The rows with the least slack.
  std::vector<int> choose_rows() const {
    const couplings::Pool& pool = dispatch_.pool();
    std::vector<std::pair<double, int>> ranked;
    for (const int channel : {Channels::output, system_.sites.channels.on}) {
      for (const int row :
           channel == Channels::absent ? std::span<const int>() : pool.weighing(channel, hour_)) {
        if (row >= pool.first_other() && has_ray(pool[row], system_.sites.channels)) {
          const double activity = coupled_.activity(row);
          ranked.emplace_back(std::min(activity - pool[row].lower, pool[row].upper - activity),
                              row);
        }
      }
    }
    std::ranges::sort(ranked);
    ranked.erase(std::unique(ranked.begin(), ranked.end()), ranked.end());
    std::vector<int> rows;
    for (std::size_t k = 0; k < ranked.size() && k < tuning::most_rays; ++k) {
      rows.push_back(ranked[k].second);
    }
    return rows;
  }

  /// Finds the sites with the most output near its margin.
  void find_elastic_sites(const Clearing& prices, std::span<const Order> orders,
                          const Block* blocks) {
    const double near = tuning::near_margin * system_.price_scale;
    const auto nearness = [&](double margin) { return 1 / (1 + margin * margin / (near * near)); };
    for (int unit = 0; unit < std::ssize(orders); ++unit) {
      double mw = 0;
      for (int k = 0; k < orders[unit].blocks; ++k) {
        const Block& block = blocks[orders[unit].first_block + k];
        const Lanes& price = block.takes_reserve ? prices.taking_price : prices.keeping_price;
        mw += block.mw[lane_] * nearness(price[lane_] - block.price[lane_]);
      }
      elastic_.push_back({mw, system_.site_of_unit(unit)});
    }
    for (const Dispatch::Flexible& source : dispatch_.flexible(hour_)) {
      const lp::Range range = dispatch_.lp().range(source.column);
      if (source.site >= 0 && source.mw != 0) {
        elastic_.push_back({std::abs(source.mw) * (range.upper - range.lower) *
                                nearness(dispatch_.lp().reduced_cost(source.column) / source.mw),
                            source.site});
      }
    }
    const auto end =
        elastic_.begin() + std::min<std::ptrdiff_t>(std::ssize(elastic_), tuning::elastic_sites);
    std::partial_sort(elastic_.begin(), end, elastic_.end(), std::greater());
    elastic_.erase(end, elastic_.end());
  }

  void lay(int index, Ray& ray, SideBook& book) const {
    const couplings::Row& row = dispatch_.pool()[index];
    const couplings::Form& form = *row.form;
    const double pivot = median_weight(form);
    double largest = 1e-3;
    for (int site = 0; site < system_.sites.served; ++site) {
      const double energy = form.weight(Channels::output, site) - pivot;
      ray.shifts[site].energy[lane_] = static_cast<float>(energy);
      ray.shifts[site].on[lane_] = static_cast<float>(form.weight(system_.sites.channels.on, site));
      largest = std::max(largest,
                         std::max(std::abs(energy), ray.shifts[site].on[lane_] != 0 ? 1.0 : 0.0));
    }
    const std::array<double, ray_points> steps = choose_steps(index, system_.price_scale / largest);
    std::array<double, ray_points> values{};
    const double dual = coupled_.dual(index);
    const double activity = coupled_.activity(index);
    const auto worth = [&](double price) {
      return price == 0 ? 0 : price * ((price > 0 ? row.lower : row.upper) - activity);
    };
    const auto [least, most] = coupled_.dual_range(index);
    for (int k = 0; k < ray_points; ++k) {
      values[k] = worth(std::clamp(dual + steps[k], least, most)) -
                  worth(std::clamp(dual, least, most)) - tuning::side_slack_mw * std::abs(steps[k]);
    }
    for (const auto* sources : {&dispatch_.flexible(hour_), &dispatch_.links(hour_)}) {
      for (const Dispatch::Flexible& source : *sources) {
        const auto weight = [&](int site) {
          return site < 0 ? 0 : form.weight(Channels::output, site);
        };
        const double taken = source.from_site < 0 ? 0 : weight(source.from_site) - pivot;
        add_source(source, source.mw * (weight(source.site) - pivot) - taken, steps, values);
      }
    }
    for (int k = 0; k < ray_points; ++k) {
      ray.steps[k][lane_] = static_cast<float>(steps[k]);
      book.value[k][lane_] = static_cast<float>(values[k]);
    }
  }

 private:
  double median_weight(const couplings::Form& form) const {
    std::vector<std::pair<double, double>> weights;
    double rest = 0;
    for (const auto& [mw, site] : elastic_) {
      weights.emplace_back(form.weight(Channels::output, site), mw);
      rest += mw / 2;
    }
    std::ranges::sort(weights);
    for (const auto& [weight, mw] : weights) {
      if ((rest -= mw) <= 0) {
        return weight;
      }
    }
    return 0;
  }

  /// Ever longer steps each way, up to the ends of the multiplier's range. The way towards a
  /// tighter row has more of them.
  std::array<double, ray_points> choose_steps(int index, double unit) const {
    const couplings::Row& row = dispatch_.pool()[index];
    const double dual = coupled_.dual(index);
    const auto [least, most] = coupled_.dual_range(index);
    const double activity = coupled_.activity(index);
    const bool upwards = dual != 0 ? dual > 0 : activity - row.lower <= row.upper - activity;
    std::array<double, ray_points> steps{};
    for (int k = 0; k < ray_points; ++k) {
      steps[k] = std::clamp((upwards ? unit : -unit) * tuning::ray_steps[k],
                            std::min(0.0, least - dual), std::max(0.0, most - dual));
    }
    return steps;
  }

  void add_source(const Dispatch::Flexible& source, double shift,
                  const std::array<double, ray_points>& steps,
                  std::array<double, ray_points>& values) const {
    if (shift == 0) {
      return;
    }
    const lp::Simplex& lp = dispatch_.lp();
    const lp::Range range = lp.range(source.column);
    const double cost = lp.reduced_cost(source.column);
    const double premium = source.uses_water ? water_premium_ * std::abs(source.mw) : 0;
    const double down = lp.value(source.column) - range.lower;
    const double up = range.upper - lp.value(source.column);
    for (int k = 0; k < ray_points; ++k) {
      const double moved = cost - steps[k] * shift;
      values[k] += std::min({0.0, up * (moved + premium), down * (premium - moved)});
    }
  }

  const Dispatch& dispatch_;
  const CoupledLp& coupled_;
  const System& system_;
  int hour_;
  int lane_;
  double water_premium_;
  std::vector<std::pair<double, int>> elastic_;
};

void Rays::open(const Dispatch& dispatch, int first_hour, const Clearing& prices,
                std::span<const Order> orders, const Block* blocks, double water_stiffness,
                std::vector<SideBook>& books) {
  const System& system = dispatch.system();
  const int lanes = std::min(lane_count, system.hours - first_hour);
  prices_ = prices;
  rays_.clear();
  books.clear();
  felt_.clear();
  for (int lane = 0; lane < lanes; ++lane) {
    Opening opening(dispatch, first_hour + lane, water_stiffness);
    const std::vector<int> rows = opening.choose_rows();
    if (!rows.empty()) {
      opening.find_elastic_sites(prices, orders, blocks);
    }
    while (rays_.size() < rows.size()) {
      rays_.emplace_back().shifts.resize(system.sites.served);
      books.emplace_back();
    }
    for (std::size_t ray = 0; ray < rows.size(); ++ray) {
      opening.lay(rows[ray], rays_[ray], books[ray]);
    }
  }
  if (rays_.empty()) {
    return;
  }
  felt_.resize(system.sites.served);
  for (int ray = 0; ray < std::ssize(rays_); ++ray) {
    for (int site = 0; site < system.sites.served; ++site) {
      const Shift& shift = rays_[ray].shifts[site];
      bool is_felt = false;
      for (int lane = 0; lane < lanes; ++lane) {
        is_felt = is_felt || std::abs(shift.energy[lane]) > tuning::least_felt_shift ||
                  shift.on[lane] != 0;
      }
      if (is_felt) {
        felt_[site].push_back(ray);
      }
    }
  }
  // Each unit is measured from its present output, so that no book shows a gain that is not there.
  for (int unit = 0; unit < std::ssize(orders); ++unit) {
    const int site = system.site_of_unit(unit);
    if (orders[unit].is_empty()) {
      continue;
    }
    Lanes mw{};
    for (int lane = 0; lane < lanes; ++lane) {
      mw[lane] = static_cast<float>(dispatch.output_mw(unit, first_hour + lane));
    }
    for (const int ray : felt_[site]) {
      const Shift& shift = rays_[ray].shifts[site];
      const Lanes given = shift.energy * mw + shift.on * orders[unit].on;
      std::array<Lanes, ray_points>& values = books[ray].value;
      for (int k = 0; k < ray_points; ++k) {
        values[k] += rays_[ray].steps[k] * given;
      }
      add_along(prices_, shift, orders[unit], blocks, 1, rays_[ray].steps.data(), ray_points,
                values.data());
    }
  }
  for (SideBook& book : books) {
    for (Lanes& value : book.value) {
      value = value < Lanes{} ? value : Lanes{};
    }
  }
}

void Rays::add_order(int ray, int site, const SideBook& book, const Order& order,
                     const Block* blocks, float sign, SideBook& out) const {
  out = book;
  if (!order.is_empty()) {
    add_along(prices_, rays_[ray].shifts[site], order, blocks, sign, rays_[ray].steps.data(),
              ray_points, out.value.data());
    clear_side(rays_[ray], out);
  }
}

void Rays::add_loss(std::span<const SideBook> books, int site, const Order& order,
                    const Block* blocks, Lanes& loss) const {
  for (const int ray : felt_at(site)) {
    add_along(prices_, rays_[ray].shifts[site], order, blocks, 1, &books[ray].best_step, 1, &loss);
  }
}

}  // namespace penstock::primal
