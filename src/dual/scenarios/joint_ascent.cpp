#include "dual/scenarios/joint_ascent.hpp"

#include <fmt/format.h>

#include "dual/priority_list.hpp"
#include "dual/scenarios/scenario_dual.hpp"
#include "parallel/case_fields.hpp"

namespace penstock::dual {
namespace {

// Costing a start of a unit with ramps is dear, and few starts are ever chosen. So most rounds cost
// only those that were chosen lately, and their values are no bounds.
constexpr int rounds_between_bounds = 6;
constexpr int rounds_remembered = 25;
constexpr double work_of_table_entry = 20;
constexpr double work_of_visit = 1e4;

/// The sums of an answer. Five series follow: two prices, two unmet amounts and the need.
enum AnswerSum { value_sum, temperature_sum, work_sum, first_series };
constexpr std::size_t answer_series = 5;

}  // namespace

struct JointAscent::Member : ScenarioDual {
  using ScenarioDual::ScenarioDual;

  Lead lead;
  Prices best;
};

JointAscent::JointAscent(resources::ScenarioSet& scenarios)
    : scenarios_(scenarios),
      price_(scenarios.enrol<Pricing>(std::bind_front(&JointAscent::move_and_price, this))),
      answer_(scenarios.enrol<Answering>(std::bind_front(&JointAscent::answer, this))),
      report_(scenarios.enrol<bool>([this](bool last_was_best, const Visit& visit) {
        const Member& member = *members_[visit.slot];
        visit.reply = parallel::pack(last_was_best ? member.prices() : member.best);
      })),
      members_(scenarios.slots()),
      tablers_(scenarios.threads()) {}

JointAscent::~JointAscent() = default;

const JointAscent::Lead& JointAscent::lead(int slot) const { return members_[slot]->lead; }

Rounds& JointAscent::rounds(int slot) { return members_[slot]->rounds(); }

JointAscent::Outcome JointAscent::begin(const std::vector<Prices>& start, double temperature) {
  common_models_ = common_models_of(scenarios_.system(0));
  last_started_.assign(common_models_.size(),
                       std::vector<int>(scenarios_.system(0).hours, -rounds_remembered));
  return solve_round({.move = Move::begin, .start = start, .temperature = temperature});
}

JointAscent::Outcome JointAscent::step() {
  return solve_round({.value = last_value_, .mean_need = mean_need_});
}

JointAscent::Outcome JointAscent::restart(double temperature, double patience) {
  return solve_round({.move = Move::restart, .temperature = temperature, .patience = patience});
}

JointAscent::Outcome JointAscent::conclude() { return solve_round({.move = Move::conclude}); }

std::vector<Prices> JointAscent::best_multipliers() {
  std::vector<Prices> all;
  if (best_value_ > -unlimited) {
    for (const auto& [scenario, reply] : report_(last_was_best_, 0).replies) {
      parallel::unpack(reply, all.emplace_back());
    }
  }
  return all;
}

std::vector<std::vector<int>> JointAscent::starts_to_cost(bool all) const {
  std::vector<std::vector<int>> starts(common_models_.size());
  for (std::size_t k = 0; k < starts.size(); ++k) {
    if (const auto& unit = scenarios_.system(0).models[common_models_[k]]; unit.ramped) {
      starts[k] = resources::CostTableShape::possible_starts(unit);
      std::erase_if(starts[k], [&](int hour) {
        return !all && rounds_ - last_started_[k][hour] >= rounds_remembered;
      });
    }
  }
  return starts;
}

JointAscent::Outcome JointAscent::solve_round(Pricing pricing) {
  const resources::ScenarioSet::Usage before = scenarios_.usage();
  Outcome outcome;
  pricing.starts =
      starts_to_cost(pricing.move != Move::step || rounds_ % rounds_between_bounds == 0);
  outcome.is_bound = pricing.starts == starts_to_cost(true);
  pricing.was_best = last_was_best_;
  gather_answers(choose_runs(pricing, outcome), outcome);
  ++rounds_;
  last_value_ = outcome.value;
  last_was_best_ = outcome.is_bound && outcome.stuck.empty() && outcome.value > best_value_;
  best_value_ = last_was_best_ ? outcome.value : best_value_;

  const resources::ScenarioSet::Usage& after = scenarios_.usage();
  usage_.own_seconds += after.own_seconds - before.own_seconds;
  usage_.slowest_seconds += after.slowest_seconds - before.slowest_seconds;
  usage_.mean_seconds += after.mean_seconds - before.mean_seconds;
  usage_.bytes_per_round += (after.bytes - before.bytes - usage_.bytes_per_round) / rounds_;
  return outcome;
}

JointAscent::Answering JointAscent::choose_runs(const Pricing& pricing, Outcome& outcome) {
  const resources::System& system = scenarios_.system(0);
  std::vector<resources::CostTableShape> shapes;
  std::size_t size = 0;
  for (std::size_t k = 0; k < common_models_.size(); ++k) {
    size += shapes.emplace_back(system.models[common_models_[k]], pricing.starts[k]).size();
  }
  const std::vector<double> tables = price_(pricing, size).sums;
  outcome.work += work_of_table_entry * static_cast<double>(size) * scenarios_.count();

  const parallel::Stopwatch watch;
  Answering answering;
  answering.concludes = pricing.move == Move::conclude;
  std::span<const double> rest = tables;
  for (std::size_t k = 0; k < common_models_.size(); ++k) {
    const int model = common_models_[k];
    std::vector<resources::Run>& runs = answering.runs.emplace_back();
    const double value = resources::best_common_runs(system.models[model], shapes[k],
                                                     rest.first(shapes[k].size()), runs);
    rest = rest.subspan(shapes[k].size());
    outcome.value += system.copies[model] * value;
    if (value == resources::impossible && outcome.stuck.empty()) {
      outcome.stuck = rounds(0).describe(model);
    }
    for (const resources::Run& run : runs) {
      last_started_[k][run.begin] = rounds_;
    }
  }
  root_seconds_ += watch.seconds();
  return answering;
}

void JointAscent::gather_answers(const Answering& answering, Outcome& outcome) {
  const resources::System& system = scenarios_.system(0);
  const auto hours = static_cast<std::size_t>(system.hours);
  const resources::ScenarioSet::Totals totals =
      answer_(answering, first_series + answer_series * hours);
  if (!totals.replies.empty() && outcome.stuck.empty()) {
    parallel::unpack(totals.replies.front().second, outcome.stuck);
  }
  const auto series = [&](std::size_t index) {
    const auto values = std::span(totals.sums).subspan(first_series + index * hours, hours);
    return std::vector<double>(values.begin(), values.end());
  };
  outcome.prices = {series(0), series(1)};
  outcome.unmet = {series(2), series(3)};
  mean_need_ = series(4);
  // The value stays a bound even if every term of its sums was rounded upwards.
  const double terms = (system.units() * (system.hours + 1.0) + 1) * scenarios_.count();
  outcome.value += totals.sums[value_sum] - terms * resources::ExactSums::grain;
  outcome.temperature = totals.sums[temperature_sum];
  outcome.work += totals.sums[work_sum];
}

void JointAscent::move_and_price(const Pricing& pricing, const Visit& visit) {
  const resources::System& system = visit.system;
  if (pricing.move == Move::begin) {
    const std::vector<Prices>& start = pricing.start;
    const int own = start.size() == 1 ? 0 : scenarios_.scenario_in(visit.slot);
    members_[visit.slot] = std::make_unique<Member>(
        system, start.empty() ? priority_list_prices(system) : start[own], pricing.temperature);
  }
  Member& member = *members_[visit.slot];
  if (pricing.was_best) {
    member.best = member.prices();
  }
  if (pricing.move == Move::step) {
    member.step(pricing.value, pricing.mean_need);
  } else if (pricing.move == Move::restart) {
    member.restart(member.lead.prices, pricing.temperature, pricing.patience);
  } else if (pricing.move == Move::conclude) {
    member.move_to_mean();
  }
  std::size_t first = 0;
  for (std::size_t k = 0; k < member.common_models().size(); ++k) {
    const int model = member.common_models()[k];
    const resources::ThermalModel& unit = system.models[model];
    const std::span<const double> table =
        tablers_[visit.thread].fill(unit, member.prices_of(model), {unit, pricing.starts[k]});
    visit.sums.add(first, table, visit.weight);
    first += table.size();
  }
}

void JointAscent::answer(const Answering& answering, const Visit& visit) {
  Member& member = *members_[visit.slot];
  const Round& round = member.solve(answering.runs, answering.concludes);
  if (!round.stuck.empty()) {
    visit.reply = parallel::pack(
        fmt::format("scenario \"{}\": {}", scenarios_.name(visit.slot), round.stuck));
  }
  if (answering.concludes) {
    member.lead = {member.named_prices(), round.runs};
  }
  visit.sums.add(value_sum, visit.weight * round.value);
  visit.sums.add(temperature_sum, visit.weight * member.temperature());
  visit.sums.add(work_sum, member.new_work() + work_of_visit);
  const Prices prices = member.prices();
  std::size_t first = first_series;
  for (const std::vector<double>* series :
       {&prices.energy, &prices.reserve, &member.unmet().demand_mw, &member.unmet().reserve_mw,
        &member.need()}) {
    visit.sums.add(first, *series, visit.weight);
    first += series->size();
  }
}

}  // namespace penstock::dual
