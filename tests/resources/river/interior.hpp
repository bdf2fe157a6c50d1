#pragma once

#include "primal/interior/free_dispatch.hpp"

namespace penstock {

/// The interior-point solves of a case that is in steps and has no scenarios.
struct Interior {
  explicit Interior(const Case& problem)
      : scenarios(problem, problem, crew),
        relaxation(problem, scenarios, leads),
        free(scenarios.system(0), crew, relaxation, 0) {}

  primal::FreeDispatch::Found dispatch(const resources::Commitment& commitment, double loss_share) {
    return free.dispatch({{}, commitment, {}}, false, unlimited, {loss_share, 0}).value();
  }

  parallel::Crew crew{{}, 1};
  resources::ScenarioSet scenarios;
  dual::Leads leads = dual::Leads(1);
  primal::Relaxation relaxation;
  primal::FreeDispatch free;
};

}  // namespace penstock
