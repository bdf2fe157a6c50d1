#include "primal/interior/fleet_mix.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace penstock::primal {

FleetMix::FleetMix(const Dispatch& dispatch, const Decisions& decisions, parallel::Crew& crew)
    : dispatch_(dispatch), system_(dispatch.system()), crew_(crew), workers_(crew.threads()) {
  std::map<std::pair<int, std::vector<resources::Duty>>, std::vector<int>> alike;
  for (int unit = 0; unit < system_.units(); ++unit) {
    alike[{system_.model_of[unit], decisions[unit]}].push_back(unit);
  }
  for (auto& [kind, units] : alike) {
    Group& group = groups_.emplace_back();
    group.units = std::move(units);
    group.duties = kind.second;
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
    const double gain = copies * method.gain_of(index, entries, cost);
    all.gain += std::max(0.0, gain);
    if (gain > least_gain) {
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
    Mix& mix = mixes.emplace_back(Mix{group.units, {}});
    for (const auto& [number, on, mw] : group.proposals) {
      mix.add({on, method.weight(number), mw});
    }
    mix.sort();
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

}  // namespace penstock::primal
