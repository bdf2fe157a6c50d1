#include "methods/stochastic/water_led_scenarios.hpp"

#include <fmt/format.h>

#include "dual/scenarios/scenario_dual.hpp"
#include "methods/effort.hpp"
#include "methods/water_rules.hpp"
#include "parallel/case_fields.hpp"
#include "resources/scenarios/common_unit.hpp"

namespace penstock::methods {
namespace {

constexpr double usual_water_turns = 3;
/// A turn's search, as a share of the work of the scenarios' first LPs.
constexpr double water_search_share = 0.5;

/// The sums of a relaxation. The tables of the common models follow.
enum RelaxedSum { apart_sum, others_sum, relaxed_work_sum, first_table };

/// What a scenario tells root of its relaxation.
struct Told {
  std::string infeasibility;
  double weight = 0;
  Prices prices;
  std::vector<primal::Mix> mixes;  ///< none if it was not solved

  void fields(auto& archive) { archive(infeasibility, weight, prices, mixes); }
};

/// For each common model, with every start that it can make.
class CommonTables {
 public:
  explicit CommonTables(const resources::System& system)
      : system_(system), models_(dual::common_models_of(system)) {
    for (const int model : models_) {
      const resources::ThermalModel& unit = system.models[model];
      starts_.push_back(unit.ramped ? resources::CostTableShape::possible_starts(unit)
                                    : std::vector<int>());
      firsts_.push_back(firsts_.back() + shape(starts_.size() - 1).size());
    }
  }

  std::size_t end() const { return firsts_.back(); }

  /// Adds a scenario's tables to the sums. Returns what the models cost if they are free there.
  double add(const resources::SiteTable& prices, const resources::ScenarioSet::Visit& visit) const {
    resources::CostTabler tabler;
    resources::ThermalSolver solver;
    resources::LocalPrices local;
    double apart = 0;
    for (std::size_t k = 0; k < models_.size(); ++k) {
      const resources::ThermalModel& unit = system_.models[models_[k]];
      local.read(prices, system_.sites.channels, system_.site_of_model[models_[k]], unit);
      apart += system_.copies[models_[k]] * solver.answer(unit, local).value;
      visit.sums.add(firsts_[k], tabler.fill(unit, local, shape(k)), visit.weight);
    }
    return apart;
  }

  /// What they cost with one commitment for all scenarios.
  double together(std::span<const double> sums) const {
    double value = 0;
    std::vector<resources::Run> runs;
    for (std::size_t k = 0; k < models_.size(); ++k) {
      value += system_.copies[models_[k]] *
               resources::best_common_runs(system_.models[models_[k]], shape(k),
                                           sums.subspan(firsts_[k], shape(k).size()), runs);
    }
    return value;
  }

 private:
  resources::CostTableShape shape(std::size_t k) const {
    return {system_.models[models_[k]], starts_[k]};
  }

  const resources::System& system_;
  std::vector<int> models_;
  std::vector<std::vector<int>> starts_;
  std::vector<std::size_t> firsts_ = {first_table};
};

}  // namespace

struct WaterLedScenarios::Member {
  explicit Member(const resources::System& system) : whole(system, alone) {}

  /// Root cannot be asked from within a scenario, so each watches the clock by itself.
  void allow(double seconds) {
    whole.stop_when([seconds, watch = parallel::Stopwatch()] { return watch.seconds() > seconds; });
  }

