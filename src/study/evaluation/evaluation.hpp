#pragma once

// What uncertainty costs, and what planning for it is worth. Given a commitment the scenarios are
// independent, so each rank solves some of them by itself.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "model/commitment.hpp"
#include "parallel/communicator.hpp"
#include "penstock/options.hpp"

namespace penstock::study {

/// One scenario's own solve.
struct Outcome {
  Status status = Status::none_found;
  std::optional<double> cost{};
  std::optional<double> lower_bound{};
  std::optional<double> unserved_mwh{};  ///< present if the case prices it and there is a cost
};

/// A sum of money, and the proven range of its true value. An end is infinite where nothing bounds
/// it, and `found` is absent where a schedule is missing.
struct Interval {
  std::optional<double> found{};
  double least = -unlimited;
  double most = unlimited;
};

/// One way of committing, run in every scenario.
struct Trial {
  std::string name;
  std::vector<Outcome> outcomes{};
  Interval expected_cost{};
  std::string reason{};  ///< why the first scenario without a schedule has none
};

struct Evaluation {
  std::string case_name;
  std::vector<std::string> scenarios;
  std::vector<double> probabilities;
  std::vector<Trial> trials{};
  /// Both are absent where commitments were given.
  std::optional<Interval> saving_over_mean{};
  std::optional<Interval> saving_of_foresight{};
};

struct NamedCommitment {
  std::string name;
  model::OnTable on;
};

struct Evaluating {
  Options options;  ///< of every solve; `should_stop` is asked on every rank
  /// Called on root, as each stage begins.
  std::function<void(const std::string&)> on_stage;
};

/// Collective. Only root's case and commitments are read, and only root's answer is filled in.
Evaluation judge_commitments(const Case& problem, const std::vector<NamedCommitment>& commitments,
                             const Evaluating& how, const parallel::Communicator& ranks);

/// The same, for three trials: the plan for all scenarios, the plan for their mean, and a plan for
/// each with perfect foresight. Each interval is narrowed by what the others prove.
Evaluation weigh_uncertainty(const Case& problem, const Evaluating& how,
                             const parallel::Communicator& ranks);

/// Says so if the scenarios' stores foresee what `weigh_uncertainty` takes to be unknown, which
/// makes foresight seem worth less than it is. Otherwise empty.
std::string hidden_foresight(const Case& problem);

/// Every series that differs between scenarios at its weighted mean.
Case mean_case(const Case& problem);

}  // namespace penstock::study
