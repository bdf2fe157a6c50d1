#include "methods/exact/exact_turns.hpp"

#include "methods/effort.hpp"
#include "milp/neighbourhoods.hpp"
#include "model/scenarios.hpp"

namespace penstock::methods {
namespace {

/// What an effort of 1 allots at a wide gap, and at a narrow one.
constexpr double full_work = 2e9;
constexpr double least_exact_work = 3e8;
/// A gap counts as wide from here for a case up to `small_size`, and from proportionally more
/// for a larger one, since the MILP gains less there and the dual bound is nearer.
constexpr double wide_gap = 0.005;
constexpr double widest_gap = 0.04;
constexpr double small_size = 600;
/// For each unit of size: about what it takes to build the model and solve its relaxation.
constexpr double work_of_entry = 1e5;
constexpr double first_turn_work = 1e8;
constexpr double exact_turn_growth = 2;

double size_for_milp(const Case& problem) {
  const std::size_t resources = problem.thermal.size() + problem.hydro.size() +
                                problem.storage.size() + problem.reservoirs.size();
  return static_cast<double>(resources + 1) * problem.hours * model::scenario_count(problem);
}

}  // namespace

struct ExactTurns::State {
  State(const Case& problem, std::vector<milp::Rule> elastic, Monitor& monitor)
      : search(problem, {}, std::move(elastic), [&monitor] { return monitor.must_stop("exact"); }),
        neighbourhoods(search, problem.hours) {}

  milp::Search search;
  milp::Neighbourhoods neighbourhoods;
  int turns = 0;
  std::optional<double> monitors_cost;  ///< when the two last had the same schedule
  double reported_cost = unlimited;
  bool is_done = false;
};

ExactTurns::ExactTurns(const Case& problem, const Options& options, Monitor& monitor, Adopt adopt)
    : problem_(problem),
      options_(options),
      monitor_(monitor),
      adopt_(std::move(adopt)),
      size_(size_for_milp(problem)) {}

ExactTurns::~ExactTurns() = default;

double ExactTurns::work() const { return state_ ? state_->search.work() : 0; }

double ExactTurns::effort_so_far() const {
  if (state_ && state_->is_done) {
    return unlimited;
  }
  const double entry = work_of_entry * size_;
  const double wide = std::clamp(wide_gap * size_ / small_size, wide_gap, widest_gap);
  const double width = std::min(1.0, monitor_.result().gap().value_or(1) / wide);
  const double allotted =
      monitor_.result().cost ? full_work * width * width : std::max(full_work, 10 * entry);
  return std::max(work(), entry) / std::max(allotted, least_exact_work * keenness(options_));
}

void ExactTurns::run(const std::function<bool()>& is_enough) {
  while (!monitor_.should_finish("exact") && !(is_enough && is_enough()) &&
         effort_so_far() < most_effort(options_, monitor_)) {
    take_turn();
  }
}

void ExactTurns::take_turn() {
  if (!state_) {
    state_ = std::make_unique<State>(problem_, std::vector<milp::Rule>(), monitor_);
  }
  milp::Search& search = state_->search;
  const int turn = state_->turns++;
  const double work = std::max(first_turn_work, 0.5 * work_of_entry * size_) *
                      std::pow(exact_turn_growth, turn / 2);
  if (const Result& result = monitor_.result(); result.cost != state_->monitors_cost) {
    search.adopt(*result.schedule, unlimited);
  }
  if (turn % 2 == 0 || !search.best()) {
    search_whole(work);
  } else {
    search_neighbourhoods(1 * work);
  }
  report();
}

void ExactTurns::search_whole(double work) {
  state_->is_done = state_->search.solve_whole(
      {.gap = 0.99 * options_.gap, .absolute_gap = 0.99 * options_.absolute_gap, .work = work});
}

void ExactTurns::search_neighbourhoods(double work) {
  milp::Search& search = state_->search;
  const double each = std::max(3e7, work / 20);
  for (const double limit = search.work() + work; search.work() < limit && !search.is_stopped() &&
                                                  search.best_cost() > monitor_.target_cost();) {
    state_->neighbourhoods.improve(each);
  }
}

void ExactTurns::report() {
  milp::Search& search = state_->search;
  if (search.is_infeasible()) {
    monitor_.prove_infeasible("no schedule keeps every rule at once");
    return;
  }
  if (search.best_cost() <
      std::min(state_->reported_cost, monitor_.result().cost.value_or(unlimited))) {
    state_->reported_cost = search.best_cost();
    adopt_(search.best_schedule(), monitor_);
  }
  state_->monitors_cost = monitor_.result().cost;
  if (const std::optional<double> bound = search.lower_bound()) {
    monitor_.prove_bound(*bound);
  }
}

}  // namespace penstock::methods
