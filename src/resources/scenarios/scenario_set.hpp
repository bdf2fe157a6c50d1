#pragma once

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

/// The scenarios of a two-stage solve. Each belongs to one rank, which alone holds it; root has the
/// first. Root asks all of them at once, and gets back sums that are the same on any layout.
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

  /// The message for each rank. `problem` must be valid, and have scenarios.
  static std::vector<parallel::Bytes> deal(const Case& problem, int ranks);

  ScenarioSet(std::span<const std::byte> dealt, parallel::Crew& crew, parallel::Communicator ranks);
  ScenarioSet(const ScenarioSet&) = delete;
  ScenarioSet& operator=(const ScenarioSet&) = delete;

  /// Every rank enrols the same work in the same order; root alone makes the calls. The work runs
  /// on any thread, and must touch only what belongs to its slot or thread.
  template <class Request>
  Call<Request> enrol(std::function<void(const Request&, const Visit&)> work) {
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
  int slots() const { return static_cast<int>(share_.problem.scenarios.size()); }
  int threads() const { return crew_.threads(); }
  int scenario_in(int slot) const { return crew_.rank() + slot * crew_.size(); }
  const std::string& name(int slot) const { return share_.problem.scenarios[slot].name; }
  /// The user's case with this rank's scenarios, by slot.
  const Case& own_case() const { return share_.problem; }
  /// The scenario as a plain case, in the user's units.
  Case user_case(int slot) const;
  /// There once any request has been made. Thermal models are numbered alike in all scenarios.
  const System& system(int slot) const { return *members_[slot].system; }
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
  };
  struct alignas(128) ThreadSums : ExactSums {};

  int enrol_job(std::function<Job(std::span<const std::byte>)> prepare);
  parallel::Bytes run(const Job& job);
  void arrange(int slot);
  Totals ask(int number, const parallel::Bytes& request, std::size_t sums);

  Share share_;
  parallel::Crew& crew_;
  parallel::Communicator ranks_;
  std::deque<Member> members_;
  std::vector<ThreadSums> sums_;
  Usage usage_;
};

}  // namespace penstock::resources
