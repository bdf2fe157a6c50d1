#include "resources/scenarios/scenario_set.hpp"

#include <exception>
#include <numeric>
#include <set>
#include <utility>

#include "model/scenarios.hpp"
#include "model/steps.hpp"
#include "parallel/case_fields.hpp"

namespace penstock::resources {

std::vector<int> varied_thermal_units(const Case& problem) {
  std::set<std::string_view> names;
  for (const Scenario& scenario : problem.scenarios) {
    for (const Variation& variation : scenario.variations) {
      if (variation.group == "thermal_generators") {
        names.insert(variation.name);
      }
    }
  }
  std::vector<int> units;
  for (int unit = 0; unit < std::ssize(problem.thermal); ++unit) {
    if (names.contains(problem.thermal[unit].name)) {
      units.push_back(unit);
    }
  }
  return units;
}

void arrange_scenario(const Case& problem, int scenario, std::span<const int> varied_units,
                      const System* same_grid, Case& plain, std::optional<System>& system) {
  plain = model::in_steps(model::scenario_case(problem, scenario));
  system.emplace(plain, same_grid, varied_units);
  for (const ThermalUnit& unit : plain.thermal) {
    system->common.push_back(!unit.fast_start);
  }
}

std::vector<parallel::Bytes> ScenarioSet::deal(const Case& problem, int ranks) {
  const std::vector<double> probabilities = model::probabilities(problem);
  const int count = model::scenario_count(problem);
  const parallel::Bytes common =
      parallel::pack(model::without_scenarios(problem), varied_thermal_units(problem), count);
  std::vector<parallel::Bytes> messages(ranks, common);
  for (int rank = 0; rank < ranks; ++rank) {
    std::vector<Scenario> own;
    std::vector<double> weights;
    for (int scenario = rank; scenario < count; scenario += ranks) {
      own.push_back(problem.scenarios[scenario]);
      weights.push_back(probabilities[scenario]);
    }
    const parallel::Bytes rest = parallel::pack(own, weights);
    messages[rank].insert(messages[rank].end(), rest.begin(), rest.end());
  }
  return messages;
}

ScenarioSet::ScenarioSet(std::span<const std::byte> dealt, parallel::Crew& crew,
                         parallel::Communicator ranks, const parallel::Stop* stop)
    : crew_(crew), ranks_(std::move(ranks)), stop_(stop), sums_(crew.threads()) {
  parallel::unpack(dealt, share_.problem, share_.varied_units, share_.count,
                   share_.problem.scenarios, share_.probabilities);
  members_.resize(share_.problem.scenarios.size());
  const auto arrange = [&](int slot) {
    Member& member = members_[slot];
    arrange_scenario(share_.problem, slot, share_.varied_units, slot == 0 ? nullptr : &system(0),
                     member.problem, member.system);
    member.system->stop = stop;
  };
  if (slots() > 0) {
    arrange(0);  // first, since the others share its grid
    crew_.for_each(slots() - 1, [&](int index, int) { arrange(index + 1); });
  }
}

ScenarioSet::ScenarioSet(const Case& user_case, const Case& plain, parallel::Crew& crew,
                         const parallel::Stop* stop)
    : own_case_(&user_case), crew_(crew), stop_(stop), members_(1), sums_(1) {
  share_.count = 1;
  members_.front().system.emplace(plain).stop = stop;
}

std::string ScenarioSet::label(int slot) const {
  return own_case().scenarios.empty() ? ""
                                      : "scenario \"" + own_case().scenarios[slot].name + "\": ";
}

ScenarioSet::Totals ScenarioSet::ask_alone(const Job& job, std::size_t sums) {
  sums_.front().reset(sums);
  parallel::Bytes reply;
  job({0, 0, 1, system(0), sums_.front(), reply});
  Totals totals{sums_.front().totals(), {}};
  if (!reply.empty()) {
    totals.replies.emplace_back(0, std::move(reply));
  }
  return totals;
}

// A rank that fails still takes part in the sum, so that the others are not left waiting.
int ScenarioSet::enrol_job(std::function<Job(std::span<const std::byte>)> prepare) {
  return crew_.enrol([this, prepare = std::move(prepare)](std::span<const std::byte> message) {
    std::size_t count = 0;
    parallel::unpack(message, count);
    sums_.front().reset(count);
    const parallel::Stopwatch watch;
    parallel::Bytes replies;
    std::exception_ptr failure;
    try {
      for (ExactSums& sums : std::span(sums_).subspan(1)) {
        sums.reset(count);
      }
      replies = run(prepare(message.subspan(sizeof count)));
    } catch (...) {
      failure = std::current_exception();
    }
    const double seconds = watch.seconds();
    ranks_.add_up(sums_.front().parts());
    crew_.count_communication(watch.seconds() - seconds);
    if (failure) {
      std::rethrow_exception(failure);
    }
    return parallel::pack(seconds, replies);
  });
}

parallel::Bytes ScenarioSet::run(const Job& job) {
  std::vector<parallel::Bytes> replies(members_.size());
  crew_.for_each(slots(), [&](int slot, int thread) {
    job({slot, thread, share_.probabilities[slot], system(slot), sums_[thread], replies[slot]});
  });
  for (const ExactSums& sums : std::span(sums_).subspan(1)) {
    sums_.front().add(sums);
  }
  return std::ranges::all_of(replies, &parallel::Bytes::empty) ? parallel::Bytes()
                                                               : parallel::pack(replies);
}

ScenarioSet::Totals ScenarioSet::ask(int number, const parallel::Bytes& request, std::size_t sums) {
  parallel::Bytes message = parallel::pack(sums);
  message.insert(message.end(), request.begin(), request.end());
  parallel::Crew::Answers answers = crew_.ask(number, message);
  Totals totals{sums_.front().totals(), {}};
  std::vector<double> seconds(crew_.size());
  for (int rank = 0; rank < crew_.size(); ++rank) {
    parallel::Bytes packed;
    parallel::unpack(std::exchange(answers.by_rank[rank], {}), seconds[rank], packed);
    std::vector<parallel::Bytes> replies;
    if (!packed.empty()) {
      parallel::unpack(packed, replies);
    }
    for (int slot = 0; slot < std::ssize(replies); ++slot) {
      if (!replies[slot].empty()) {
        totals.replies.emplace_back(rank + slot * crew_.size(), std::move(replies[slot]));
      }
    }
  }
  std::ranges::sort(totals.replies, {}, [](const auto& reply) { return reply.first; });
  usage_.own_seconds += seconds[0];
  usage_.slowest_seconds += std::ranges::max(seconds);
  usage_.mean_seconds += std::accumulate(seconds.begin(), seconds.end(), 0.0) / crew_.size();
  if (crew_.size() > 1) {
    usage_.bytes += answers.bytes_moved + static_cast<std::int64_t>(2 * sums * sizeof(double));
  }
  return totals;
}

}  // namespace penstock::resources
