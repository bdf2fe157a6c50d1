#include "dual/rounds.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "dual/shortfalls.hpp"
#include "parallel/case_fields.hpp"

namespace penstock::dual {
namespace {

constexpr double least_work_for_threads = 4e4;  // waking them takes longer than less would

}  // namespace

void Rounds::Sums::add(const Sums& other) {
  value += other.value;
  work += other.work;
  stuck = std::min(stuck, other.stuck);
  given.resize(other.given.size());
  std::ranges::transform(given, other.given, given.begin(), std::plus());
}

Rounds::Rounds(const resources::System& system, parallel::Crew& crew, Partition partition,
               ThermalRule rule)
    : system_(system),
      crew_(crew),
      pool_(system),
      prices_(system.site_table()),
      rule_(std::move(rule)),
      request_(crew.enrol([this](auto request) { return solve_share(request); })),
      cuts_request_(crew.enrol([this](auto request) {
        parallel::unpack(request, cuts_);
        // Tables are only as wide as the slots that have been used.
        int channels = prices_.channels();
        live_cuts_.clear();
        for (int index = 0; index < std::ssize(cuts_); ++index) {
          if (!cuts_[index].weights_mw.empty()) {
            live_cuts_.push_back(index);
            channels = std::max(channels, system_.sites.channels.first_cut + index % slots_ + 1);
          }
        }
        prices_ = {channels, system_.hours, system_.sites.served, system_.sites.size()};
        return parallel::Bytes();
      })),
      plans_request_(crew.enrol([this](auto request) {
        bool mean = false;
        parallel::unpack(request, mean);
        return own_plans(mean);
      })),
      first_resource_(static_cast<int>(system.models.size())),
      steps_per_mw_(std::ldexp(1.0, 49 - std::ilogb(system.capacity_mw))),
      subproblems_(system.resources.size()),
      mean_plans_(system.resources.size()),
      scratches_(crew.threads()) {
  for (const resources::ThermalModel& model : system.models) {
    work_.push_back(resources::estimated_work(model));
  }
  for (const auto& resource : system.resources) {
    work_.push_back(resource->estimated_work());
  }
  // Resources, and a rule, remember earlier rounds on their rank.
  const int movable = partition == Partition::work && !rule_ ? first_resource_ : 0;
  shares_ = parallel::Shares(crew.size(), work_, partition, movable);
  worth_threads_ = estimated_work() > least_work_for_threads;
}

double Rounds::estimated_work() const { return std::accumulate(work_.begin(), work_.end(), 0.0); }

Rounds::Sums Rounds::add_up(const std::vector<parallel::Bytes>& replies, Round& round) const {
  Sums total;
  for (const parallel::Bytes& reply : replies) {
    Sums sums;
    std::vector<Answer> answers;
    parallel::unpack(reply, sums, answers);
    total.add(sums);
    for (Answer& answer : answers) {
      if (answer.fixed_unit >= 0) {
        round.fixed_runs[answer.fixed_unit] = std::move(answer.runs);
      } else {
        round.runs[answer.item] = std::move(answer.runs);
      }
    }
  }
  return total;
}

std::vector<resources::Plan> Rounds::plans(bool mean) {
  std::vector<resources::Plan> all(system_.resources.size());
  const parallel::Crew::Answers answers = crew_.ask(plans_request_, parallel::pack(mean));
  for (const parallel::Bytes& reply : answers.by_rank) {
    std::vector<resources::Plan> plans;
    parallel::unpack(reply, plans);
    for (std::size_t k = 0; k < plans.size(); ++k) {
      if (!plans[k].empty()) {
        all[k] = std::move(plans[k]);
      }
    }
  }
  return all;
}

void Rounds::set_cuts(const Cuts& cuts) {
  crew_.ask(cuts_request_, parallel::pack(cuts));
  cuts_ = cuts;
  if (first_cut_row_ < 0) {
    first_cut_row_ = pool_.size();
    std::vector<std::shared_ptr<const couplings::Form>> forms(slots_);
    for (int slot = 0; slot < slots_; ++slot) {
      forms[slot] = std::make_shared<couplings::Form>(couplings::Form{{couplings::part_by_site(
          system_, system_.sites.channels.first_cut + slot, [](auto&) { return 1.0; })}});
    }
    for (int cut = 0; cut < std::ssize(cuts); ++cut) {
      const int hour = cut / slots_;
      couplings::Row row{
          {couplings::Pool::no_family, cut % slots_, hour}, hour + 1, forms[cut % slots_]};
      row.size_mw = pool_[pool_.balance_row(hour)].size_mw /
                    (cut % slots_ < capacity_slots ? 1 : std::max(1, system_.units()));
      pool_.add(std::move(row));
    }
  }
  for (int cut = 0; cut < std::ssize(cuts); ++cut) {
    pool_.set_lower(first_cut_row_ + cut,
                    cuts[cut].weights_mw.empty() ? -unlimited : cuts[cut].least_mw);
  }
}

Round Rounds::solve(const Prices& prices, bool with_schedules) {
  return solve(pool_.numbered(prices), with_schedules, {});
}

void Rounds::read_sums(const Sums& total, Round& round) const {
  round.given = {prices_.channels(), system_.hours, system_.sites.served, system_.sites.size()};
  auto sum = total.given.begin();
  for (int site = 0; site < system_.sites.served; ++site) {
    for (int channel = 0; channel < round.given.channels(); ++channel) {
      for (int hour = 0; hour < system_.hours; ++hour) {
        round.given(channel, hour, site) = static_cast<double>(*sum++) / steps_per_mw_;
      }
    }
  }
  round.work = total.work + 2 * std::ssize(total.given) +
               10LL * system_.hours * (system_.sites.size() - system_.sites.served);
  round.value = static_cast<double>(total.value) / steps_per_dollar;
}

/// What the rows' bounds are worth, with the answers of the offers that are aligned with them.
double Rounds::value_of_rows(const Multipliers& multipliers) const {
  double value = 0;
  for (int row = 0; row < std::ssize(multipliers); ++row) {
    if (const double price = multipliers[row]; price != 0) {
      value += price * (price > 0 ? pool_[row].lower : pool_[row].upper);
    }
  }
  for (const resources::Offer& offer : system_.offers) {
    for (int hour = 0; offer.is_aligned && hour < system_.hours; ++hour) {
      const int row = offer.is_reserve() ? pool_.reserve_row(hour) : pool_.balance_row(hour);
      const double loss = offer.price[hour] - multipliers[row];
      value += std::min(loss * offer.low_mw[hour], loss * offer.high_mw[hour]);
    }
  }
  return value;
}

Round Rounds::solve(const Multipliers& multipliers, bool with_schedules,
                    std::span<const Fixing> fixings) {
  pool_.price(multipliers, prices_);
  const parallel::Crew::Answers replies = crew_.ask(
      request_, parallel::pack(prices_.served_only(), std::vector(fixings.begin(), fixings.end()),
                               with_schedules, shares_.ends()));
  const std::vector<double>& seconds = replies.seconds_by_rank;
  shares_.adapt(seconds);
  usage_.own_seconds += seconds[0];
  usage_.slowest_seconds += std::ranges::max(seconds);
  usage_.mean_seconds += std::accumulate(seconds.begin(), seconds.end(), 0.0) / crew_.size();
  if (usage_.bytes_per_round == 0) {
    usage_.bytes_per_round = replies.bytes_moved;
  }

  Round round;
  round.runs.resize(with_schedules ? system_.models.size() : 0);
  const Sums total = add_up(replies.by_rank, round);
  read_sums(total, round);
  round.value += system_.fixed_future_cost +
                 resources::answer_offers(system_, prices_, round.given) +
                 value_of_rows(multipliers);
  if (!live_cuts_.empty()) {
    round.value -=
        shortfall_rebate(pool_, cuts_, first_cut_row_, multipliers, prices_, round.given);
  }
  const auto unmet = [&](int row) { return pool_[row].lower - pool_[row].activity(round.given); };
  for (int hour = 0; hour < system_.hours; ++hour) {
    round.unmet.demand_mw.push_back(unmet(pool_.balance_row(hour)));
    round.unmet.reserve_mw.push_back(unmet(pool_.reserve_row(hour)));
  }
  if (total.stuck < std::ssize(work_)) {
    round.value = resources::impossible;
    round.stuck = describe(total.stuck);
  }
  return round;
}

std::string Rounds::describe(int item) const {
  const Case& problem = system_.problem;
  if (item < first_resource_) {
    const auto unit = std::ranges::find(system_.model_of, item) - system_.model_of.begin();
    return fmt::format(
        "thermal unit '{}': no schedule keeps its limits, ramps, minimum times and windows at once",
        problem.thermal[unit].name);
  }
  return system_.resources[item - first_resource_]->describe_infeasibility();
}

Unmet after_offers(const resources::System& system, const Prices& prices, Unmet unmet) {
  for (const bool marginal : {false, true}) {
    for (const resources::Offer& offer : system.offers) {
      const std::vector<double>& price = offer.is_reserve() ? prices.reserve : prices.energy;
      std::vector<double>& mw = offer.is_reserve() ? unmet.reserve_mw : unmet.demand_mw;
      for (int hour = 0; offer.is_aligned && hour < system.hours; ++hour) {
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
