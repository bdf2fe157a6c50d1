// One rank's share of a round.

#include <cmath>

#include "dual/rounds.hpp"
#include "parallel/case_fields.hpp"
#include "parallel/vectorise.hpp"
#include "resources/hydro/hydro.hpp"

namespace penstock::dual {
namespace {

using resources::Channels;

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

/// False if the fixings go against the unit's own duties.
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

}  // namespace

std::int64_t* Rounds::sums_of(int site, int channel, Worker& worker) const {
  return &worker.sums.given[(static_cast<std::size_t>(site) * prices_.channels() + channel) *
                            system_.hours];
}

void Rounds::count_value(int item, double value, Worker& worker) const {
  if (value == resources::impossible) {
    worker.sums.stuck = std::min(worker.sums.stuck, item);
  } else {
    worker.sums.value += static_cast<WideInteger>(std::floor(value * steps_per_dollar));
  }
}

void Rounds::count(const resources::Response& response, Answer answer, double copies,
                   const Request& request, Worker& worker) const {
  const int model = answer.item;
  if (request.with_schedules) {
    answer.runs = response.runs;
    worker.answers.push_back(std::move(answer));
  }
  count_value(model, copies * response.value, worker);
  if (response.value == resources::impossible) {
    return;
  }
  const Channels& channels = system_.sites.channels;
  const double scale = copies * steps_per_mw_;
  const auto sums = [&](int channel) {
    return sums_of(system_.site_of_model[model], channel, worker);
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
  count_cuts(response, model, copies, worker);
}

void Rounds::count_cuts(const resources::Response& response, int model, double copies,
                        Worker& worker) const {
  for (const resources::Run& run : response.runs) {
    for (auto cut = std::ranges::lower_bound(live_cuts_, run.begin * slots_);
         cut != live_cuts_.end() && *cut < run.end * slots_; ++cut) {
      const int hour = *cut / slots_;
      const int place = resources::place_in(system_.models[model], run, hour);
      sums_of(system_.site_of_model[model], system_.sites.channels.first_cut + *cut % slots_,
              worker)[hour] += static_cast<std::int64_t>(cuts_[*cut].weights_mw[4 * model + place] *
                                                         copies * steps_per_mw_);
    }
  }
}

/// Adds what the cuts pay, which differs by place, to what the unit is paid for being on.
void Rounds::price_cuts(int model, const Request& request, std::vector<double>& on_price) const {
  const auto hours = static_cast<std::size_t>(system_.hours);
  for (const int cut : live_cuts_) {
    const int hour = cut / slots_;
    const double price = request.prices(system_.sites.channels.first_cut + cut % slots_, hour,
                                        system_.site_of_model[model]);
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

/// Units with fixings are solved one by one, and the model's other units as one.
void Rounds::solve_thermal(int model, const Request& request, Worker& worker) const {
  const resources::ThermalModel& unit = system_.models[model];
  resources::LocalPrices& prices = worker.prices;
  const int site = system_.site_of_model[model];
  const bool is_plain =
      live_cuts_.empty() && unit.products.empty() && unit.offline_products.empty();
  if (!is_plain || worker.priced_site != site) {
    prices.read(request.prices, system_.sites.channels, site, unit);
    price_cuts(model, request, prices.on);
    worker.priced_site = is_plain ? site : -1;
  }
  std::vector<int> fixed_units;
  for (const Fixing& fixing : request.fixings) {
    if (system_.model_of[fixing.unit] != model ||
        std::ranges::count(fixed_units, fixing.unit) > 0) {
      continue;
    }
    fixed_units.push_back(fixing.unit);
    worker.duties = unit.duties;
    if (!fix_duties(request.fixings, fixing.unit, worker.duties)) {
      worker.sums.stuck = std::min(worker.sums.stuck, model);
      return;
    }
    count(worker.thermal.answer(unit, prices, worker.duties), {model, fixing.unit, {}, {}}, 1,
          request, worker);
  }
  const int others = system_.copies[model] - static_cast<int>(fixed_units.size());
  if (others > 0) {
    count(rule_ ? rule_(model, prices, worker.thermal) : worker.thermal.answer(unit, prices),
          {model, -1, {}, {}}, others, request, worker);
  }
  worker.sums.work +=
      static_cast<std::int64_t>(work_[model]) * (std::ssize(fixed_units) + (others > 0 ? 1 : 0));
}

void Rounds::solve_water(int item, const Request& request, Worker& worker) {
  const auto give = [&](int site, int channel, std::span<const double> amounts) {
    add_in_fixed_point(amounts.data(), system_.hours, steps_per_mw_,
                       sums_of(site, channel, worker));
  };
  if (item >= first_water_) {
    auto& water = water_[item - first_water_];
    if (!water) {
      water = resources::make_water_subproblem(system_, item - first_water_);
    }
    const std::int64_t before = water->work();
    count_value(item, water->solve(request.prices, give), worker);
    worker.sums.work += water->work() - before;
    return;
  }
  const resources::HydroGroup& group = system_.hydro[item - first_hydro_];
  std::vector<double>& mw = worker.other.mw;
  std::vector<double>& room_mw = worker.other.reserve_mw;
  mw.resize(system_.hours);
  room_mw.resize(system_.hours);
  request.prices.read(group.site, worker.prices);
  worker.priced_site = -1;
  count_value(item, resources::solve_hydro(group.merged, worker.prices, mw, room_mw), worker);
  give(group.site, Channels::output, mw);
  give(group.site, Channels::room, room_mw);
  worker.sums.work += static_cast<std::int64_t>(work_[item]);
  mean_hydro_[item - first_hydro_].follow({mw, {}, {}});
  if (request.with_schedules) {
    worker.answers.push_back({item, -1, {}, mw});
  }
}

/// Hydro groups, then reservoirs and pumps; those of other ranks are empty.
parallel::Bytes Rounds::own_plans() const {
  std::vector<resources::WaterPlan> plans = mean_hydro_;
  plans.resize(mean_hydro_.size() + resources::basin_members(system_));
  for (std::size_t basin = 0; basin < system_.ways.basins.size(); ++basin) {
    const auto& water = water_[system_.problem.storage.size() + basin];
    const std::vector<int> members = resources::members_of(system_, system_.ways.basins[basin]);
    for (std::size_t k = 0; water && k < members.size(); ++k) {
      plans[mean_hydro_.size() + members[k]] = water->mean_plans()[k];
    }
  }
  return parallel::pack(plans);
}

parallel::Bytes Rounds::solve_share(std::span<const std::byte> message) {
  Request request;
  std::vector<int> ends;
  parallel::unpack(message, request.prices, request.fixings, request.with_schedules, ends);
  const std::vector<int> share = shares_.of(crew_.rank(), ends);
  for (Worker& worker : workers_) {
    worker.answers.clear();
    worker.priced_site = -1;
    worker.sums = {};
    worker.sums.given.resize(static_cast<std::size_t>(system_.sites.served) * prices_.channels() *
                             system_.hours);
  }
  const auto solve_item = [&](int index, int thread) {
    if (const int item = share[index]; item < first_hydro_) {
      solve_thermal(item, request, workers_[thread]);
    } else {
      solve_water(item, request, workers_[thread]);
    }
  };
  crew_.for_each(static_cast<int>(share.size()), solve_item, worth_threads_);
  Worker& first = workers_.front();
  for (Worker& worker : std::span(workers_).subspan(1)) {
    first.sums.add(worker.sums);
    std::ranges::move(worker.answers, std::back_inserter(first.answers));
  }
  return parallel::pack(first.sums, first.answers);
}

}  // namespace penstock::dual
