#include "primal/dispatch/dispatch.hpp"

#include <doctest/doctest.h>

#include "audit/audit.hpp"
#include "milp/branch_and_cut.hpp"
#include "support/plain_lp.hpp"
#include "support/random_cases.hpp"

namespace penstock::primal {
namespace {

milp::SearchResult best_dispatch_of(const Case& problem, const Commitment& commitment) {
  milp::SearchOptions options;
  for (const std::vector<std::uint8_t>& hourly : commitment) {
    options.fixed.emplace_back();
    for (const std::uint8_t on : hourly) {
      options.fixed.back().push_back(on != 0 ? milp::Fixing::on : milp::Fixing::off);
    }
  }
  return milp::branch_and_cut(problem, options);
}

/// True if the commitment has a schedule.
bool check_against_milp(const Dispatch& dispatch, bool convex) {
  const Case& problem = dispatch.system().problem;
  const milp::SearchResult best = best_dispatch_of(problem, dispatch.commitment());
  const std::optional<Dispatch::Completed> completed = dispatch.complete();
  REQUIRE(completed.has_value() == best.schedule.has_value());
  if (!completed) {
    return false;
  }
  const model::Audit audit = model::audit(problem, completed->schedule);
  REQUIRE_MESSAGE(audit.faults.empty(), audit.faults.front());
  CAPTURE(best.cost);
  CAPTURE(audit.cost);
  CAPTURE(dispatch.cost());
  CHECK(test::at_most(dispatch.cost(), best.cost));
  CHECK(test::at_most(best.cost, audit.cost));
  if (convex) {
    CHECK(test::nearly(dispatch.cost(), best.cost));
    CHECK(test::nearly(audit.cost, best.cost));
  }
  return true;
}

void change_one_unit(test::Dice& dice, Dispatch& dispatch) {
  const System& system = dispatch.system();
  for (int attempt = 0; attempt < 50; ++attempt) {
    const int unit = dice.whole(0, system.units() - 1);
    const int begin = dice.whole(0, system.hours - 1);
    std::vector<std::uint8_t> on = dispatch.commitment()[unit];
    std::fill_n(on.begin() + begin, dice.whole(1, system.hours - begin), 1 - on[begin]);
    if (is_runnable(system.unit(unit), on)) {
      dispatch.commit(unit, on);
      return;
    }
  }
}

TEST_CASE("the dispatch agrees with the MILP as the commitment changes, and trials are undone") {
  const int seeds = test::seed_count(60);
  int feasible = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    test::Dice dice(seed);
    const bool convex = seed % 2 == 0;
    const Case problem = test::random_case(dice, dice.whole(1, 8), convex);
    milp::SearchOptions roughly;
    roughly.gap = 0.5;
    const milp::SearchResult start = milp::branch_and_cut(problem, roughly);
    if (!start.schedule) {
      continue;
    }
    const System system(problem);
    Dispatch dispatch(system);
    for (int unit = 0; unit < system.units(); ++unit) {
      dispatch.commit(unit, start.schedule->thermal_on[unit]);
    }
    REQUIRE(dispatch.solve());
    CHECK(check_against_milp(dispatch, convex));
    for (int step = 0; step < 6; ++step) {
      CAPTURE(step);
      const Commitment before = dispatch.commitment();
      const double cost_before = dispatch.cost();
      dispatch.begin_trial();
      change_one_unit(dice, dispatch);
      REQUIRE(dispatch.solve());
      Dispatch changed = dispatch;
      changed.keep_trial();
      if (check_against_milp(changed, convex) && ++feasible % 2 == 0) {
        dispatch.keep_trial();
      } else {
        dispatch.undo_trial();
        CHECK(dispatch.commitment() == before);
        CHECK(test::nearly(dispatch.cost(), cost_before));
      }
    }
  }
  CHECK(feasible > seeds);
}

}  // namespace
}  // namespace penstock::primal
