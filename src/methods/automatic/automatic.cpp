// The default method: bounding and recovery take turns, and then the MILP takes turns with them,
// until the gap is proven or the work is done. The effort decides only where this path ends.

#include <cmath>

#include "methods/algorithm.hpp"
#include "methods/automatic/bounding.hpp"
#include "methods/automatic/water_led.hpp"
#include "methods/effort.hpp"
#include "methods/exact/exact_turns.hpp"
#include "methods/warm_start.hpp"
#include "primal/parts/part_recovery.hpp"
#include "primal/search/construction.hpp"
#include "primal/search/recovery.hpp"

namespace penstock::methods {
namespace {

// Work is counted in steps of about a nanosecond. The usual work is what follows the first
// schedule by default; it was set so that the benchmark's families stop where gains have slowed.
constexpr double work_per_unit_hour = 5e4;
constexpr double least_work = 6e7;
constexpr double work_of_construction = 2e3;  // for each unit and hour
constexpr double least_construction_work = 2e5;
/// With lines, products or constraints: the usual work and a construction's, in first ascents.
constexpr double first_ascents = 5;
constexpr double construction_in_ascents = 0.4;
/// Short turns first, since most cases end in them.
constexpr double first_turn_share = 0.05;
constexpr double turn_growth = 1.25;
constexpr double persistence = 30;  // times the usual work, while there is no schedule
/// The search tries nothing dearer than it would at this gap.
constexpr double widest_search_gap = 0.05;

class Automatic final : public Algorithm {
 public:
  Automatic(const resources::System& system, parallel::Crew& crew, const Options& options)
      : system_(system),
        crew_(crew),
        options_(options),
        rounds_(system, crew, options.partition),
        recovery_(system, crew),
        parts_(system, crew),
        whole_water_(system, crew),
        unit_hours_(std::max(1.0, 1.0 * system.units()) * system.hours),
        usual_work_(std::max(least_work, work_per_unit_hour * unit_hours_)) {}

  void run(Monitor& monitor) override {
    water_.emplace(system_, whole_water_, recovery_, options_, monitor);
    if (water_->lead()) {
      return;
    }
    const std::optional<Prices> start = water_->prices();
    Bounding bounding(system_, rounds_, monitor, start ? start : options_.starting_multipliers);
    const std::optional<Bounding::Lead> first = bounding.begin();
    if (!first || is_done_in_parts(*first, monitor)) {
      return;
    }
    // Rows beyond the two of each hour make all work dearer, by about as much as they did this.
    if (rounds_.pool().size() > rounds_.pool().first_other()) {
      usual_work_ = std::max(usual_work_, first_ascents * bounding.work());
      construction_work_ = std::max(construction_work_, construction_in_ascents * bounding.work());
    }
    follow(*first, monitor);
    start_warm(monitor);
    ExactTurns exact(system_.problem, options_, monitor, std::bind_front(&Automatic::adopt, this));
    const double work_before = bounding.work();
    const auto spent = [&] { return recovery_work_ + bounding.work() - work_before; };
    bool searches_next = true;
    for (double turn = first_turn_share * usual_work_; !is_over(monitor);) {
      // Whichever side has used less of the work that an effort of 1 allots to it goes next.
      const double own_effort = spent() / allotted_work(monitor);
      const double exact_effort = spent() < usual_work_ ? unlimited : exact.effort_so_far();
      if (std::min(own_effort, exact_effort) >= most_effort(options_, monitor)) {
        break;
      }
      if (exact_effort < own_effort) {
        exact.take_turn();
        continue;
      }
      const double work = spent() < usual_work_ ? std::min(turn, usual_work_ - spent()) : turn;
      if (searches_next) {
        search(bounding.centre(), work, monitor);
      } else {
        if (const std::optional<Bounding::Lead> lead = bounding.tighten(work)) {
          follow(*lead, monitor);
        }
        turn *= turn_growth;
      }
      searches_next = !searches_next;
      water_->review(recovery_.dispatch(), spent() / usual_work_);
    }
  }

  dual::Rounds::Usage subproblem_usage() const override { return rounds_.usage(); }

 private:
  double allotted_work(const Monitor& monitor) const {
    return usual_work_ * std::max(keenness(options_), monitor.result().cost ? 1 : persistence);
  }

  bool is_over(Monitor& monitor) const {
    if (!monitor.result().cost && !monitor.is_infeasible()) {
      const std::string misses = primal::describe_imbalance(recovery_.dispatch());
      monitor.explain_failure(misses);
      if (monitor.result().lower_bound >
          system_.cost_ceiling + 1e-6 * std::abs(system_.cost_ceiling) + 1) {
        monitor.prove_infeasible(no_schedule(misses));
      }
    }
    return monitor.should_finish("search");
  }

