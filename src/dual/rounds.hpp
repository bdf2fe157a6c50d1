#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "couplings/pool.hpp"
#include "dual/cuts.hpp"
#include "parallel/crew.hpp"
#include "parallel/partition.hpp"
#include "penstock/options.hpp"
#include "resources/system.hpp"
#include "resources/thermal/thermal.hpp"

namespace penstock::dual {

/// By row of the pool. Those missing at the end are zero.
using Multipliers = std::vector<double>;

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
  Unmet unmet;        ///< before the system's aligned offers
  std::string stuck;  ///< the resource without a schedule, in the user's terms
  /// On request: the runs of each thermal model.
  std::vector<std::vector<resources::Run>> runs;
  std::map<int, std::vector<resources::Run>> fixed_runs;  ///< of the units with fixings
  resources::SiteTable given;                             ///< by all but the aligned offers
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
  /// Answers for one unit that has fixings or, if `unit` is -1, for the model's others. It runs on
  /// any thread, and always on the same rank.
  using ThermalRule = std::function<const resources::Response&(
      int model, int unit, const resources::LocalPrices&, resources::ThermalSolver&)>;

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
  /// The same with a multiplier for any row; the value bounds the schedules that keep the fixings.
  Round solve(const Multipliers& multipliers, bool with_schedules, std::span<const Fixing> fixings);
  /// The first call adds a row to the pool for each of the cuts, from `first_cut_row` on.
  void set_cuts(const Cuts& cuts);
  int first_cut_row() const { return first_cut_row_; }
  /// Root's. The other ranks know nothing of its rows: they are sent their sites' prices.
  couplings::Pool& pool() { return pool_; }
  /// By resource: the running mean of its answers so far, or the latest.
  std::vector<resources::Plan> plans(bool mean = true);
  /// On root: works out what the sites are paid, for `read_prices`.
  void price(const Multipliers& multipliers) { pool_.price(multipliers, prices_); }
  /// What a thermal model is paid at the multipliers last priced or solved.
  void read_prices(int model, resources::LocalPrices& prices) const;
  /// Of a round, in about nanoseconds.
  double estimated_work() const;
  int threads() const { return crew_.threads(); }
  /// Says that an item, such as a thermal model, has no schedule.
  std::string describe(int item) const;
  const Usage& usage() const { return usage_; }

 private:
  static constexpr double steps_per_dollar = 0x1p40;
  __extension__ using WideInteger = __int128;
  struct Sums {
    WideInteger value = 0;
    std::int64_t work = 0;
    int stuck = std::numeric_limits<int>::max();
    std::vector<std::int64_t> given;  ///< [served site][channel][hour]

    void add(const Sums& other);
    void fields(auto& archive) { archive(value, work, stuck, given); }
  };
  struct Answer {
    int item = 0;
    int fixed_unit = -1;
    std::vector<resources::Run> runs;

    void fields(auto& archive) { archive(item, fixed_unit, runs); }
  };
  struct alignas(128) Scratch {  // apart, so that threads share no cache line
    resources::ThermalSolver thermal;
    Sums sums;
    std::vector<Answer> answers;
    resources::LocalPrices prices;
    int priced_site = -1;  ///< if `prices` would do for any unit there that offers no product
    std::vector<resources::Duty> duties;
  };
  struct Request {
    resources::SiteTable prices;
    std::vector<Fixing> fixings;
    bool with_schedules = false;
  };

  parallel::Bytes solve_share(std::span<const std::byte> message);
  void solve_thermal(int model, const Request& request, Scratch& scratch) const;
  void solve_resource(int item, const Request& request, Scratch& scratch);
  void price_cuts(int model, const resources::SiteTable& prices,
                  std::vector<double>& on_price) const;
  void count(const resources::Response& response, Answer answer, double copies,
             const Request& request, Scratch& scratch) const;
  void count_cuts(const resources::Response& response, int model, double copies,
                  Scratch& scratch) const;
  void count_value(int item, double value, Scratch& scratch) const;
  std::int64_t* sums_of(int site, int channel, Scratch& scratch) const;
  void read_sums(const Sums& total, Round& round) const;
  double value_of_rows(const Multipliers& multipliers) const;
  parallel::Bytes own_plans(bool mean) const;
  Sums add_up(const std::vector<parallel::Bytes>& replies, Round& round) const;

  const resources::System& system_;
  parallel::Crew& crew_;
  couplings::Pool pool_;
  int first_cut_row_ = -1;
  resources::SiteTable prices_;
  ThermalRule rule_;
  int request_;
  int cuts_request_;
  int plans_request_;
  int first_resource_;  ///< items are thermal models, then resources
  double steps_per_mw_;
  std::vector<double> work_;
  parallel::Shares shares_;
  bool worth_threads_ = false;
  int slots_ = cut_slots(system_);
  Cuts cuts_;
  std::vector<int> live_cuts_;
  std::vector<std::unique_ptr<resources::Subproblem>> subproblems_;  ///< those of this rank
  std::vector<resources::Plan> mean_plans_;
  std::vector<Scratch> scratches_;
  Usage usage_;
};

/// False if the fixings go against the unit's own duties.
bool fix_duties(std::span<const Fixing> fixings, int unit, std::vector<resources::Duty>& duties);

/// Takes off a round's unmet demand and reserve what the aligned offers give at the prices. One at
/// exactly its own price gives what comes closest to meeting them.
Unmet after_offers(const resources::System& system, const Prices& prices, Unmet unmet);

}  // namespace penstock::dual
