#include "primal/interior/fleet_mix.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace penstock::primal {
namespace {

/// A commitment with less weight than this is only there because the method stays interior.
constexpr double least_rounded_weight = 0.02;

}  // namespace

FleetMix::FleetMix(const Dispatch& dispatch, const Decisions& decisions, parallel::Crew& crew)
    : dispatch_(dispatch), system_(dispatch.system()), crew_(crew), workers_(crew.threads()) {
  std::map<std::pair<int, std::vector<std::uint8_t>>, std::vector<int>> alike;
  for (int unit = 0; unit < system_.units(); ++unit) {
    alike[{system_.model_of[unit], decisions[unit]}].push_back(unit);
  }
  for (auto& [kind, units] : alike) {
    Group& group = groups_.emplace_back();
    group.units = std::move(units);
    for (const std::uint8_t on : kind.second) {
      group.duties.push_back(on != 0 ? resources::Duty::on : resources::Duty::off);
    }
  }
}

lp::InteriorPoint::Structure FleetMix::structure() const {
  lp::InteriorPoint::Structure structure{shared_rows(dispatch_), {}, system_.price_scale};
  for (const Group& group : groups_) {
    structure.group_sizes.push_back(static_cast<double>(group.units.size()));
  }
  return structure;
}

FleetMix::Answer FleetMix::answer(const Group& group, const SiteTable& prices,
                                  Worker& worker) const {
  const ThermalModel& unit = system_.unit(group.units.front());
  const int site = system_.site_of_unit(group.units.front());
  const Channels& channels = system_.sites.channels;
  const couplings::Pool& pool = dispatch_.pool();
  worker.prices.read(prices, channels, site, unit);
  const resources::Response& response = worker.solver.answer(unit, worker.prices, group.duties);
  Answer answer{response.value, {}, {}};
  if (response.value == resources::impossible) {
    return answer;
  }
  answer.proposal = {0, hours_on(response.runs, system_.hours), std::vector<double>(system_.hours)};
  worker.sums.assign(pool.size(), 0);
  const auto give = [&](int channel, int hour, double amount) {
    if (channel != Channels::absent) {
      for (const int row : pool.weighing(channel, hour)) {
        worker.sums[row] += amount * pool[row].form->weight(channel, site);
      }
    }
  };
  for (const resources::Run& run : response.runs) {
    give(channels.start, run.begin, run.begin > 0 || !unit.before.on ? 1 : 0);
    for (int hour = run.begin; hour < run.end; ++hour) {
      give(Channels::output, hour, answer.proposal.mw[hour] = response.mw[hour]);
      give(Channels::room, hour, response.reserve_mw[hour]);
      give(channels.on, hour, 1);
    }
  }
  const auto give_all = [&](int channel, const std::vector<double>& amounts) {
    for (int hour = 0; hour < std::ssize(amounts); ++hour) {
      give(channel, hour, amounts[hour]);
    }
  };
  give_all(Channels::room, response.offline_mw);
  for (int product = 0; product < std::ssize(response.product_mw); ++product) {
    give_all(channels.product(product), response.product_mw[product]);
  }
  for (int row = 0; row < pool.size(); ++row) {
    if (worker.sums[row] != 0) {
      answer.entries.push_back({row, worker.sums[row]});
    }
  }
  return answer;
}

FleetMix::Answers FleetMix::propose(lp::InteriorPoint& method, std::span<const double> multipliers,
                                    double least_gain) {
  SiteTable prices = system_.site_table();
  dispatch_.pool().price(multipliers, prices);
  std::vector<Answer> answers(groups_.size());
  crew_.for_each(static_cast<int>(groups_.size()), [&](int group, int thread) {
    answers[group] = answer(groups_[group], prices, workers_[thread]);
  });
  Answers all{0, std::vector<double>(multipliers.size())};
  for (int index = 0; index < std::ssize(groups_); ++index) {
    Group& group = groups_[index];
    auto& [value, entries, proposal] = answers[index];
    if (value == resources::impossible) {
      return {unlimited, {}};
    }
    const auto copies = static_cast<double>(group.units.size());
    const double cost = value + lp::dot(entries, multipliers);
    all.value += copies * value;
    for (auto& [row, amount] : entries) {
      all.sums[row] += copies * amount;
      row = dispatch_.coupled().number_in_lp(row);
    }
    if (copies * method.gain_of(index, entries, cost) > least_gain) {
      proposal.number = method.propose(index, entries, cost);
      group.proposals.push_back(std::move(proposal));
    }
    work_ += resources::estimated_work(system_.unit(group.units.front()));
  }
  return all;
}

