#include "dual/rounds.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "parallel/case_fields.hpp"
#include "parallel/partition.hpp"
#include "subproblems/hydro.hpp"
#include "subproblems/vectorise.hpp"

namespace penstock::dual {
namespace {

constexpr double steps_per_dollar = 0x1p40;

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

}  // namespace

void Rounds::Sums::add(const Sums& other) {
  value += other.value;
  work += other.work;
  stuck = std::min(stuck, other.stuck);
  supply.resize(other.supply.size());
  reserve.resize(other.reserve.size());
  for (std::size_t hour = 0; hour < supply.size(); ++hour) {
    supply[hour] += other.supply[hour];
    reserve[hour] += other.reserve[hour];
  }
}

Rounds::Rounds(const subproblems::System& system, parallel::Crew& crew, Partition partition,
               ThermalRule rule)
    : system_(system),
      crew_(crew),
      rule_(std::move(rule)),
      request_(crew.enrol([this](auto request) { return solve_share(request); })),
      first_hydro_(static_cast<int>(system.models.size())),
      first_water_(first_hydro_ + static_cast<int>(system.hydro.size())),
      steps_per_mw_(std::ldexp(1.0, 49 - std::ilogb(system.capacity_mw))),
      water_(system.problem.storage.size() + system.rivers.size()),
      workers_(crew.threads()) {
  for (const subproblems::ThermalModel& model : system.models) {
    work_.push_back(subproblems::estimated_work(model));
  }
  work_.insert(work_.end(), system.hydro.size(), 40.0 * system.hours);
  work_.insert(work_.end(), system.problem.storage.size(), 1000.0 * system.hours);
  for (const std::vector<int>& river : system.rivers) {
    work_.push_back(1000.0 * system.hours * static_cast<double>(river.size()));
  }
  share_ = parallel::share_of(crew.rank(), crew.size(), work_, partition);
}

const subproblems::Response& Rounds::solve_item(int item, const Prices& prices, Worker& worker) {
  worker.sums.work += item < first_water_ ? static_cast<std::int64_t>(work_[item]) : 0;
  if (item < first_hydro_) {
    return rule_ ? rule_(item, prices, worker.thermal)
                 : worker.thermal.solve(system_.models[item], prices);
  }
  subproblems::Response& response = worker.other;
  response.runs = {{0, system_.hours}};
  response.mw.resize(system_.hours);
  response.reserve_mw.resize(system_.hours);
  if (item < first_water_) {
    response.value = subproblems::solve_hydro(system_.hydro[item - first_hydro_].merged, prices,
                                              response.mw, response.reserve_mw);
    return response;
  }
  auto& slot = water_[item - first_water_];
  subproblems::WaterSubproblem& water = slot ? *slot : slot.emplace(system_, item - first_water_);
  const std::int64_t before = water.work();
  response.value = water.solve(prices, response.mw, response.reserve_mw);
  worker.sums.work += water.work() - before;
  return response;
}

parallel::Bytes Rounds::solve_share(std::span<const std::byte> request) {
  Prices prices;
  bool with_schedules = false;
  parallel::unpack(request, prices, with_schedules);
  for (Worker& worker : workers_) {
    worker.sums = {};
    worker.sums.supply.resize(system_.hours);
    worker.sums.reserve.resize(system_.hours);
  }
  std::vector<Answer> answers(with_schedules ? share_.size() : 0);
  crew_.for_each(static_cast<int>(share_.size()), [&](int index, int thread) {
    const int item = share_[index];
    Sums& sums = workers_[thread].sums;
    const subproblems::Response& response = solve_item(item, prices, workers_[thread]);
    if (with_schedules) {
      const bool is_hydro = item >= first_hydro_ && item < first_water_;
      answers[index] = {item, response.runs, is_hydro ? response.mw : std::vector<double>()};
    }
    if (response.value == subproblems::impossible) {
      sums.stuck = std::min(sums.stuck, item);
      return;
    }
    const double copies = item < first_hydro_ ? system_.copies[item] : 1;
    sums.value += static_cast<WideInteger>(std::floor(copies * response.value * steps_per_dollar));
    for (const auto& [begin, end] : response.runs) {
      const double scale = copies * steps_per_mw_;
      add_in_fixed_point(&response.mw[begin], end - begin, scale, &sums.supply[begin]);
      add_in_fixed_point(&response.reserve_mw[begin], end - begin, scale, &sums.reserve[begin]);
    }
  });
  for (std::size_t thread = 1; thread < workers_.size(); ++thread) {
    workers_[0].sums.add(workers_[thread].sums);
  }
  return parallel::pack(workers_[0].sums, answers);
}

Rounds::Sums Rounds::add_up(const std::vector<parallel::Bytes>& replies, Round& round) const {
  Sums total;
  for (const parallel::Bytes& reply : replies) {
    Sums sums;
    std::vector<Answer> answers;
    parallel::unpack(reply, sums, answers);
    total.add(sums);
    for (Answer& answer : answers) {
      if (answer.item < first_hydro_) {
        round.runs[answer.item] = std::move(answer.runs);
      } else if (answer.item < first_water_) {
        round.hydro_mw[answer.item - first_hydro_] = std::move(answer.mw);
      }
    }
  }
  return total;
}

Round Rounds::solve(const Prices& prices, bool with_schedules) {
  const parallel::Crew::Answers replies =
      crew_.ask(request_, parallel::pack(prices, with_schedules));
  const std::vector<double>& seconds = replies.seconds_by_rank;
  usage_.own_seconds += seconds[0];
  usage_.slowest_seconds += std::ranges::max(seconds);
  usage_.mean_seconds += std::accumulate(seconds.begin(), seconds.end(), 0.0) / crew_.size();
  if (!with_schedules || usage_.bytes_per_round == 0) {
    usage_.bytes_per_round = replies.bytes_moved;
  }

  Round round;
  round.runs.resize(with_schedules ? system_.models.size() : 0);
  round.hydro_mw.resize(with_schedules ? system_.hydro.size() : 0);
  const Sums total = add_up(replies.by_rank, round);
  round.work = total.work;
  round.value = static_cast<double>(total.value) / steps_per_dollar;
  for (int hour = 0; hour < system_.hours; ++hour) {
    const double demand = system_.problem.demand_mw[hour];
    const double reserve = system_.problem.reserve_mw[hour];
    round.unmet.demand_mw.push_back(demand -
                                    static_cast<double>(total.supply[hour]) / steps_per_mw_);
    round.unmet.reserve_mw.push_back(reserve -
                                     static_cast<double>(total.reserve[hour]) / steps_per_mw_);
    round.value += prices.energy[hour] * demand + prices.reserve[hour] * reserve;
    for (const subproblems::Offer& offer : system_.offers) {
      const double loss =
          offer.price[hour] - (offer.is_reserve() ? prices.reserve : prices.energy)[hour];
      round.value += std::min(loss * offer.low_mw[hour], loss * offer.high_mw[hour]);
    }
  }
  if (total.stuck < std::ssize(work_)) {
    round.value = subproblems::impossible;
    round.stuck = describe(total.stuck);
  }
  return round;
}

std::string Rounds::describe(int item) const {
  const Case& problem = system_.problem;
  if (item < first_hydro_) {
    const auto unit = std::ranges::find(system_.model_of, item) - system_.model_of.begin();
    return fmt::format(
        "thermal unit '{}': no schedule keeps its limits, ramps, minimum times and windows at once",
        problem.thermal[unit].name);
  }
  const auto index = static_cast<std::size_t>(item - first_water_);
  if (index < problem.storage.size()) {
    return fmt::format("storage unit '{}': no operation keeps its level within its limits",
                       problem.storage[index].name);
  }
  return fmt::format(
      "reservoir '{}' and those upstream of it: no releases keep every volume and flow limit",
      problem.reservoirs[system_.rivers[index - problem.storage.size()].back()].name);
}

Unmet after_offers(const subproblems::System& system, const Prices& prices, Unmet unmet) {
  for (const bool marginal : {false, true}) {
    for (const subproblems::Offer& offer : system.offers) {
      const std::vector<double>& price = offer.is_reserve() ? prices.reserve : prices.energy;
      std::vector<double>& mw = offer.is_reserve() ? unmet.reserve_mw : unmet.demand_mw;
      for (int hour = 0; hour < system.hours; ++hour) {
        if (!marginal) {
          mw[hour] -= price[hour] > offer.price[hour] ? offer.high_mw[hour] : offer.low_mw[hour];
        } else if (price[hour] == offer.price[hour]) {
          mw[hour] -= std::clamp(mw[hour], 0.0, offer.high_mw[hour] - offer.low_mw[hour]);
        }
      }
    }
  }
  return unmet;
}

}  // namespace penstock::dual