  parallel::Crew alone{{}, 1};
  primal::WholeWater whole;
  primal::JointDispatch::Start start;
  resources::Commitment dispatched_on;  ///< last time, with this outcome
  std::optional<primal::Dispatch::Completed> completed;
};

WaterLedScenarios::WaterLedScenarios(resources::ScenarioSet& scenarios,
                                     primal::JointDispatch& joint, primal::JointSearch& search,
                                     JointSchedule& schedule, const Options& options)
    : scenarios_(scenarios),
      joint_(joint),
      search_(search),
      schedule_(schedule),
      options_(options),
      members_(scenarios.slots()),
      relax_(scenarios.enrol<Relaxing>(std::bind_front(&WaterLedScenarios::relax, this))),
      dispatch_(scenarios.enrol<Freeing>(std::bind_front(&WaterLedScenarios::dispatch, this))),
      retire_(
          scenarios.enrol<int>([this](int, const Visit& visit) { members_[visit.slot].reset(); })) {
}

WaterLedScenarios::~WaterLedScenarios() = default;

std::optional<primal::JointDispatch::Start> WaterLedScenarios::start_of(int slot) const {
  return members_[slot] ? std::optional(members_[slot]->start) : std::nullopt;
}

void WaterLedScenarios::relax(const Relaxing& relaxing, const Visit& visit) {
  const resources::System& system = visit.system;
  Member& member = *(members_[visit.slot] = std::make_unique<Member>(system));
  member.allow(relaxing.seconds_left);
  primal::WholeWater::Relaxed relaxed = member.whole.relax(
      primal::Decisions(system.units()), relaxing.tolerance, above_any_cost(system));
  Told told{{}, visit.weight, {}, {}};
  if (relaxed.bound > above_any_cost(system)) {
    told.infeasibility = fmt::format(
        "scenario \"{}\": no schedule keeps the limits of the water and meets the demand",
        scenarios_.name(visit.slot));
  } else if (relaxed.is_solved) {
    const double of_common = CommonTables(system).add(relaxed.site_prices.value(), visit);
    visit.sums.add(apart_sum, visit.weight * relaxed.bound);
    visit.sums.add(others_sum, visit.weight * (relaxed.bound - of_common));
    visit.sums.add(relaxed_work_sum, member.whole.work());
    member.start = {relaxed.prices, primal::round_mixes(system, relaxed.mixes),
                    primal::hold_water(system, relaxed.prices, std::move(relaxed.plans.hydro),
                                       std::move(relaxed.plans.reservoirs))};
    told.prices = relaxed.prices;
    told.mixes = std::move(relaxed.mixes);
  }
  visit.reply = parallel::pack(told, relaxed.is_solved);
}

/// Nothing unless every scenario's LP is solved.
std::optional<resources::Commitment> WaterLedScenarios::prove_and_round(Monitor& monitor) {
  const resources::System& system = scenarios_.system(0);
  const CommonTables tables(system);
  const resources::ScenarioSet::Totals totals = relax_(
      {relaxed_tolerance(options_), monitor.seconds_left().value_or(unlimited)}, tables.end());
  std::vector<primal::Mix> mixes;
  Prices mean{std::vector<double>(system.hours), std::vector<double>(system.hours)};
  std::vector<Prices> prices;
  for (const auto& [scenario, reply] : totals.replies) {
    Told told;
    bool is_solved = false;
    parallel::unpack(reply, told, is_solved);
    if (!told.infeasibility.empty()) {
      monitor.prove_infeasible(told.infeasibility);
    }
    if (!is_solved) {
      return std::nullopt;
    }
    mixes.resize(told.mixes.size());
    for (std::size_t k = 0; k < mixes.size(); ++k) {
      mixes[k].units = told.mixes[k].units;
      for (primal::Share& share : told.mixes[k].shares) {
        share.weight *= told.weight;
        mixes[k].add(share);
      }
      mixes[k].sort();
    }
    for (int hour = 0; hour < system.hours; ++hour) {
      mean.energy[hour] += told.weight * told.prices.energy[hour];
      mean.reserve[hour] += told.weight * told.prices.reserve[hour];
    }
    prices.push_back(std::move(told.prices));
  }
  prices_ = std::move(prices);
  first_work_ = totals.sums[relaxed_work_sum];
  // The value stays a bound even if every term of its sums was rounded upwards.
  const double terms = (system.units() * (system.hours + 1.0) + 1) * scenarios_.count();
  dual::Round round;
  round.value =
      std::max(totals.sums[apart_sum], totals.sums[others_sum] + tables.together(totals.sums)) -
      terms * resources::ExactSums::grain;
  monitor.fetch_scenario_multipliers_with([this] { return prices_; });
  monitor.prove(mean, round);
  return primal::round_mixes(system, mixes);
}

/// The next construction begins from this commitment, and holds the water as it is run here.
void WaterLedScenarios::dispatch(const Freeing& freeing, const Visit& visit) {
  const resources::System& system = visit.system;
  Member& member = *members_[visit.slot];
  resources::Commitment& commitment = member.start.commitment;
  if (freeing.rounded.empty()) {
    commitment = joint_.dispatch(visit.slot).commitment();
  }
  for (int unit = 0; unit < std::ssize(freeing.rounded); ++unit) {
    if (system.is_common(unit)) {
      commitment[unit] = freeing.rounded[unit];
    }
  }
  if (commitment == member.dispatched_on) {
    schedule_.prepare(visit.slot, member.completed);
    return;
  }
  member.allow(freeing.seconds_left);
  auto found = member.whole.dispatch(commitment, unlimited, freeing.loss);
  if (found && found->completed && freeing.rounded.empty()) {
    member.start.held = primal::hold_water(system, found->prices, std::move(found->plans.hydro),
                                           std::move(found->plans.reservoirs));
  }
  member.dispatched_on = commitment;
  member.completed = found ? std::move(found->completed) : std::nullopt;
  schedule_.prepare(visit.slot, member.completed);
}

void WaterLedScenarios::free_water(const resources::Commitment& rounded, Monitor& monitor) {
  dispatch_({rounded, settling_tolerance(options_), monitor.seconds_left().value_or(unlimited)}, 0);
  schedule_.offer_prepared(members_.front()->start.commitment, monitor);
}

void WaterLedScenarios::improve(Monitor& monitor) {
  const resources::System& system = scenarios_.system(0);
  const auto should_stop = [&] { return monitor.should_finish("search"); };
  search_.construct(system, true, should_stop);
  const double bound = *monitor.result().lower_bound;
  const double gap =
      std::min(joint_.standing().cost, monitor.result().cost.value_or(unlimited)) - bound;
  if (!should_stop() && joint_.standing().is_sound()) {
    search_.search(std::max(0.0, gap) / system.hours, water_search_share * first_work_,
                   should_stop);
  }
  if (!should_stop()) {
    free_water({}, monitor);
  }
}

bool WaterLedScenarios::lead(Monitor& monitor) {
  const resources::System& system = scenarios_.system(0);
  if (!is_led_by_water(system) || monitor.should_finish("water")) {
    return false;
  }
  const bool is_alone = has_large_lp(system);
  if (const auto rounded = prove_and_round(monitor); rounded && !monitor.should_finish("water")) {
    free_water(*rounded, monitor);
    const auto turns = [&] {
      return is_alone ? usual_water_turns * most_effort(options_, monitor) * keenness(options_) : 1;
    };
    for (int turn = 0; turn < turns() && !monitor.should_finish("water"); ++turn) {
      improve(monitor);
    }
  }
  retire_(0, 0);
  return monitor.should_finish("water") || (is_alone && monitor.result().cost);
}

}  // namespace penstock::methods
