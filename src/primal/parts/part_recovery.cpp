#include "primal/parts/part_recovery.hpp"

#include <utility>

#include "parallel/case_fields.hpp"
#include "primal/search/construction.hpp"
#include "resources/thermal/thermal.hpp"

namespace penstock::primal {
namespace {

/// In hydro groups. With 24, the gap on 10,000 units is 0.002% and not 0.003%, in thrice the time.
constexpr int free_water_in_part = 4;

}  // namespace

PartRecovery::PartRecovery(const System& system, parallel::Crew& crew)
    : system_(system),
      crew_(crew),
      parts_(deal_fleet(system)),
      answer_request_(crew.enrol([this](auto request) {
        std::vector<resources::WaterPlan> hydro;
        parallel::unpack(request, multipliers_, hydro);
        return for_own_parts([&](int part) {
          answers_[part] = answer(parts_[part], hydro);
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
                                          const std::vector<resources::WaterPlan>& hydro) const {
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
  for (const int index : part.hydro_groups) {
    const resources::HydroGroup& group = system_.hydro[index];
    const bool counts = system_.sites.all[group.site].gives_reserve;
    const std::vector<double>& plan = answer.hydro.emplace_back(hydro[index]).mw;
    for (int hour = 0; hour < system_.hours; ++hour) {
      mw[hour] += plan[hour];
      reserve_mw[hour] += counts ? group.merged.maximum_mw[hour] - plan[hour] : 0;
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
  const System system(problem);
  Dispatch dispatch(
      system, hold_water(system, multipliers_, std::move(answer.hydro), {}, free_water_in_part));
  dispatch.commit_first(answer.commitment);
  dispatch.start_from(multipliers_);
  primal::construct(dispatch, multipliers_, [] { return false; });
  const std::optional<Dispatch::Completed> done =
      dispatch.total_imbalance_mw() < balanced_mw ? dispatch.complete() : std::nullopt;
  return done ? parallel::pack(done->schedule, done->prices, done->hydro_water_values)
              : parallel::Bytes();
}

std::optional<Dispatch::Completed> PartRecovery::construct(
    const RowPrices& multipliers, const std::vector<resources::WaterPlan>& hydro) {
  Service missing{system_.problem.demand_mw, {}};
  for (int hour = 0; hour < system_.hours; ++hour) {
    missing.reserve_mw.push_back(system_.problem.reserve_mw[hour]);
  }
  for (const auto& reply : ask_parts(answer_request_, parallel::pack(multipliers, hydro))) {
    Service given;
    parallel::unpack(reply, given);
    missing.add(given, -1);
  }
  std::vector<Dispatch::Completed> completed;
  for (const parallel::Bytes& reply : ask_parts(construct_request_, parallel::pack(missing))) {
    if (reply.empty()) {
      return std::nullopt;
    }
    Dispatch::Completed& own = completed.emplace_back();
    parallel::unpack(reply, own.schedule, own.prices, own.hydro_water_values);
  }
  return join_parts(system_, parts_, std::move(completed));
}

}  // namespace penstock::primal
