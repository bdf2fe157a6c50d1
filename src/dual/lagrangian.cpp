#include "dual/lagrangian.hpp"

#include <set>

#include "dual/priority_list.hpp"
#include "parallel/case_fields.hpp"

namespace penstock::dual {
namespace {

// Costing a start of a common unit with ramps is dear, and few starts are ever chosen. So most
// rounds cost only those that were chosen lately, and their values are no bounds.
constexpr int rounds_between_bounds = 6;
constexpr int rounds_remembered = 25;
constexpr double work_of_table_entry = 20;

/// The sums of an answer. Five series follow: two prices, two unmet amounts and the need.
enum AnswerSum { value_sum, temperature_sum, work_sum, first_series };
constexpr std::size_t answer_series = 5;

}  // namespace

Lagrangian::Lagrangian(resources::ScenarioSet& scenarios, Leads& leads, Partition partition)
    : scenarios_(scenarios),
      leads_(leads),
      best_(scenarios.slots()),
      tablers_(scenarios.threads()),
      price_(scenarios.enrol<Pricing>(std::bind_front(&Lagrangian::move_and_price, this))),
      answer_(scenarios.enrol<Answering>(std::bind_front(&Lagrangian::answer, this))),
      save_(scenarios.enrol<Saving>([this](const Saving& saving, const Visit& visit) {
        members_[visit.slot]->save(saving.key);
        for (const int key : saving.unused) {
          members_[visit.slot]->forget(key);
        }
      })),
      report_(scenarios.enrol<bool>([this](bool last_is_best, const Visit& visit) {
        visit.reply =
            parallel::pack(last_is_best ? members_[visit.slot]->prices() : best_[visit.slot]);
      })),
      lead_(scenarios.enrol<int>(
          [this](int, const Visit& visit) { leads_[visit.slot] = members_[visit.slot]->lead(); })),
      renew_(scenarios.enrol<int>([this](int saved, const Visit& visit) {
        visit.sums.add(0, members_[visit.slot]->renew_cuts(saved));
        visit.sums.add(1, members_[visit.slot]->new_work());
      })) {
  for (int slot = 0; slot < scenarios.slots(); ++slot) {
    members_.push_back(
        std::make_unique<ScenarioDual>(scenarios.system(slot), scenarios.crew(slot), partition));
  }
  if (scenarios.slots() > 0) {
    common_models_ = common_models_of(system());
    last_started_.assign(common_models_.size(),
                         std::vector<int>(system().hours, -rounds_remembered));
  }
}

Lagrangian::Value Lagrangian::start(const std::vector<Prices>& start, Cooling cooling) {
  fixings_.clear();
  return solve_round({.move = Move::start, .cooling = cooling, .start = start}, false);
}

Lagrangian::Value Lagrangian::start_from_leads(Cooling cooling) {
  fixings_.clear();
  return solve_round({.move = Move::start_from_leads, .cooling = cooling}, false);
}

Lagrangian::Value Lagrangian::probe_leads(double factor) {
  fixings_.clear();
  return solve_round({.move = Move::probe_leads, .factor = factor}, false);
}

Lagrangian::Value Lagrangian::restart(const Saved& from, Cooling cooling,
                                      std::vector<Fixing> fixings,
                                      std::optional<std::vector<PlacedCut>> counts) {
  fixings_ = std::move(fixings);
  return solve_round(
      {.move = Move::restart, .cooling = cooling, .saved = *from, .counts = std::move(counts)},
      false);
}

Lagrangian::Value Lagrangian::step(bool is_tallied) {
  return solve_round({.value = last_value_, .mean_need = mean_need_}, is_tallied);
}

Lagrangian::Value Lagrangian::conclude(bool is_tallied) {
  return solve_round({.move = Move::conclude}, is_tallied);
}

Lagrangian::Saved Lagrangian::save() {
  save_({++keys_, std::exchange(*unused_keys_, {})}, 0);
  return {new int(keys_), [unused = unused_keys_](const int* key) {
            unused->push_back(*std::unique_ptr<const int>(key));
          }};
}

std::vector<Prices> Lagrangian::best_multipliers() {
  std::vector<Prices> all;
  for (const auto& [scenario, reply] : report_(last_is_best_, 0).replies) {
    parallel::unpack(reply, all.emplace_back());
  }
  return all;
}

int Lagrangian::renew_cuts(const Saved& at) {
  const std::vector<double> sums = renew_(*at, 2).sums;
  work_ += sums[1];
  return static_cast<int>(sums[0]);
}

double Lagrangian::estimated_round_work() const {
  return members_.front()->rounds().estimated_work() * scenarios_.count();
}

bool Lagrangian::has_other_rows() const {
  const couplings::Pool& pool = members_.front()->pool();
  return pool.size() > pool.first_other();
}

Rounds::Usage Lagrangian::usage() const {
  return scenarios_.count() == 1 ? members_.front()->rounds().usage() : usage_;
}

double Lagrangian::step_seconds() const {
  return scenarios_.count() == 1 ? members_.front()->step_seconds() : root_seconds_;
}

std::vector<std::vector<int>> Lagrangian::starts_to_cost(bool all) const {
  std::vector<std::vector<int>> starts(common_models_.size());
  for (std::size_t k = 0; k < starts.size(); ++k) {
    if (const auto& unit = system().models[common_models_[k]]; unit.ramped) {
      starts[k] = resources::CostTableShape::possible_starts(unit);
      std::erase_if(starts[k], [&](int hour) {
        return !all && rounds_ - last_started_[k][hour] >= rounds_remembered;
      });
    }
  }
  return starts;
}

Lagrangian::Value Lagrangian::solve_round(Pricing pricing, bool is_tallied) {
  const resources::ScenarioSet::Usage before = scenarios_.usage();
  Value found;
  pricing.starts =
      starts_to_cost(pricing.move != Move::step || rounds_ % rounds_between_bounds == 0);
  found.is_bound = pricing.starts == starts_to_cost(true);
  pricing.was_best = std::exchange(last_is_best_, false);
  gather_answers(
      {choose_runs(pricing, found), fixings_, is_tallied, pricing.move == Move::conclude}, found);
  ++rounds_;
  last_value_ = found.value;

  const resources::ScenarioSet::Usage& after = scenarios_.usage();
  usage_.own_seconds += after.own_seconds - before.own_seconds;
  usage_.slowest_seconds += after.slowest_seconds - before.slowest_seconds;
  usage_.mean_seconds += after.mean_seconds - before.mean_seconds;
  usage_.bytes_per_round += (after.bytes - before.bytes - usage_.bytes_per_round) / rounds_;
  return found;
}

std::vector<CommonRuns> Lagrangian::choose_runs(const Pricing& pricing, Value& found) {
  std::vector<resources::CostTableShape> shapes;
  std::size_t size = 0;
  for (std::size_t k = 0; k < common_models_.size(); ++k) {
    size += shapes.emplace_back(system().models[common_models_[k]], pricing.starts[k]).size();
  }
  const std::vector<double> tables = price_(pricing, size).sums;
  work_ += work_of_table_entry * static_cast<double>(size) * scenarios_.count();

  const parallel::Stopwatch watch;
  std::vector<CommonRuns> common;
  std::span<const double> rest = tables;
  for (std::size_t k = 0; k < common_models_.size(); ++k) {
    choose_runs(k, shapes[k], rest.first(shapes[k].size()), common, found);
    rest = rest.subspan(shapes[k].size());
  }
  root_seconds_ += watch.seconds();
  return common;
}

/// For one common model: first its units without fixings, as one, and then each of the others.
void Lagrangian::choose_runs(std::size_t index, const resources::CostTableShape& shape,
                             std::span<const double> table, std::vector<CommonRuns>& common,
                             Value& found) {
  const int model = common_models_[index];
  std::set<int> units = {-1};
  for (const Fixing& fixing : fixings_) {
    units.insert(system().model_of[fixing.unit] == model ? fixing.unit : -1);
  }
  for (const int unit : units) {
    const int copies = unit >= 0 ? 1 : system().copies[model] + 1 - static_cast<int>(units.size());
    std::vector<resources::Run>& runs = common.emplace_back(CommonRuns{model, unit, {}}).runs;
    std::vector<resources::Duty> duties = system().models[model].duties;
    const double value =
        fix_duties(fixings_, unit, duties)
            ? resources::best_common_runs(system().models[model], shape, table, runs, duties)
            : resources::impossible;
    found.value += copies > 0 ? copies * value : 0;
    if (value == resources::impossible && found.stuck.empty()) {
      found.stuck = members_.front()->rounds().describe(model);
    }
    for (const resources::Run& run : runs) {
      last_started_[index][run.begin] = rounds_;
    }
  }
}

void Lagrangian::gather_answers(const Answering& answering, Value& found) {
  const auto hours = static_cast<std::size_t>(system().hours);
  const resources::ScenarioSet::Totals totals =
      answer_(answering, first_series + answer_series * hours);
  if (!totals.replies.empty() && found.stuck.empty()) {
    parallel::unpack(totals.replies.front().second, found.stuck);
  }
  const auto series = [&](std::size_t index) {
    const auto values = std::span(totals.sums).subspan(first_series + index * hours, hours);
    return std::vector<double>(values.begin(), values.end());
  };
  found.prices = {series(0), series(1)};
  found.unmet = {series(2), series(3)};
  mean_need_ = series(4);
  // The value stays a bound even if every term of its sums was rounded upwards.
  const double common_units = common_models_.empty() ? 0 : system().units();
  const double terms = (common_units * (system().hours + 1.0) + 1) * scenarios_.count();
  found.value += totals.sums[value_sum] - terms * resources::ExactSums::grain;
  found.temperature = totals.sums[temperature_sum];
  work_ += totals.sums[work_sum];
}

void Lagrangian::move_and_price(const Pricing& pricing, const Visit& visit) {
  ScenarioDual& member = *members_[visit.slot];
  if (pricing.was_best) {
    best_[visit.slot] = member.prices();
  }
  if (pricing.counts) {
    member.set_counts(*pricing.counts);
  }
  const auto [temperature, patience] = pricing.cooling;
  const std::vector<Prices>& start = pricing.start;
  switch (pricing.move) {
    case Move::start:
      member.start(start.empty()
                       ? priority_list_prices(visit.system)
                       : start[start.size() == 1 ? 0 : scenarios_.scenario_in(visit.slot)],
                   temperature, patience);
      break;
    case Move::start_from_leads:
      member.start(leads_[visit.slot].prices, temperature, patience);
      break;
    case Move::probe_leads:
      member.move_to(leads_[visit.slot].prices, pricing.factor);
      break;
    case Move::restart:
      member.restart(pricing.saved, temperature, patience);
      member.clear_tally();
      break;
    case Move::step:
      member.step(pricing.value, pricing.mean_need);
      break;
    case Move::conclude:
      member.move_to_mean();
      break;
  }
  std::size_t first = 0;
  auto starts = pricing.starts.begin();
  member.price_common_models([&](int model, const resources::LocalPrices& prices) {
    const resources::ThermalModel& unit = visit.system.models[model];
    const std::span<const double> table =
        tablers_[visit.thread].fill(unit, prices, {unit, *starts++});
    visit.sums.add(first, table, visit.weight);
    first += table.size();
  });
}

void Lagrangian::answer(const Answering& answering, const Visit& visit) {
  ScenarioDual& member = *members_[visit.slot];
  const Round& round = member.solve(answering.common, answering.fixings,
                                    answering.is_tallied || answering.concludes);
  if (!round.stuck.empty()) {
    visit.reply = parallel::pack(scenarios_.label(visit.slot) + round.stuck);
  }
  if (answering.is_tallied) {
    member.add_to_tally();
  }
  if (answering.concludes) {
    member.keep_as_lead();
  }
  visit.sums.add(value_sum, visit.weight * round.value);
  visit.sums.add(temperature_sum, visit.weight * member.temperature());
  visit.sums.add(work_sum, member.new_work());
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
