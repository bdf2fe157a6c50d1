// One rank's share of a round.

#include <cmath>

#include "dual/rounds.hpp"
#include "parallel/case_fields.hpp"
#include "resources/hydro/hydro.hpp"
#include "resources/vectorise.hpp"

namespace penstock::dual {
namespace {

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

void Rounds::count(const resources::Response& response, Answer answer, double copies,
                   const Request& request, Worker& worker) const {
  Sums& sums = worker.sums;
  const int item = answer.item;
  if (request.with_schedules) {
    answer.runs = response.runs;
    worker.answers.push_back(std::move(answer));
  }
  if (response.value == resources::impossible) {
    sums.stuck = std::min(sums.stuck, item);
    return;
  }
  sums.value += static_cast<WideInteger>(std::floor(copies * response.value * steps_per_dollar));
  const double scale = copies * steps_per_mw_;
  for (const resources::Run& run : response.runs) {
    const int hours = run.end - run.begin;
    add_in_fixed_point(&response.mw[run.begin], hours, scale, &sums.supply[run.begin]);
    add_in_fixed_point(&response.reserve_mw[run.begin], hours, scale, &sums.reserve[run.begin]);
    if (item >= first_hydro_ || sums.cuts.empty()) {
      continue;
    }
    for (auto cut = std::ranges::lower_bound(live_cuts_, run.begin * cuts_per_hour);
         cut != live_cuts_.end() && *cut < run.end * cuts_per_hour; ++cut) {
      const int place = resources::place_in(system_.models[item], run, *cut / cuts_per_hour);
      sums.cuts[*cut] +=
          static_cast<std::int64_t>(cuts_[*cut].weights_mw[4 * item + place] * scale);
    }
  }
}

void Rounds::price_cuts(int model, const Request& request, std::vector<double>& on_price) const {
  on_price.clear();
  if (request.multipliers.cuts.empty()) {
    return;
  }
  for (const int cut : live_cuts_) {
    if (const double price = request.multipliers.cuts[cut]; price > 0) {
      on_price.resize(4 * static_cast<std::size_t>(system_.hours));
      for (int place = 0; place < 4; ++place) {
        on_price[place * system_.hours + cut / cuts_per_hour] +=
            price * cuts_[cut].weights_mw[4 * model + place];
      }
    }
  }
}

/// Units with fixings are solved one by one, and the model's other units as one.
void Rounds::solve_thermal(int model, const Request& request, Worker& worker) const {
  const resources::ThermalModel& unit = system_.models[model];
  const Prices& prices = request.multipliers.prices;
  price_cuts(model, request, worker.on_price);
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
    count(worker.thermal.solve(unit, prices, worker.duties, worker.on_price),
          {model, fixing.unit, {}, {}}, 1, request, worker);
  }
  const int others = system_.copies[model] - static_cast<int>(fixed_units.size());
  if (others > 0) {
    count(rule_ ? rule_(model, prices, worker.thermal)
                : worker.thermal.solve(unit, prices, {}, worker.on_price),
          {model, -1, {}, {}}, others, request, worker);
  }
  worker.sums.work +=
      static_cast<std::int64_t>(work_[model]) * (std::ssize(fixed_units) + (others > 0 ? 1 : 0));
}

void Rounds::solve_water(int item, const Request& request, Worker& worker) {
  const Prices& prices = request.multipliers.prices;
  resources::Response& response = worker.other;
  response.runs = {{0, system_.hours}};
  response.mw.resize(system_.hours);
  response.reserve_mw.resize(system_.hours);
  Answer answer{item, -1, {}, {}};
  if (item < first_water_) {
    response.value = resources::solve_hydro(system_.hydro[item - first_hydro_].merged, prices,
                                            response.mw, response.reserve_mw);
    worker.sums.work += static_cast<std::int64_t>(work_[item]);
    mean_hydro_[item - first_hydro_].follow({response.mw, {}, {}});
    if (request.with_schedules) {
      answer.mw = response.mw;
    }
  } else {
    auto& water = water_[item - first_water_];
    if (!water) {
      water = resources::make_water_subproblem(system_, item - first_water_);
    }
    const std::int64_t before = water->work();
    response.value = water->solve(prices, response.mw, response.reserve_mw);
    worker.sums.work += water->work() - before;
  }
  count(response, std::move(answer), 1, request, worker);
}

/// Hydro groups, then reservoirs; those of other ranks are empty.
parallel::Bytes Rounds::own_plans() const {
  std::vector<resources::WaterPlan> plans = mean_hydro_;
  plans.resize(mean_hydro_.size() + system_.problem.reservoirs.size());
  for (std::size_t river = 0; river < system_.rivers.size(); ++river) {
    const auto& water = water_[system_.problem.storage.size() + river];
    for (std::size_t k = 0; water && k < system_.rivers[river].size(); ++k) {
      plans[mean_hydro_.size() + system_.rivers[river][k]] = water->mean_plans()[k];
    }
  }
  return parallel::pack(plans);
}

parallel::Bytes Rounds::solve_share(std::span<const std::byte> message) {
  Request request;
  std::vector<int> ends;
  parallel::unpack(message, request.multipliers.prices, request.multipliers.cuts, request.fixings,
                   request.with_schedules, ends);
  const std::vector<int> share = shares_.of(crew_.rank(), ends);
  for (Worker& worker : workers_) {
    worker.answers.clear();
    worker.sums = {};
    worker.sums.supply.resize(system_.hours);
    worker.sums.reserve.resize(system_.hours);
    worker.sums.cuts.resize(request.multipliers.cuts.size());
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
