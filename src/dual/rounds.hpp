#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "dual/cuts.hpp"
#include "parallel/crew.hpp"
#include "parallel/partition.hpp"
#include "penstock/options.hpp"
#include "resources/system.hpp"
#include "resources/thermal/thermal.hpp"
#include "resources/water.hpp"

namespace penstock::dual {

struct Multipliers {
  Prices prices;
  std::vector<double> cuts;  ///< a price for each of the Cuts, or none
};

/// A decision taken by branching.
struct Fixing {
  int unit = 0;
  int hour = 0;
  bool on = false;
};

/// By hour; negative where there is too much.
struct Unmet {
  std::vector<double> demand_mw;
  std::vector<double> reserve_mw;
};

/// The dual function and its subgradient at one set of prices (paper, eqs. 3.6, 3.17 and 3.18).
struct Round {
  double value = 0;   ///< a proven lower bound; infinite if some resource has no schedule at all
  Unmet unmet;        ///< before the system's offers
  std::string stuck;  ///< the resource without a schedule, in the user's terms
  /// On request: the runs of each thermal model and the output of each hydro group.
  std::vector<std::vector<resources::Run>> runs;
  HourlyTable hydro_mw;
  std::map<int, std::vector<resources::Run>> fixed_runs;  ///< of the units with fixings
  std::vector<double> unmet_cuts_mw;
  std::int64_t work = 0;  ///< in about nanoseconds, but counted: the same on every machine
};

inline const std::vector<resources::Run>& runs_of(const resources::System& system,
                                                  const Round& round, int unit) {
  const auto fixed = round.fixed_runs.find(unit);
  return fixed == round.fixed_runs.end() ? round.runs[system.model_of[unit]] : fixed->second;
}

/// Solves every subproblem at root's prices, each on the rank and thread that it falls to. Sums are
/// taken in fixed point, so they are the same on any layout. Construct it on every rank.
class Rounds {
 public:
  /// Answers for one thermal model. It runs on any thread, and always on the same rank.
  using ThermalRule = std::function<const resources::Response&(int model, const Prices&,
                                                               resources::ThermalSolver&)>;
  struct Usage {
    double own_seconds = 0;  ///< root's
    double slowest_seconds = 0;
    double mean_seconds = 0;
    std::int64_t bytes_per_round = 0;
  };

  /// Without a rule, thermal units are solved exactly.
  Rounds(const resources::System& system, parallel::Crew& crew, Partition partition,
         ThermalRule rule = {});
  Rounds(const Rounds&) = delete;
  Rounds& operator=(const Rounds&) = delete;

  /// On root. No reserve price may be negative.
  Round solve(const Prices& prices, bool with_schedules = false);
  /// The same with prices on the cuts; the value bounds the schedules that keep the fixings.
  Round solve(const Multipliers& multipliers, bool with_schedules, std::span<const Fixing> fixings);
  void set_cuts(const Cuts& cuts);
  /// The running means of the answers so far: of each hydro group, and of each reservoir.
  std::pair<std::vector<resources::WaterPlan>, std::vector<resources::WaterPlan>> mean_plans();
  const Usage& usage() const { return usage_; }

 private:
  static constexpr double steps_per_dollar = 0x1p40;
  __extension__ using WideInteger = __int128;
  struct Sums {
    WideInteger value = 0;
    std::int64_t work = 0;
    int stuck = std::numeric_limits<int>::max();
    std::vector<std::int64_t> supply, reserve, cuts;

    void add(const Sums& other);
    void fields(auto& archive) { archive(value, work, stuck, supply, reserve, cuts); }
  };
  struct Answer {
    int item = 0;
    int fixed_unit = -1;
    std::vector<resources::Run> runs;
    std::vector<double> mw;

    void fields(auto& archive) { archive(item, fixed_unit, runs, mw); }
  };
  struct alignas(128) Worker {  // apart, so that threads share no cache line
    resources::ThermalSolver thermal;
    resources::Response other;
    Sums sums;
    std::vector<Answer> answers;
    std::vector<double> on_price;
    std::vector<resources::Duty> duties;
  };
  struct Request {
    Multipliers multipliers;
    std::vector<Fixing> fixings;
    bool with_schedules = false;
  };

  parallel::Bytes solve_share(std::span<const std::byte> message);
  void solve_thermal(int model, const Request& request, Worker& worker) const;
  void solve_water(int item, const Request& request, Worker& worker);
  void price_cuts(int model, const Request& request, std::vector<double>& on_price) const;
  void count(const resources::Response& response, Answer answer, double copies,
             const Request& request, Worker& worker) const;
  parallel::Bytes own_plans() const;
  Sums add_up(const std::vector<parallel::Bytes>& replies, Round& round) const;
  std::string describe(int item) const;

  const resources::System& system_;
  parallel::Crew& crew_;
  ThermalRule rule_;
  int request_;
  int cuts_request_;
  int plans_request_;
  int first_hydro_;  ///< items are thermal models, then hydro groups, then storage and rivers
  int first_water_;
  double steps_per_mw_;
  std::vector<double> work_;
  parallel::Shares shares_;
  bool worth_threads_ = false;
  Cuts cuts_;
  std::vector<int> live_cuts_;
  std::vector<std::unique_ptr<resources::WaterSubproblem>> water_;
  std::vector<resources::WaterPlan> mean_hydro_;
  std::vector<Worker> workers_;
  Usage usage_;
};

/// Takes off a round's unmet demand and reserve what the offers give at the prices. An offer at
/// exactly its own price gives what comes closest to meeting them.
Unmet after_offers(const resources::System& system, const Prices& prices, Unmet unmet);

}  // namespace penstock::dual
