#include "primal/scenarios/joint_dispatch.hpp"

#include <utility>

#include "primal/search/local_search.hpp"

namespace penstock::primal {
namespace {

constexpr double work_of_request = 2000;

enum StandingSum { work_sum, cost_sum, imbalance_sum, least_gain_sum, standing_sums };

}  // namespace

struct JointDispatch::Member {
  Member(const System& system, Start start, int index)
      : scenario(index),
        centre(std::move(start.centre)),
        dispatch(system, std::move(start.held)),
        descent(dispatch, centre) {
    dispatch.commit_first(start.commitment);
    dispatch.start_from(centre);
    for (int unit = 0; unit < system.units(); ++unit) {
      if (!system.common[unit]) {
        fast_units.push_back(unit);
      }
    }
  }

  /// Since it was last asked.
  double new_work() {
    const std::int64_t total = dispatch.work() + descent.work() + other_work;
    return static_cast<double>(total - std::exchange(counted_work, total)) + work_of_request;
  }

  void report(const Visit& visit) {
    const double imbalance = dispatch.total_imbalance_mw();
    visit.sums.add(work_sum, new_work());
    visit.sums.add(cost_sum, visit.weight * (solved ? dispatch.cost() : lp::infinity));
    visit.sums.add(imbalance_sum, imbalance < balanced_mw ? 0 : imbalance);
    visit.sums.add(least_gain_sum, visit.weight * least_gain(dispatch));
  }

