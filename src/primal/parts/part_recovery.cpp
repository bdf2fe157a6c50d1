#include "primal/parts/part_recovery.hpp"

#include <utility>

#include "parallel/case_fields.hpp"
#include "primal/search/construction.hpp"
#include "resources/thermal/thermal.hpp"

namespace penstock::primal {
namespace {

/// With 24, the gap on 10,000 units is 0.002% and not 0.003%, in thrice the time.
constexpr int free_burden_in_part = 4;

/// Adds up what held resources give.
class ServiceOfPlans final : public resources::Wiring {
 public:
  ServiceOfPlans(const System& system, Service& given) : system_(system), given_(given) {}

  lp::Simplex& lp() override { return lp_; }
  int add_column(std::span<const Gift>, std::span<const lp::Entry> own, const lp::Range& range,
                 double unit_cost) override {
    return lp_.add_column(own, range, unit_cost);
  }
  void add_fixed(const Gift& gift) override {
    if (gift.channel == Channels::output) {
      given_.mw[gift.step] += gift.amount;
    } else if (gift.channel == Channels::room && system_.sites.all[gift.site].gives_reserve) {
      given_.reserve_mw[gift.step] += gift.amount;
    }
  }

 private:
  const System& system_;
  Service& given_;
  lp::Simplex lp_;
};

}  // namespace

PartRecovery::PartRecovery(const System& system, parallel::Crew& crew)
    : system_(system),
      crew_(crew),
      parts_(deal_fleet(system)),
      answer_request_(crew.enrol([this](auto request) {
        std::vector<resources::Plan> plans;
        parallel::unpack(request, multipliers_, plans);
        return for_own_parts([&](int part) {
          answers_[part] = answer(parts_[part], plans);
          return parallel::pack(answers_[part].given);
        });
      })),
      construct_request_(crew.enrol([this](auto request) {
        Service missing;
        parallel::unpack(request, missing);
        return for_own_parts([&](int part) { return construct_part(part, missing); });
      })),
      answers_(parts_.size()) {}

parallel::Bytes PartRecovery::for_own_parts(const std::function<parallel::Bytes(int)>& work) {
  const int count =
      (static_cast<int>(parts_.size()) - crew_.rank() + crew_.size() - 1) / crew_.size();
  std::vector<parallel::Bytes> replies(count);
  crew_.for_each(count, [&](int index, int /*thread*/) {
    replies[index] = work(crew_.rank() + index * crew_.size());
  });
  return parallel::pack(replies);
}

std::vector<parallel::Bytes> PartRecovery::ask_parts(int request, const parallel::Bytes& payload) {
  std::vector<parallel::Bytes> by_part(parts_.size());
  const parallel::Crew::Answers answers = crew_.ask(request, payload);
  for (int rank = 0; rank < crew_.size(); ++rank) {
    std::vector<parallel::Bytes> replies;
    parallel::unpack(answers.by_rank[rank], replies);
    for (int index = 0; index < std::ssize(replies); ++index) {
      by_part[rank + index * crew_.size()] = std::move(replies[index]);
    }
  }
  return by_part;
}

PartRecovery::Answer PartRecovery::answer(const FleetPart& part,
                                          const std::vector<resources::Plan>& plans) const {
  Answer answer;
  auto& [mw, reserve_mw] = answer.given;
  mw.resize(system_.hours);
  reserve_mw.resize(system_.hours);
  const Prices without_reserve{multipliers_.energy, std::vector<double>(system_.hours)};
  resources::ThermalSolver solver;
  for (const int unit : part.units) {
    const bool counts = system_.sites.all[system_.site_of_unit(unit)].gives_reserve;
    const resources::Response& response = solver.solve(
        system_.unit(unit), counts ? static_cast<const Prices&>(multipliers_) : without_reserve);
    answer.commitment.push_back(hours_on(response.runs, system_.hours));
    for (const auto& [begin, end] : response.runs) {
      for (int hour = begin; hour < end; ++hour) {
        mw[hour] += response.mw[hour];
        reserve_mw[hour] += counts ? response.reserve_mw[hour] : 0;
      }
    }
  }
  ServiceOfPlans others(system_, answer.given);
  for (const int index : part.resources) {
    if (!answer.plans.emplace_back(plans[index]).empty()) {
      system_.resources[index]->add_held(plans[index], others);
    }
  }
  return answer;
}

/// Empty if the part has no schedule.
parallel::Bytes PartRecovery::construct_part(int part, const Service& missing) {
  Answer answer = std::exchange(answers_[part], {});
  const auto count = static_cast<int>(parts_.size());
  answer.given.add(missing, 1.0 / count);
  const Case problem = case_of_part(system_, parts_[part], count, std::move(answer.given));
  System system(problem);
  system.stop = system_.stop;
  Dispatch dispatch(system,
                    hold(system, multipliers_, std::move(answer.plans), free_burden_in_part));
  dispatch.commit_first(answer.commitment);
  dispatch.start_from(multipliers_);
  primal::construct(dispatch, multipliers_, [] { return false; });
  const std::optional<Dispatch::Completed> done =
      dispatch.total_imbalance_mw() < balanced_mw ? dispatch.complete() : std::nullopt;
  return done ? parallel::pack(done->schedule, done->prices, done->plans) : parallel::Bytes();
}

std::optional<Dispatch::Completed> PartRecovery::construct(const dual::Lead& lead) {
  Service missing{system_.problem.demand_mw, {}};
  for (int hour = 0; hour < system_.hours; ++hour) {
    missing.reserve_mw.push_back(system_.problem.reserve_mw[hour]);
  }
  for (const auto& reply : ask_parts(answer_request_, parallel::pack(lead.prices, lead.plans))) {
    Service given;
    parallel::unpack(reply, given);
    missing.add(given, -1);
  }
  std::vector<PartSchedule> found;
  for (const parallel::Bytes& reply : ask_parts(construct_request_, parallel::pack(missing))) {
    if (reply.empty()) {
      return std::nullopt;
    }
    parallel::unpack(reply, found.emplace_back());
  }
  return join_parts(system_, parts_, std::move(found));
}

}  // namespace penstock::primal
