#include "study/run/ensemble.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "model/validate.hpp"
#include "penstock/error.hpp"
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
      spans_.push_back({source, {0, sources()[source].hours}, 0});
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

std::string Ensemble::window_name(const Task& task, int begin, int hours) const {
  if (!plan_.windows) {
    return {};
  }
  std::string start = later_start(sources()[task.span.source].start, begin);
  if (start.ends_with("T00:00")) {
    start.resize(start.find('T'));
  }
  return fmt::format("{}/{}h", start.empty() ? fmt::format("hour-{}", begin + 1) : start, hours);
}

std::string Ensemble::chain_name(const Task& task) const {
  return name_of(task, task.variant, fmt::format("chain/{}h", task.span.kept_hours));
}

MemberRow Ensemble::describe(const Task& task, std::size_t member) const {
  const SourceFacts& source = sources()[task.span.source];
  const Span& span = task.span;
  const int begin = span.window.begin + static_cast<int>(member) * span.kept_hours;
  const int length = task.is_chain() ? span.kept_hours : span.window.hours();
  const std::string window = window_name(task, begin, length);
  Variant variant = variants_[task.variant];
  MemberRow row;
  row.name = name_of(task, task.variant, window);
  row.source = source.name;
  row.start = later_start(source.start, begin);
  row.scenario = fmt::format("{}", fmt::join(variant.labels, " "));
  row.parameters = std::move(variant.parameters);
  row.status = not_run_status;
  row.reason = "the sweep stopped before it; --resume runs it";
  if (task.is_chain()) {
    // No base: its windows and the base's start from different states.
    const int hours_left = span.window.end - begin;
    row.chain = chain_name(task);
    row.hours = std::min(hours_left, length + plan_.windows->look_ahead_hours);
    row.kept_hours = std::min(hours_left, length);
  } else if (source.fault.empty()) {
    row.base = task.variant > 0 ? name_of(task, 0, window) : "";
    row.hours = length;
  }
  return row;
}

ChainRow Ensemble::describe_chain(const Task& task) const {
  ChainRow row;
  row.name = chain_name(task);
  row.start = later_start(sources()[task.span.source].start, task.span.window.begin);
  row.status = not_run_status;
  row.reason = "the sweep stopped before its end; --resume runs the rest";
  row.hours = task.span.window.hours();
  return row;
}

Case Ensemble::build(const Task& task) {
  Case problem = cut_window(sources_.load(task.span.source), task.span.window);
  problem.name = task.is_chain() ? chain_name(task) : describe(task, 0).name;
  for (const Change& change : variants_[task.variant].changes) {
    apply_change(problem, change);
  }
  model::validate(problem, problem.name);
  return problem;
}

}  // namespace penstock::study
