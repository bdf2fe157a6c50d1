#include "model/diagnosis/diagnose.hpp"

#include <algorithm>
#include <optional>

#include "model/diagnosis/proofs.hpp"
#include "model/scenarios.hpp"
#include "model/steps.hpp"

namespace penstock::model {
namespace {

bool has_hard_limit(const Line& line) {
  return !line.overload_price && (std::ranges::min(line.limit_mw.values()) < unlimited ||
                                  std::ranges::min(line.emergency_limit_mw.values()) < unlimited);
}

/// Holds what all scenarios of a case in steps share.
class Diagnosis {
 public:
  Diagnosis(const Case& problem, Wording say) : case_(problem), say_(say), thermal_(problem) {
    // With both prices, every bus can balance by itself.
    if (!problem.buses.empty() && !(problem.unserved_price && problem.surplus_price)) {
      grid_.emplace(problem);
      if (std::ranges::any_of(problem.lines, has_hard_limit)) {
        screen_.emplace(*grid_, problem);
      }
    }
  }

  std::vector<std::string> run() {
    Proofs proofs(case_.hours, say_);
    thermal_.add_thermal(case_, proofs);
    if (case_.scenarios.empty()) {
      prove(case_, std::move(thermal_), proofs);
    } else if (proofs.empty()) {
      prove_scenarios(proofs);
    }
    return proofs.lines();
  }

 private:
  /// A subtler proof would only repeat a plainer one, so the first kind that is found ends it.
  /// Those of the whole system take it that supply equals demand, which lossy links undo.
  void prove(const Case& plain, Totals totals, Proofs& proofs) const {
    totals.add_others(plain, proofs);
    const bool conserves = std::ranges::all_of(
        plain.links, [](const Link& link) { return link.efficiency == Series(1.0); });
    if (proofs.empty() && grid_ && (grid_->islands() > 1 || !conserves)) {
      prove_islands(plain, totals, *grid_, proofs);
    }
    for (const auto kind : {prove_balance, prove_products, prove_constraints}) {
      if (proofs.empty() && conserves) {
        kind(plain, totals, proofs);
      }
    }
    if (proofs.empty() && screen_) {
      prove_lines(plain, totals, *grid_, *screen_, proofs);
    }
  }

  void prove_scenarios(Proofs& proofs) const {
    for (int s = 0; s < scenario_count(case_); ++s) {
      Proofs of_one(case_.hours, say_);
      prove(scenario_case(case_, s), thermal_, of_one);
      for (const std::string& proof : of_one.lines()) {
        proofs.add("scenario {}: {}", in_quotes(case_.scenarios[s].name), proof);
      }
    }
  }

  const Case& case_;
  Wording say_;
  Totals thermal_;
  std::optional<network::Grid> grid_;
  std::optional<network::Screen> screen_;
};

}  // namespace

std::vector<std::string> evident_infeasibilities(const Case& problem) {
  const Wording say(step_hours(problem));
  return is_in_steps(problem) ? Diagnosis(problem, say).run()
                              : Diagnosis(in_steps(problem), say).run();
}

}  // namespace penstock::model
