#include "methods/exact/exact_turns.hpp"

#include <array>
#include <utility>

#include "methods/effort.hpp"
#include "milp/neighbourhoods.hpp"
#include "model/scenarios.hpp"

namespace penstock::methods {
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
/// What the dense rows of lines add to that, for each line, bus and step; measured at 585 buses.
constexpr double work_of_shift_factor = 1e3;
/// A tree cannot be taken up again, so each is much larger than the one before.
constexpr double first_tree_work = 2.5e8;
constexpr double tree_growth = 4;
/// The next tree comes once neighbourhoods have spent this share of its work in vain.
constexpr double share_before_tree = 0.6;
constexpr double neighbourhood_turn_work = 2e8;
constexpr double worthwhile_gain = 0.01;  // of the gap, in one such turn
/// One neighbourhood gets this share of the work of the next tree, and at least the least.
constexpr double share_of_neighbourhood = 0.006;
constexpr double least_neighbourhood_work = 8e6;
/// The prices of a breach, in dearest MWh. After the last, nothing but breaches costs anything.
constexpr std::array breach_prices = {10.0, 40.0};
/// A sum of breaches that is only rounding.
constexpr double no_breach = 1e-7;

/// The dearest cost of a continuous column, which is mostly one of a MWh.
double dearest_rate(const milp::Program& program) {
  double dearest = 1;
  for (int column = 0; column < program.columns(); ++column) {
    dearest = std::max(dearest, program.is_integer(column) ? 0 : std::abs(program.costs[column]));
  }
  return dearest;
}

}  // namespace

struct ExactTurns::State {
  State(const Case& problem, milp::FormulationOptions options, Monitor& monitor)
      : search(problem, std::move(options), [&monitor] { return monitor.must_stop("exact"); }),
        neighbourhoods(search, problem.hours) {}

  milp::Search search;
  milp::Neighbourhoods neighbourhoods;
};

ExactTurns::ExactTurns(const Case& problem, const Options& options, Monitor& monitor, Adopt adopt)
    : problem_(problem),
      options_(options),
      monitor_(monitor),
      adopt_(std::move(adopt)),
      size_(milp::size_of(problem)) {}

ExactTurns::~ExactTurns() = default;

double ExactTurns::work() const {
  return past_work_ + (state_ ? state_->search.work() : 0) +
         (elastic_ ? elastic_->search.work() : 0);
}

double ExactTurns::next_tree_work() const {
  return std::max(first_tree_work, work_of_entry * size_) * std::pow(tree_growth, trees_);
}

/// The gap in dollars or, while there is no schedule, the sum of the breaches.
double ExactTurns::open_cost() const {
  const milp::Search& search = state_->search;
  return search.best() ? search.best_cost() - monitor_.result().lower_bound.value_or(0)
         : elastic_    ? elastic_->search.best_breach()
                       : unlimited;
}

bool ExactTurns::is_turn_of_tree() const {
  return trees_ == 0 || vain_work_ >= share_before_tree * next_tree_work();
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
  // Without a schedule, the MILP is the last resort whatever it costs.
  const double factors = static_cast<double>(problem_.lines.size() * problem_.buses.size()) *
                         problem_.hours * model::scenario_count(problem_);
  const double grid_entry = monitor_.result().cost ? work_of_shift_factor * factors : 0;
  return std::max(work() + pending, entry + grid_entry) /
         std::max(allotted, least_exact_work * effort_for_gap(options_));
}

void ExactTurns::run(const std::function<bool()>& is_enough) {
  while (!monitor_.should_finish("exact") && !(is_enough && is_enough()) &&
         effort_so_far() < most_effort(options_, monitor_)) {
    take_turn();
  }
}

void ExactTurns::take_turn() {
  if (!state_) {
    state_ = std::make_unique<State>(problem_, milp::FormulationOptions(), monitor_);
  }
  milp::Search& search = state_->search;
  if (!search.is_well_scaled()) {
    is_done_ = true;
    return;
  }
  if (const Result& result = monitor_.result(); result.cost != shared_cost_) {
    // The model of a lone scenario has none.
    const Schedule& best = result.schedule.value();
    search.adopt(
        problem_.scenarios.empty() && !best.scenarios.empty() ? best.scenarios.front() : best,
        unlimited);
  }
  const double work_before = work();
  if (is_turn_of_tree()) {
    search_whole();
  } else {
    const double open_before = open_cost();
    if (search.best()) {
      search_neighbourhoods(*state_, [&] { return search.best_cost() <= monitor_.target_cost(); });
    } else {
      search_for_any();
    }
    if (!(open_cost() < (1 - worthwhile_gain) * open_before)) {
      vain_work_ += std::max(neighbourhood_turn_work, work() - work_before);
    }
  }
  report();
}

void ExactTurns::search_whole() {
  milp::Search& search = state_->search;
  const double work = next_tree_work();
  if (!search.best() || trees_ == 0) {
    search.dive(work);
  }
  ++trees_;
  // The monitor measures the gap by its own schedule, whose future cost may be a little different.
  is_done_ = search.solve_whole(
      {.gap = 0.99 * options_.gap, .absolute_gap = 0.99 * options_.absolute_gap, .work = work});
}

void ExactTurns::search_neighbourhoods(State& state, const std::function<bool()>& is_enough) {
  milp::Search& search = state.search;
  const double each = std::max(least_neighbourhood_work, share_of_neighbourhood * next_tree_work());
  const double limit = search.work() + neighbourhood_turn_work;
  while (search.work() < limit && !search.is_stopped() && !is_enough()) {
    state.neighbourhoods.improve(each);
  }
}

/// Makes the elastic model, or makes it again with dearer breaches.
void ExactTurns::raise_breach_price() {
  using enum milp::Rule;
  milp::FormulationOptions options{.elastic = {constraint_minimum, constraint_maximum, line_limit,
                                               product, reserve, demand_short, demand_exceeded}};
  if (elastic_models_ < breach_prices.size()) {
    options.breach_price = breach_prices[elastic_models_] * dearest_rate(state_->search.program());
  }
  ++elastic_models_;
  const std::unique_ptr<State> earlier =
      std::exchange(elastic_, std::make_unique<State>(problem_, std::move(options), monitor_));
  if (earlier) {
    elastic_->search.adopt(earlier->search.best_schedule(), unlimited);
    past_work_ += earlier->search.work();
  }
}

/// With the rules that tie resources together elastic, a solution is easily found. Neighbourhoods
/// then drive its breaches out, and its cost down with them.
void ExactTurns::search_for_any() {
  if (!elastic_) {
    raise_breach_price();
  }
  milp::Search& search = elastic_->search;
  if (!search.best()) {
    search.solve_part({}, tree_growth * next_tree_work());
  }
  if (!search.best()) {
    return;
  }
  const double breach_before = search.best_breach();
  search_neighbourhoods(*elastic_, [&] { return search.best_breach() <= no_breach; });
  if (search.best_breach() <= no_breach) {
    state_->search.adopt(search.best_schedule(), unlimited);
  } else if (search.best_breach() >= breach_before && elastic_models_ <= breach_prices.size()) {
    raise_breach_price();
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
