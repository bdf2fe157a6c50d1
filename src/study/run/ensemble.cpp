#include "study/run/ensemble.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "model/validate.hpp"
#include "penstock/error.hpp"
#include "study/horizon/repair.hpp"
#include "study/horizon/stores.hpp"
#include "study/run/rows.hpp"

namespace penstock::study {

Ensemble::Ensemble(Plan plan, const io::ReadOptions& reading, const parallel::Communicator& ranks)
    : plan_(std::move(plan)),
      sources_(plan_, reading, ranks),
      variants_(plan_, sources_.outage_candidates()) {
  std::vector<std::string> notes;
  for (std::size_t source = 0; source < sources().size(); ++source) {
    if (plan_.windows) {
      add_spans(*plan_.windows, source, sources()[source], spans_, notes);
    } else {
      spans_.push_back({source, {0, sources()[source].steps}});
    }
  }
  for (const Span& span : spans_) {
    first_members_.push_back(member_count_);
    member_count_ += span.members() * variants_.size();
  }
  if (member_count_ > most_members) {
    throw InputError(fmt::format("the plan makes {} members, and a study may have at most {}",
                                 member_count_, most_members));
  }
  require_enough_history();
  if (ranks.is_root() && reading.on_note) {
    std::ranges::for_each(notes, reading.on_note);
  }
}

Task Ensemble::task(std::size_t index) const {
  const std::size_t span = index / variants_.size();
  const std::size_t variant = index % variants_.size();
  return {index, spans_[span], variant, first_members_[span] + variant * spans_[span].members()};
}

std::string Ensemble::name_of(const Task& task, std::size_t variant,
                              const std::string& window) const {
  std::vector<std::string> parts = variants_[variant].labels;
  if (!window.empty()) {
    parts.insert(parts.begin(), window);
  }
  parts.insert(parts.begin(), sources()[task.span.source].name);
  return fmt::format("{}", fmt::join(parts, "/"));
}

std::string Ensemble::window_name(const Task& task, int begin, int steps) const {
  if (!plan_.windows) {
    return {};
  }
  const SourceFacts& source = sources()[task.span.source];
  std::string start = later_start(source.start, begin * source.step_minutes);
  if (start.ends_with("T00:00")) {
    start.resize(start.find('T'));
  }
  return fmt::format("{}/{}h",
                     start.empty() ? fmt::format("hour-{}", source.hours_in(begin) + 1) : start,
                     source.hours_in(steps));
}

std::string Ensemble::chain_name(const Task& task) const {
  const double hours = sources()[task.span.source].hours_in(task.span.kept_steps);
  return name_of(task, task.variant, fmt::format("chain/{}h", hours));
}

void Ensemble::require_enough_history() const {
  if (!plan_.uncertainty || plan_.uncertainty->history.empty()) {
    return;
  }
  for (const Span& span : spans_) {
    const SourceFacts& source = sources()[span.source];
    for (std::size_t member = 0; member < span.members() && source.fault.empty(); ++member) {
      history_displacements(*plan_.uncertainty, span.steps_of(member), source.steps,
                            source.step_minutes);
    }
  }
}

MemberRow Ensemble::describe(const Task& task, std::size_t member) const {
  const SourceFacts& source = sources()[task.span.source];
  const Window steps = task.span.steps_of(member);
  const std::string window =
      window_name(task, steps.begin, task.is_chain() ? task.span.kept_steps : steps.steps());
  Variant variant = variants_[task.variant];
  MemberRow row;
  row.name = name_of(task, task.variant, window);
  row.source = source.name;
  row.start = later_start(source.start, steps.begin * source.step_minutes);
  row.scenario = fmt::format("{}", fmt::join(variant.labels, " "));
  row.parameters = std::move(variant.parameters);
  row.status = not_run_status;
  row.reason = "the sweep stopped before it; --resume runs it";
  if (source.fault.empty()) {
    row.hours = source.hours_in(steps.steps());
  }
  if (task.is_chain()) {
    // No base: its windows and the base's start from different states.
    row.chain = chain_name(task);
    row.kept_hours = source.hours_in(task.span.kept_by(member).steps());
  } else if (source.fault.empty() && task.variant > 0) {
    row.base = name_of(task, 0, window);
  }
  return row;
}

ChainRow Ensemble::describe_chain(const Task& task) const {
  const SourceFacts& source = sources()[task.span.source];
  ChainRow row;
  row.name = chain_name(task);
  row.start = later_start(source.start, task.span.window.begin * source.step_minutes);
  row.status = not_run_status;
  row.reason = "the sweep stopped before its end; --resume runs the rest";
  row.hours = source.hours_in(task.span.window.steps());
  return row;
}

Case Ensemble::build(const Task& task, Window steps, int displacement) {
  Case problem = cut_window(sources_.load(task.span.source),
                            {steps.begin + displacement, steps.end + displacement});
  const Window span = task.span.seen();
  for (const Change& change : variants_[task.variant].changes) {
    apply_change(problem, change, {span.begin - steps.begin, span.end - steps.begin});
  }
  return problem;
}

Case Ensemble::build_chain(const Task& task) {
  Case problem = build(task, task.span.seen());
  problem.name = chain_name(task);
  if (task.span.seen().end < sources()[task.span.source].steps) {
    lower_unreachable_targets(problem);
  }
  model::validate(problem, problem.name);
  return problem;
}

/// The most that each has in any step of the source, scaled as the task scales it.
std::vector<double> Ensemble::renewable_capacities(const Task& task) {
  Case peaks;
  for (const RenewableUnit& unit : sources_.load(task.span.source).renewables) {
    peaks.renewables.push_back({unit.name, 0.0, std::ranges::max(unit.maximum_mw.values())});
  }
  for (const Change& change : variants_[task.variant].changes) {
    if (change.quantity == Quantity::renewables) {
      apply_change(peaks, change);
    }
  }
  std::vector<double> capacities;
  for (const RenewableUnit& unit : peaks.renewables) {
    capacities.push_back(unit.maximum_mw[0]);
  }
  return capacities;
}

bool Ensemble::finish_member(const Task& task, std::size_t member, Window steps, Case& problem) {
  const int source_steps = sources()[task.span.source].steps;
  problem.name = describe(task, member).name;
  if (plan_.uncertainty) {
    problem.scenarios =
        make_scenarios(problem, *plan_.uncertainty,
                       {steps, source_steps, renewable_capacities(task),
                        [&](int displacement) { return build(task, steps, displacement); }});
  }
  const int end = task.is_chain() ? task.span.seen().end : source_steps;
  const bool has_lowered = steps.end < end && lower_unreachable_targets(problem);
  model::validate(problem, problem.name);
  return has_lowered;
}

std::vector<Window> Ensemble::stretches_around(const Task& task) {
  const Window window = task.span.window;
  return study::stretches_around(sources_.load(task.span.source), window, window.steps());
}

}  // namespace penstock::study
