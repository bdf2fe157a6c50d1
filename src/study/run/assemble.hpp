#pragma once

// Root copies finished members into the study while the sweep runs, as part of its share of the
// work. Left to the end, the copying would keep every other rank idle.

#include <cstddef>
#include <functional>
#include <vector>

#include "study/run/ensemble.hpp"
#include "study/run/member_file.hpp"
#include "study/store/workspace.hpp"

namespace penstock::study {

class Assembler {
 public:
  /// All but `identity` must outlive this.
  Assembler(const Workspace& workspace, StudyIdentity identity, const Ensemble& ensemble,
            const std::vector<Task>& tasks);

  /// Takes the next task in the plan's order. False if it has not ended, or if none is left.
  bool take_next();
  /// Takes the rest as they are, and publishes the study. The members' files are then removed,
  /// unless one is still to run.
  Summary finish();

 private:
  using RowFiller = std::function<void(const MemberRecord&)>;

  void take(const Task& task);
  void take_member(int number, MemberRow& row);
  void take_result(Record record, int number, const RowFiller& fill_row);

  const Workspace& workspace_;
  const Ensemble& ensemble_;
  const std::vector<Task>& tasks_;
  std::size_t taken_ = 0;
  StudyContents contents_;
  StudyWriter writer_;
};

}  // namespace penstock::study