std::vector<Mix> FleetMix::mixes(const lp::InteriorPoint& method) const {
  std::vector<Mix> mixes;
  for (const Group& group : groups_) {
    std::vector<Share>& shares = mixes.emplace_back(Mix{group.units, {}}).shares;
    for (const auto& [number, on, mw] : group.proposals) {
      auto share = std::ranges::find(shares, on, &Share::on);
      if (share == shares.end()) {
        share = shares.insert(share, {on, 0, mw});
      }
      share->weight += method.weight(number);
      for (int hour = 0; hour < system_.hours; ++hour) {
        share->mw[hour] += method.weight(number) / share->weight * (mw[hour] - share->mw[hour]);
      }
    }
    std::ranges::stable_sort(shares, std::greater(), &Share::weight);
  }
  return mixes;
}

std::vector<int> shared_rows(const Dispatch& dispatch) {
  const couplings::Pool& pool = dispatch.pool();
  const std::set<int> sites(dispatch.system().site_of_model.begin(),
                            dispatch.system().site_of_model.end());
  const auto weighs_a_unit = [&](const couplings::Form::Part& part) {
    return std::ranges::any_of(sites, [&](int site) { return part.weights[site] != 0; });
  };
  std::vector<int> rows;
  for (int row = 0; row < pool.size(); ++row) {
    if (row < pool.first_other() || std::ranges::any_of(pool[row].form->parts, weighs_a_unit)) {
      rows.push_back(dispatch.coupled().number_in_lp(row));
    }
  }
  return rows;
}

SiteTable output_of(const System& system, const std::vector<Mix>& mixes) {
  SiteTable output(1, system.hours, system.sites.served, system.sites.size());
  for (const Mix& mix : mixes) {
    for (const Share& share : mix.shares) {
      for (int hour = 0; hour < system.hours; ++hour) {
        output(Channels::output, hour, system.site_of_unit(mix.units.front())) +=
            share.weight * share.mw[hour];
      }
    }
  }
  return output;
}

// Water moves energy between hours almost freely, so the sum that is owed counts besides each
// hour's.
Commitment round_mixes(const System& system, const std::vector<Mix>& mixes) {
  std::vector<Mix> largest_first = mixes;
  std::ranges::stable_sort(largest_first, std::greater(), [&](const Mix& mix) {
    return system.unit(mix.units.front()).largest_mw;
  });
  Commitment commitment(system.units());
  std::vector<double> owed_mw(system.hours);
  const auto miss_with = [&](const Share& share) {
    double sum = 0;
    double squares = 0;
    for (int hour = 0; hour < system.hours; ++hour) {
      sum += owed_mw[hour] - share.mw[hour];
      squares += (owed_mw[hour] - share.mw[hour]) * (owed_mw[hour] - share.mw[hour]);
    }
    return squares + sum * sum / system.hours;
  };
  for (const auto& [units, shares] : largest_first) {
    std::vector<double> left;
    for (const Share& share : shares) {
      left.push_back(share.weight);
    }
    for (const int unit : units) {
      std::size_t best = std::ranges::max_element(left) - left.begin();
      for (const Share& share : shares) {
        for (int hour = 0; hour < system.hours; ++hour) {
          owed_mw[hour] += share.weight / static_cast<double>(units.size()) * share.mw[hour];
        }
      }
      for (std::size_t k = 0; k < shares.size(); ++k) {
        if (left[k] > least_rounded_weight && miss_with(shares[k]) < miss_with(shares[best])) {
          best = k;
        }
      }
      left[best] -= 1;
      commitment[unit] = shares[best].on;
      std::ranges::transform(owed_mw, shares[best].mw, owed_mw.begin(), std::minus());
    }
  }
  return commitment;
}

}  // namespace penstock::primal
