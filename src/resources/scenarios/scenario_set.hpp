#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "parallel/archive.hpp"
#include "parallel/crew.hpp"
#include "resources/scenarios/exact_sums.hpp"
#include "resources/system.hpp"

namespace penstock::resources {

/// The thermal units that differ in some scenario, in rising order.
std::vector<int> varied_thermal_units(const Case& problem);

/// Arranges one of several scenarios of a case, keeping its plain case in `plain`.
void arrange_scenario(const Case& problem, int scenario, std::span<const int> varied_units,
                      const System* same_grid, Case& plain, std::optional<System>& system);

/// The scenarios of a solve; every case has at least one. Root asks all of them at once, and gets
/// back sums that are the same on any layout.
///
/// Each of several belongs to one rank, which alone holds it and is its crew; root has the first.
/// A lone scenario is held by every rank, and has them all for its crew: root does its part of a
/// request, and brings in the others through that crew.
class ScenarioSet {
 public:
  /// One scenario's turn at a request.
  struct Visit {
    int slot = 0;  ///< among this rank's scenarios
    int thread = 0;
    double weight = 0;
    const System& system;
    ExactSums& sums;
    parallel::Bytes& reply;
  };
  struct Totals {
    std::vector<double> sums;
    std::vector<std::pair<int, parallel::Bytes>> replies;  ///< those not empty, by scenario
  };
  /// Takes the request and the number of sums.
  template <class Request>
  using Call = std::function<Totals(const Request&, std::size_t)>;
  struct Usage {
    double own_seconds = 0;
    double slowest_seconds = 0;
    double mean_seconds = 0;
    std::int64_t bytes = 0;  ///< sent and received by root
  };

  /// The message for each rank. `problem` must be valid, and have several scenarios.
  static std::vector<parallel::Bytes> deal(const Case& problem, int ranks);

  /// Of several. The stop may be null.
  ScenarioSet(std::span<const std::byte> dealt, parallel::Crew& crew, parallel::Communicator ranks,
              const parallel::Stop* stop = nullptr);
  /// Of one: `plain` is in steps and has none. Only root reads `user_case`. Both must outlive it.
  ScenarioSet(const Case& user_case, const Case& plain, parallel::Crew& crew,
              const parallel::Stop* stop = nullptr);
  ScenarioSet(const ScenarioSet&) = delete;
  ScenarioSet& operator=(const ScenarioSet&) = delete;

  /// Every rank enrols the same work in the same order; root alone makes the calls. The work runs
  /// on any thread, and must touch only what belongs to its slot or thread.
  template <class Request>
  Call<Request> enrol(std::function<void(const Request&, const Visit&)> work) {
    if (count() == 1) {
      return [this, work = std::move(work)](const Request& request, std::size_t sums) {
        return ask_alone([&](const Visit& visit) { work(request, visit); }, sums);
      };
    }
    const int number = enrol_job([work = std::move(work)](std::span<const std::byte> message) {
      auto request = std::make_shared<Request>();
      parallel::unpack(message, *request);
      return Job([&work, request](const Visit& visit) { work(*request, visit); });
    });
    return [this, number](const Request& request, std::size_t sums) {
      return ask(number, parallel::pack(request), sums);
    };
  }

  int count() const { return share_.count; }
  int slots() const { return static_cast<int>(members_.size()); }
  int threads() const { return crew_.threads(); }
  int scenario_in(int slot) const { return count() == 1 ? 0 : crew_.rank() + slot * crew_.size(); }
  /// Nothing, or the words that begin a message about the scenario.
  std::string label(int slot) const;
  /// The user's case with this rank's scenarios, by slot, if it has any.
  const Case& own_case() const { return *own_case_; }
  /// Thermal models are numbered alike in all scenarios.
  const System& system(int slot) const { return *members_[slot].system; }
  parallel::Crew& crew(int slot) { return count() == 1 ? crew_ : members_[slot].crew; }
  const parallel::Stop* stop() const { return stop_; }
  parallel::Crew& whole_crew() { return crew_; }
  /// Whether some unit's commitment ties the scenarios together. For root.
  bool has_common_units() const { return std::ranges::count(system(0).common, true) > 0; }
  const Usage& usage() const { return usage_; }

 private:
  using Job = std::function<void(const Visit&)>;
  /// What one rank is dealt: scenario `rank`, and every `ranks`th after it.
  struct Share {
    Case problem;  ///< the user's case, with only those scenarios
    std::vector<double> probabilities;
    std::vector<int> varied_units;  ///< thermal units that differ in some scenario, of any rank
    int count = 0;                  ///< of all scenarios
  };
  struct Member {
    Case problem;
    std::optional<System> system;
    parallel::Crew crew{{}, 1};
  };
  struct alignas(128) ThreadSums : ExactSums {};

  int enrol_job(std::function<Job(std::span<const std::byte>)> prepare);
  parallel::Bytes run(const Job& job);
  Totals ask_alone(const Job& job, std::size_t sums);
  Totals ask(int number, const parallel::Bytes& request, std::size_t sums);

  Share share_;
  const Case* own_case_ = &share_.problem;
  parallel::Crew& crew_;
  parallel::Communicator ranks_;
  const parallel::Stop* stop_;
  std::deque<Member> members_;
  std::vector<ThreadSums> sums_;
  Usage usage_;
};

}  // namespace penstock::resources