  int scenario;
  RowPrices centre;
  Dispatch dispatch;
  Descent descent;
  std::vector<int> fast_units;
  Commitment noted;
  bool solved = true;
  std::int64_t other_work = 0;
  std::int64_t counted_work = 0;
};

template <class Request>
JointDispatch::Call<Request> JointDispatch::enrol(
    std::function<void(const Request&, Member&)> work) {
  return scenarios_.enrol<Request>(
      [this, work = std::move(work)](const Request& request, const Visit& visit) {
        work(request, *members_[visit.slot]);
        members_[visit.slot]->report(visit);
      });
}

template <class Request>
JointDispatch::Standing JointDispatch::ask(const Call<Request>& call, const Request& request) {
  const std::vector<double> sums = call(request, standing_sums).sums;
  work_ += sums[work_sum];
  return {sums[cost_sum], sums[imbalance_sum], sums[least_gain_sum]};
}

JointDispatch::JointDispatch(resources::ScenarioSet& scenarios,
                             std::function<Start(int, bool)> start_of)
    : scenarios_(scenarios), start_of_(std::move(start_of)), members_(scenarios.slots()) {
  begin_ = scenarios.enrol<Beginning>(std::bind_front(&JointDispatch::begin_member, this));
  play_ = scenarios.enrol<Play>(std::bind_front(&JointDispatch::play_member, this));
  price_ = enrol<double>([](const double& margin, Member& member) {
    member.dispatch.price_imbalance(member.centre, margin);
    member.dispatch.enforce_all_rows();
  });
  enforce_ = enrol<int>([](int, Member& member) { member.dispatch.enforce_all_rows(); });
  commit_ = enrol<std::vector<Commitment>>([this](const auto& commitments, Member& member) {
    const System& system = member.dispatch.system();
    const int own = std::ssize(commitments) == scenarios_.count() ? member.scenario : 0;
    for (int unit = 0; unit < system.units(); ++unit) {
      const OnOff on = commitments[system.is_common(unit) ? 0 : own][unit];
      if (is_runnable(system.unit(unit), on)) {
        member.dispatch.commit(unit, on);
      }
    }
    member.dispatch.enforce_all_rows();
  });
  open_ = enrol<Opening>([](const Opening& opening, Member& member) {
    if (!member.dispatch.is_sound()) {
      return;
    }
    member.descent.settle(opening.window, opening.water_stiffness,
                          member.fast_units.empty() ? 0 : opening.attempts);
  });
  try_ = enrol<int>([](const int&, Member& member) {
    const std::vector<Change> changes = member.descent.market().changes();
    member.descent.market().revert();
    member.dispatch.begin_trial();
    for (const auto& [unit, on] : changes) {
      member.dispatch.commit(unit, on);
    }
    member.solved = member.dispatch.solve();
  });
  judge_ = enrol<bool>([](const bool& keeps, Member& member) {
    keeps ? member.dispatch.keep_trial() : member.dispatch.undo_trial();
    member.solved = true;
  });
  discourage_ = enrol<Discouraging>([](const Discouraging& request, Member& member) {
    member.descent.market().discourage(request.change, request.penalty);
  });
  search_ = enrol<Searching>([](const Searching& request, Member& member) {
    const std::int64_t before = member.dispatch.work();
    LocalSearch search(member.dispatch, member.centre, request.hourly_gap,
                       (request.seed << 32U) + member.scenario);
    search.explore(request.window, static_cast<std::int64_t>(request.work));
    member.other_work += search.work() - (member.dispatch.work() - before);
  });
  note_ = enrol<bool>([](const bool& recalls, Member& member) {
    if (!recalls) {
      member.noted = member.dispatch.commitment();
      return;
    }
    for (int unit = 0; unit < std::ssize(member.noted); ++unit) {
      member.dispatch.commit(unit, member.noted[unit]);
    }
    member.dispatch.enforce_all_rows();
  });
}

JointDispatch::~JointDispatch() = default;

Descent& JointDispatch::first() { return members_.front()->descent; }

Dispatch& JointDispatch::dispatch(int slot) { return members_[slot]->dispatch; }

void JointDispatch::begin_member(const Beginning& beginning, const Visit& visit) {
  std::unique_ptr<Member>& member = members_[visit.slot];
  Commitment noted = member ? std::move(member->noted) : Commitment();
  member.reset();
  member = std::make_unique<Member>(visit.system, start_of_(visit.slot, beginning.holds_water),
                                    scenarios_.scenario_in(visit.slot));
  member->noted = std::move(noted);
  member->dispatch.price_imbalance(member->centre, beginning.margin);
  member->dispatch.enforce_all_rows();
  member->report(visit);
}

void JointDispatch::play_member(const Play& play, const Visit& visit) {
  Member& member = *members_[visit.slot];
  Market& market = member.descent.market();
  Responder& responder = member.descent.responder();
  if (play.reverts) {
    market.revert();
  }
  if (play.softened) {
    market.soften(*play.softened, play.margin);
  }
  for (const auto& [unit, on] : play.changes) {
    market.change(unit, on);
  }
  if (play.fast_units_answer) {
    member.descent.let_answer(member.descent.let_answer(member.fast_units));
  }
  const auto hours = static_cast<std::size_t>(market.window().end - market.window().begin);
  std::size_t next = 0;
  const auto tell = [&](std::span<const double> values) {
    visit.sums.add(next, values.first(hours), visit.weight);
    next += hours;
  };
  for (const int unit : play.losses_of) {
    tell(responder.hourly_losses(unit, play.at_centre));
  }
  for (const int unit : play.costs_of) {
    for (const std::vector<double>& costs : responder.place_costs(unit)) {
      tell(costs);
    }
  }
  visit.sums.add(next, visit.weight * market.added_cost());
  visit.sums.add(next + 1, member.new_work());
}

JointDispatch::Told JointDispatch::play(const Play& play) {
  const Hours window = first().market().window();
  Told told;
  told.hours = window.end - window.begin;
  told.first_cost = play.losses_of.size() * told.hours;
  told.sums = play_(play, told.first_cost + 4 * play.costs_of.size() * told.hours + 2).sums;
  told.added_cost = told.sums[told.sums.size() - 2];
  work_ += told.sums.back();
  return told;
}

void JointDispatch::begin(bool holds_water, double margin) {
  standing_ = ask(begin_, {holds_water, margin});
}

void JointDispatch::price_imbalance(double margin) { standing_ = ask(price_, margin); }

void JointDispatch::enforce_all_rows() { standing_ = ask(enforce_, 0); }

void JointDispatch::commit(const std::vector<Commitment>& commitments) {
  standing_ = ask(commit_, commitments);
}

void JointDispatch::open(Hours window, double water_stiffness, int attempts) {
  standing_ = ask(open_, {window, water_stiffness, attempts});
}

bool JointDispatch::try_play(double cutoff) {
  const Standing tried = ask(try_, 0);
  const bool keeps = tried.cost <= cutoff && (tried.is_balanced() || !standing_.is_balanced());
  standing_ = ask(judge_, keeps);
  return keeps;
}

void JointDispatch::discourage(const Change& change, double penalty) {
  ask(discourage_, {change, penalty});
}

void JointDispatch::search_fast_units(Hours window, double hourly_gap, double work_each) {
  if (!members_.front()->fast_units.empty()) {
    standing_ = ask(search_, {window, hourly_gap, work_each, ++searches_});
  }
}

void JointDispatch::remember() { ask(note_, false); }

void JointDispatch::recall() { standing_ = ask(note_, true); }

}  // namespace penstock::primal