  static std::string no_schedule(const std::string& misses) {
    return "no commitment meets demand and reserve in every hour within the units' own rules" +
           (misses.empty() ? misses : "; " + misses);
  }

  /// A large fleet seldom needs a dispatch of the whole.
  bool is_done_in_parts(const Bounding::Lead& lead, Monitor& monitor) {
    if (!parts_.applies()) {
      return false;
    }
    if (auto completed = parts_.construct(lead.prices, rounds_.mean_plans().first)) {
      monitor.offer(std::move(*completed));
    }
    return monitor.result().cost && monitor.should_finish("repair");
  }

  void follow(const Bounding::Lead& lead, Monitor& monitor) {
    // All water is set free once holding some has left no schedule, or there is work to spare.
    primal::HeldWater held;
    if (leads_++ < 2 || (monitor.result().cost && recovery_work_ < persistence * usual_work_)) {
      auto [hydro, reservoirs] = rounds_.mean_plans();
      water_->improve_plans(hydro, reservoirs);
      held = primal::hold_water(system_, lead.prices, std::move(hydro), std::move(reservoirs));
    }
    recovery_.construct(lead.commitment, lead.prices, held,
                        [&] { return monitor.should_finish("repair"); });
    recovery_work_ += construction_work_;
    offer(monitor);
  }

  void start_warm(Monitor& monitor) {
    std::vector<resources::Commitment> warm = starting_commitments(options_);
    if (warm.empty() || monitor.should_finish("repair")) {
      return;
    }
    for (int unit = 0; unit < system_.units(); ++unit) {
      if (!primal::is_runnable(system_.unit(unit), warm[0][unit])) {
        warm[0][unit] = recovery_.dispatch().commitment()[unit];
      }
    }
    recovery_.adopt(warm[0]);
    offer(monitor);
  }

  void search(const Prices& centre, double work, Monitor& monitor) {
    // More searchers come only with more work, since they search less deeply for the same amount.
    const int searchers = work < 4 * usual_work_ ? 2 : work < 16 * usual_work_ ? 4 : 8;
    for (const double limit = recovery_work_ + work; recovery_work_ < limit;) {
      const double bound = *monitor.result().lower_bound;
      const double cost = recovery_.dispatch().cost();
      const double gap =
          std::clamp(cost - plain_bound_.value_or(bound), 0.0,
                     widest_search_gap * std::abs(bound - monitor.result().future_cost));
      plain_bound_ = plain_bound_.value_or(bound);
      recovery_work_ +=
          static_cast<double>(recovery_.search(centre, gap / system_.hours, searchers));
      if (recovery_.dispatch().cost() <= monitor.target_cost()) {
        offer(monitor);
      }
      if (monitor.should_finish("search")) {
        break;
      }
    }
    offer(monitor);
  }

  void offer(Monitor& monitor) {
    const primal::Dispatch& dispatch = recovery_.dispatch();
    if (dispatch.total_imbalance_mw() >= primal::balanced_mw || dispatch.cost() == offered_cost_) {
      return;
    }
    offered_cost_ = dispatch.cost();
    if (auto completed = dispatch.complete()) {
      monitor.offer(std::move(*completed));
    }
  }

  /// Lets the recovery go on from a schedule of the MILP, and gives that its dispatch's prices.
  void adopt(Schedule schedule, Monitor& monitor) {
    recovery_.adopt(schedule.thermal_on);
    monitor.offer(primal::with_prices(recovery_.dispatch(), std::move(schedule)));
  }

  const resources::System& system_;
  parallel::Crew& crew_;
  const Options& options_;
  dual::Rounds rounds_;
  primal::Recovery recovery_;
  primal::PartRecovery parts_;
  primal::WholeWater whole_water_;
  std::optional<WaterLed> water_;
  double unit_hours_;
  double usual_work_;
  double construction_work_ = work_of_construction * unit_hours_ + least_construction_work;
  double recovery_work_ = 0;
  std::optional<double> plain_bound_;  ///< before cuts and branching: the scale for the search
  double offered_cost_ = unlimited;
  int leads_ = 0;
};

}  // namespace

std::unique_ptr<Algorithm> make_automatic(const resources::System& system, parallel::Crew& crew,
                                          const Options& options) {
  return std::make_unique<Automatic>(system, crew, options);
}

}  // namespace penstock::methods
