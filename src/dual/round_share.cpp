// One rank's share of a round.

#include <cmath>

#include "dual/rounds.hpp"
#include "parallel/case_fields.hpp"
#include "parallel/vectorise.hpp"

namespace penstock::dual {
namespace {

using resources::Channels;

constexpr double work_worth_a_look = 1e5;  // at whether to stop

/// Rounds by adding a number whose last bit is worth 1, which vectorises where a cast does not.
PENSTOCK_WIDEST_VECTORS
void add_in_fixed_point(const double* values, int count, double scale, std::int64_t* sums) {
  constexpr double shift = 0x1.8p52;
#pragma omp simd
  for (int k = 0; k < count; ++k) {
    sums[k] += __builtin_bit_cast(std::int64_t, values[k] * scale + shift) -
               __builtin_bit_cast(std::int64_t, shift);
  }
}

/// Moves a running mean towards the latest plan.
void follow(const resources::Plan& latest, resources::Plan& mean) {
  constexpr double recency = 0.1;
  if (mean.empty()) {
    mean = latest;
  }
  for (std::size_t series = 0; series < mean.size(); ++series) {
    for (std::size_t k = 0; k < mean[series].size(); ++k) {
      mean[series][k] += recency * (latest[series][k] - mean[series][k]);
    }
  }
}

}  // namespace

bool fix_duties(std::span<const Fixing> fixings, int unit, std::vector<resources::Duty>& duties) {
  using resources::Duty;
  for (const Fixing& fixing : fixings) {
    if (fixing.unit == unit) {
      if (duties[fixing.hour] == (fixing.on ? Duty::off : Duty::on)) {
        return false;
      }
      duties[fixing.hour] = fixing.on ? Duty::on : Duty::off;
    }
  }
  return true;
}

std::int64_t* Rounds::sums_of(int site, int channel, Scratch& scratch) const {
  return &scratch.sums.given[(static_cast<std::size_t>(site) * prices_.channels() + channel) *
                             system_.hours];
}

void Rounds::count_value(int item, double value, Scratch& scratch) const {
  if (value == resources::impossible) {
    scratch.sums.stuck = std::min(scratch.sums.stuck, item);
  } else {
    scratch.sums.value += static_cast<WideInteger>(std::floor(value * steps_per_dollar));
  }
}

void Rounds::count(const resources::Response& response, Answer answer, double copies,
                   const Request& request, Scratch& scratch) const {
  const int model = answer.item;
  if (request.with_schedules) {
    answer.runs = response.runs;
    scratch.answers.push_back(std::move(answer));
  }
  count_value(model, copies * response.value, scratch);
  if (response.value == resources::impossible) {
    return;
  }
  const Channels& channels = system_.sites.channels;
  const double scale = copies * steps_per_mw_;
  const auto sums = [&](int channel) {
    return sums_of(system_.site_of_model[model], channel, scratch);
  };
  const auto add = [&](int channel, const std::vector<double>& values, resources::Run hours) {
    add_in_fixed_point(values.data() + hours.begin, hours.end - hours.begin, scale,
                       sums(channel) + hours.begin);
  };
  for (const resources::Run& run : response.runs) {
    add(Channels::output, response.mw, run);
    add(Channels::room, response.reserve_mw, run);
    for (int hour = run.begin; channels.on != Channels::absent && hour < run.end; ++hour) {
      sums(channels.on)[hour] += static_cast<std::int64_t>(scale);
    }
    if (channels.start != Channels::absent && (run.begin > 0 || !system_.models[model].before.on)) {
      sums(channels.start)[run.begin] += static_cast<std::int64_t>(scale);
    }
  }
  const auto add_whole = [&](int channel, const std::vector<double>& values) {
    add(channel, values, {0, static_cast<int>(values.size())});
  };
  for (int product = 0; product < std::ssize(response.product_mw); ++product) {
    add_whole(channels.product(product), response.product_mw[product]);
  }
  // What is held while off takes none of the room that counts as spinning reserve.
  add_whole(Channels::room, response.offline_mw);
  count_cuts(response, model, copies, scratch);
}

void Rounds::count_cuts(const resources::Response& response, int model, double copies,
                        Scratch& scratch) const {
  for (const resources::Run& run : response.runs) {
    for (auto cut = std::ranges::lower_bound(live_cuts_, run.begin * slots_);
         cut != live_cuts_.end() && *cut < run.end * slots_; ++cut) {
      const int hour = *cut / slots_;
      const int place = resources::place_in(system_.models[model], run, hour);
      sums_of(system_.site_of_model[model], system_.sites.channels.first_cut + *cut % slots_,
              scratch)[hour] +=
          static_cast<std::int64_t>(cuts_[*cut].weights_mw[4 * model + place] * copies *
                                    steps_per_mw_);
    }
  }
}

/// Adds what the cuts pay, which differs by place, to what the unit is paid for being on.
void Rounds::price_cuts(int model, const resources::SiteTable& prices,
                        std::vector<double>& on_price) const {
  const auto hours = static_cast<std::size_t>(system_.hours);
  for (const int cut : live_cuts_) {
    const int hour = cut / slots_;
    const double price =
        prices(system_.sites.channels.first_cut + cut % slots_, hour, system_.site_of_model[model]);
    if (price == 0) {
      continue;
    }
    if (on_price.size() < 4 * hours) {
      on_price.resize(4 * hours);
      for (std::size_t k = hours; k < 4 * hours; ++k) {
        on_price[k] = on_price[k - hours];
      }
    }
    for (int place = 0; place < 4; ++place) {
      on_price[place * hours + hour] += price * cuts_[cut].weights_mw[4 * model + place];
    }
  }
}

void Rounds::read_prices(int model, resources::LocalPrices& prices) const {
  prices.read(prices_, system_.sites.channels, system_.site_of_model[model], system_.models[model]);
  price_cuts(model, prices_, prices.on);
}

/// Units with fixings are solved one by one, and the model's other units as one.
void Rounds::solve_thermal(int model, const Request& request, Scratch& scratch) const {
  const resources::ThermalModel& unit = system_.models[model];
  resources::LocalPrices& prices = scratch.prices;
  const int site = system_.site_of_model[model];
  const bool is_plain =
      live_cuts_.empty() && unit.products.empty() && unit.offline_products.empty();
  if (!is_plain || scratch.priced_site != site) {
    prices.read(request.prices, system_.sites.channels, site, unit);
    price_cuts(model, request.prices, prices.on);
    scratch.priced_site = is_plain ? site : -1;
  }
  std::vector<int> fixed_units;
  for (const Fixing& fixing : request.fixings) {
    if (system_.model_of[fixing.unit] != model ||
        std::ranges::count(fixed_units, fixing.unit) > 0) {
      continue;
    }
    fixed_units.push_back(fixing.unit);
    scratch.duties = unit.duties;
    if (!fix_duties(request.fixings, fixing.unit, scratch.duties)) {
      scratch.sums.stuck = std::min(scratch.sums.stuck, model);
      return;
    }
    count(rule_ ? rule_(model, fixing.unit, prices, scratch.thermal)
                : scratch.thermal.answer(unit, prices, scratch.duties),
          {model, fixing.unit, {}}, 1, request, scratch);
  }
  const int others = system_.copies[model] - static_cast<int>(fixed_units.size());
  if (others > 0) {
    count(rule_ ? rule_(model, -1, prices, scratch.thermal) : scratch.thermal.answer(unit, prices),
          {model, -1, {}}, others, request, scratch);
  }
  scratch.sums.work +=
      static_cast<std::int64_t>(work_[model]) * (std::ssize(fixed_units) + (others > 0 ? 1 : 0));
}

void Rounds::solve_resource(int item, const Request& request, Scratch& scratch) {
  const auto give = [&](int site, int channel, std::span<const double> amounts) {
    add_in_fixed_point(amounts.data(), system_.hours, steps_per_mw_,
                       sums_of(site, channel, scratch));
  };
  const int index = item - first_resource_;
  std::unique_ptr<resources::Subproblem>& subproblem = subproblems_[index];
  if (!subproblem) {
    subproblem = system_.resources[index]->subproblem();
  }
  const std::int64_t before = subproblem->work();
  count_value(item, subproblem->solve(request.prices, give), scratch);
  scratch.sums.work += subproblem->work() - before;
  follow(subproblem->plan(), mean_plans_[index]);
}

/// Those of other ranks are empty.
parallel::Bytes Rounds::own_plans(bool mean) const {
  std::vector<resources::Plan> latest;
  for (const auto& subproblem : std::span(subproblems_).first(mean ? 0 : subproblems_.size())) {
    latest.push_back(subproblem ? subproblem->plan() : resources::Plan());
  }
  return parallel::pack(mean ? mean_plans_ : latest);
}

parallel::Bytes Rounds::solve_share(std::span<const std::byte> message) {
  Request request;
  std::vector<int> ends;
  parallel::unpack(message, request.prices, request.fixings, request.with_schedules, ends);
  const std::vector<int> share = shares_.of(crew_.rank(), ends);
  for (Scratch& scratch : scratches_) {
    scratch.answers.clear();
    scratch.priced_site = -1;
    scratch.sums = {};
    scratch.sums.given.resize(static_cast<std::size_t>(system_.sites.served) * prices_.channels() *
                              system_.hours);
  }
  const auto solve_item = [&](int index, int thread) {
    if (system_.stop != nullptr && work_[share[index]] > work_worth_a_look) {
      system_.stop->check();
    }
    if (const int item = share[index]; item < first_resource_) {
      solve_thermal(item, request, scratches_[thread]);
    } else {
      solve_resource(item, request, scratches_[thread]);
    }
  };
  crew_.for_each(static_cast<int>(share.size()), solve_item, worth_threads_);
  Scratch& first = scratches_.front();
  for (Scratch& scratch : std::span(scratches_).subspan(1)) {
    first.sums.add(scratch.sums);
    std::ranges::move(scratch.answers, std::back_inserter(first.answers));
  }
  return parallel::pack(first.sums, first.answers);
}

}  // namespace penstock::dual
