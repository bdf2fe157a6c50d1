#pragma once

// The members that a plan stands for. Each is built only when it is asked for.

#include <cstddef>
#include <string>
#include <vector>

#include "study/plan/plan.hpp"
#include "study/plan/sources.hpp"
#include "study/plan/spans.hpp"
#include "study/plan/variants.hpp"
#include "study/store/summary.hpp"

namespace penstock::study {

/// What one group of ranks takes on at a time: a member, or the members of a chain in turn.
struct Task {
  std::size_t index = 0;
  Span span;
  std::size_t variant = 0;
  std::size_t first_member = 0;

  bool is_chain() const { return span.kept_steps > 0; }
  /// Places in the whole plan, from 1.
  int member_number(std::size_t member) const {
    return static_cast<int>(first_member + member + 1);
  }
  int chain_number() const { return static_cast<int>(index + 1); }
};

class Ensemble {
 public:
  /// Collective. Reads every case, and throws InputError for any mistake in the plan.
  Ensemble(Plan plan, const io::ReadOptions& reading, const parallel::Communicator& ranks);
  Ensemble(const Ensemble&) = delete;
  Ensemble& operator=(const Ensemble&) = delete;

  const Plan& plan() const { return plan_; }
  const std::vector<SourceFacts>& sources() const { return sources_.facts(); }
  const std::vector<std::string>& parameter_names() const { return variants_.parameter_names(); }
  std::size_t task_count() const { return spans_.size() * variants_.size(); }
  std::size_t member_count() const { return member_count_; }
  Task task(std::size_t index) const;

  /// The row of a task's member before it has run.
  MemberRow describe(const Task& task, std::size_t member) const;
  ChainRow describe_chain(const Task& task) const;
  /// Any steps of the task's source, with its changes made. With a `displacement`, the series are
  /// those of so many steps later.
  Case build(const Task& task, Window steps, int displacement = 0);
  /// With the last look-ahead. Throws InputError if that is no valid case.
  Case build_chain(const Task& task);
  /// Gives the case of these steps its member's name and scenarios. True if it had to lower a
  /// target that the changes or scenarios put out of reach. Throws InputError if it is no valid
  /// case.
  bool finish_member(const Task& task, std::size_t member, Window steps, Case& problem);
  /// Where a window that stands alone may find other targets; none if it has none of its own.
  std::vector<Window> stretches_around(const Task& task);

 private:
  std::string name_of(const Task& task, std::size_t variant, const std::string& window) const;
  std::string window_name(const Task& task, int begin, int steps) const;
  std::string chain_name(const Task& task) const;
  void require_enough_history() const;
  std::vector<double> renewable_capacities(const Task& task);

  Plan plan_;
  Sources sources_;
  Variants variants_;
  std::vector<Span> spans_;
  std::vector<std::size_t> first_members_;  // of each span
  std::size_t member_count_ = 0;
};

}  // namespace penstock::study
