#pragma once

#include <memory>
#include <vector>

#include "dual/lagrangian.hpp"
#include "methods/automatic/scheduler.hpp"
#include "methods/automatic/schedules.hpp"
#include "primal/parts/part_recovery.hpp"

namespace penstock::methods {

/// The parts of the solver, and what its workers tell each other. Construct it on every rank; only
/// root goes on from there.
struct Engine {
  enum class Source { ascent, relaxation, free_dispatch };

  /// What is in the leads.
  struct Announcement {
    int number = 0;  ///< it rises with each
    Source source = Source::ascent;
    bool is_central = false;  ///< its prices are the best without cuts or branches
    bool is_exact = true;     ///< its plans keep their rules
    bool is_optimum = false;  ///< of the relaxation, with whole shares
  };

  /// `problem` is the user's case, which only root reads. The arguments must outlive it.
  Engine(const Case& user_case, resources::ScenarioSet& set, const Options& given);

  void begin(Monitor& own_monitor);
  void announce(Announcement announcement);
  /// Takes the opening step's work as a measure of what further work should cost.
  void scale_work(double work) { usual_work = std::max(usual_work, work); }

  const resources::System& system() const { return scenarios.system(0); }
  /// No schedule above this is wanted, or there is none at all.
  double cutoff() const;
  /// What an effort of 1 allots to a worker that gets this share of the usual work.
  double allotment(double share) const;
  /// The effort by which the usual work is done.
  double usual_effort() const { return usual_work / allotment(1); }
  /// About what the ascent would take to reach its best bound.
  double estimated_ascent_work() const;
  /// So much is held that a schedule is worth having only with that set free.
  bool frees_every_schedule() const { return held_share > 0 && relaxation_opens(); }
  bool relaxation_opens() const { return relaxation.estimated_work() < estimated_ascent_work(); }

  const Case& problem;
  const Options& options;
  resources::ScenarioSet& scenarios;
  dual::Leads leads;
  dual::Lagrangian lagrangian;
  primal::Relaxation relaxation;
  primal::Recovery recovery;
  std::optional<primal::PartRecovery> parts;  ///< of a lone scenario
  Schedules schedules;
  resources::ScenarioSet::Call<int> sum_ceilings;

  // On root.
  Monitor* monitor = nullptr;
  Announcement lead;
  double above_any_cost = 0;
  bool has_no_gains = false;  ///< no schedule costs less than nothing
  double usual_work = 0;
  /// The capacity that the recovery's dispatch holds, as a share of the peak demand, up to 1.
  double held_share = 0;
};

// The workers. Each file has one or a few, with the mathematics and sources.
std::unique_ptr<Worker> make_parts(Engine& engine);
std::unique_ptr<Worker> make_rounding(Engine& engine);
std::unique_ptr<Worker> make_construction(Engine& engine);
std::unique_ptr<Worker> make_warm_start(Engine& engine);
std::unique_ptr<Worker> make_ray(Engine& engine);
std::unique_ptr<Worker> make_free_dispatch(Engine& engine);
std::unique_ptr<Worker> make_search(Engine& engine);
std::unique_ptr<Worker> make_bounding(Engine& engine);
std::unique_ptr<Worker> make_relaxing(Engine& engine);
std::unique_ptr<Worker> make_milp(Engine& engine);

}  // namespace penstock::methods
