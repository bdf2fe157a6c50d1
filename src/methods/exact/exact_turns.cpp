#include "methods/exact/exact_turns.hpp"

#include "methods/effort.hpp"
#include "milp/neighbourhoods.hpp"
#include "model/scenarios.hpp"

namespace penstock::milp {
double knob(const char* name, double usual);
}  // namespace penstock::milp
namespace penstock::methods {
using milp::knob;  // KNOB
namespace {

/// What an effort of 1 allots at a wide gap, and at a narrow one.
constexpr double full_work = 8e9;
constexpr double least_exact_work = 3e8;
/// A gap counts as wide from here for a case up to `small_size`, and from proportionally more
/// for a larger one, since the MILP gains less there and the dual bound is nearer.
constexpr double wide_gap = 0.005;
constexpr double widest_gap = 0.04;
constexpr double small_size = 600;
/// For each unit of size: about what it takes to build the model and solve its relaxation.
constexpr double work_of_entry = 1e5;
/// A tree cannot be taken up again, so each is much larger than the one before.
constexpr double first_tree_work = 2.5e8;
constexpr double tree_growth = 4;
/// Neighbourhoods get this share of a tree's work before it, so that it starts from a good
/// schedule.
constexpr double share_before_tree = 0.6;
constexpr double neighbourhood_turn_work = 2e8;
/// One neighbourhood gets this share of the work of the next tree, and at least the least.
constexpr double share_of_neighbourhood = 0.03;
constexpr double least_neighbourhood_work = 4e7;
/// A sum of breaches that is only rounding.
constexpr double no_breach = 1e-7;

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
};

ExactTurns::ExactTurns(const Case& problem, const Options& options, Monitor& monitor, Adopt adopt)
    : problem_(problem),
      options_(options),
      monitor_(monitor),
      adopt_(std::move(adopt)),
      size_(size_for_milp(problem)) {}

ExactTurns::~ExactTurns() = default;

double ExactTurns::work() const {
  return (state_ ? state_->search.work() : 0) + (elastic_ ? elastic_->search.work() : 0);
}

double ExactTurns::next_tree_work() const {
  return std::max(first_tree_work, work_of_entry * size_) * std::pow(tree_growth, trees_);
}

bool ExactTurns::is_turn_of_tree() const {
  return trees_ == 0 || neighbourhood_work_ >= share_before_tree * next_tree_work();
}

double ExactTurns::effort_so_far() const {
  if (is_done_) {
    return unlimited;
  }
  const double entry = work_of_entry * size_;
  const double wide = std::clamp(wide_gap * size_ / small_size, wide_gap, widest_gap);
  const double width = std::min(1.0, monitor_.result().gap().value_or(1) / wide);
  const double allotted =
      monitor_.result().cost ? full_work * width * width : std::max(full_work, 10 * entry);
  const double pending = is_turn_of_tree() ? next_tree_work() / 2 : 0;
  return std::max(work() + pending, entry) /
         std::max(allotted, least_exact_work * keenness(options_));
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
  if (const Result& result = monitor_.result(); result.cost != shared_cost_) {
    search.adopt(result.schedule.value(), unlimited);
  }
  const double work_before = work();
  const auto t0 = clock();
  const bool tree = is_turn_of_tree();  // KNOB
  if (is_turn_of_tree()) {
    search_whole();
  } else {
    if (search.best()) {
      search_neighbourhoods(*state_, monitor_.target_cost());
    } else {
      search_for_any();
    }
    neighbourhood_work_ += std::max(neighbourhood_turn_work, work() - work_before);
  }
  report();
  if (knob("V", 0))
    printf("%s work %.2f took %.2f n %d cost %.2f bound %.2f el %.1f\n", tree ? "TREE" : "    ",
           (work() - work_before) / 1e9, (clock() - t0) / 1e6, search.nodes(), search.best_cost(),
           search.lower_bound().value_or(0), elastic_ ? elastic_->search.best_cost() : 0);  // KNOB
}

void ExactTurns::search_whole() {
  milp::Search& search = state_->search;
  const double work = next_tree_work();
  if (!search.best() || trees_ == 0) {
    search.dive(tree_growth * work);
  }
  ++trees_;
  // The monitor measures the gap by its own schedule, whose future cost may be a little different.
  is_done_ = search.solve_whole({.gap = 0.99 * options_.gap,
                                 .absolute_gap = 0.99 * options_.absolute_gap,
                                 .work = work,
                                 .tries_branches = knob("WSTRONG", 1) > 0});
}

void ExactTurns::search_neighbourhoods(State& state, double enough) {
  milp::Search& search = state.search;
  const double each =
      std::max(least_neighbourhood_work, knob("SHARE", share_of_neighbourhood) * next_tree_work());
  const double limit = search.work() + neighbourhood_turn_work;
  while (search.work() < limit && !search.is_stopped() && search.best_cost() > enough) {
    state.neighbourhoods.improve(each);
  }
}

/// With the rules that tie resources together elastic, a solution is easily found. Neighbourhoods
/// then drive its breaches out.
void ExactTurns::search_for_any() {
  using enum milp::Rule;
  if (!elastic_) {
    elastic_ =
        std::make_unique<State>(problem_,
                                std::vector{constraint_minimum, constraint_maximum, line_limit,
                                            product, reserve, demand_short, demand_exceeded},
                                monitor_);
  }
  milp::Search& search = elastic_->search;
  if (!search.best()) {
    search.dive(next_tree_work());
  }
  if (search.best()) {
    search_neighbourhoods(*elastic_, no_breach);
  } else {
    search.solve_whole({.gap = 1, .work = neighbourhood_turn_work, .tries_branches = false});
  }
  if (search.best_cost() <= no_breach) {
    state_->search.adopt(search.best_schedule(), unlimited);
  }
}

void ExactTurns::report() {
  milp::Search& search = state_->search;
  if (search.is_infeasible()) {
    monitor_.prove_infeasible("no schedule keeps every rule at once");
    return;
  }
  if (search.best_cost() < std::min(reported_cost_, monitor_.result().cost.value_or(unlimited))) {
    reported_cost_ = search.best_cost();
    adopt_(search.best_schedule(), monitor_);
  }
  shared_cost_ = monitor_.result().cost;
  if (const std::optional<double> bound = search.lower_bound()) {
    monitor_.prove_bound(*bound);
  }
}

}  // namespace penstock::methods
