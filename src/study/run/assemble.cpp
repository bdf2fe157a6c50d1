#include "study/run/assemble.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <utility>

#include "penstock/error.hpp"
#include "study/run/resume.hpp"
#include "study/run/rows.hpp"

namespace penstock::study {

Assembler::Assembler(const Workspace& workspace, StudyIdentity identity, const Ensemble& ensemble,
                     const std::vector<Task>& tasks)
    : workspace_(workspace),
      ensemble_(ensemble),
      tasks_(tasks),
      contents_{std::move(identity), {ensemble.parameter_names(), {}, {}}, {}, {}},
      writer_(workspace.parts().draft()) {
  contents_.summary.members.reserve(tasks.size());
}

void Assembler::take_result(Record record, int number, const RowFiller& fill_row) {
  const auto path = workspace_.parts().result(record, number);
  if (!std::filesystem::exists(path)) {
    return;
  }
  try {
    const auto file = io::hdf5::File::open(path);
    fill_row(read_member(file.root()));
    writer_.add(record, number, file.root());
  } catch (const InputError& error) {
    throw SystemError(
        fmt::format("{}\nremove that file, and --resume solves its member again", error.what()));
  }
}

void Assembler::take_member(int number, MemberRow& row) {
  if (std::ifstream failure(workspace_.parts().failure(number)); failure) {
    std::getline(failure, row.status);
    std::getline(failure, row.reason, '\0');
  }
  take_result(Record::member, number,
              [&](const MemberRecord& stored) { record_result(row, stored); });
}

void Assembler::take(const Task& task) {
  Summary& summary = contents_.summary;
  for (std::size_t member = 0; member < task.span.members(); ++member) {
    take_member(contents_.member_numbers.emplace_back(task.member_number(member)),
                summary.members.emplace_back(ensemble_.describe(task, member)));
  }
  if (!task.is_chain()) {
    return;
  }
  ChainRow& row = summary.chains.emplace_back(ensemble_.describe_chain(task));
  if (const MemberRow& last = summary.members.back(); last.status == bad_input_status) {
    MemberRecord unbuilt;
    unbuilt.plan.result.message = last.reason;
    record_result(row, unbuilt);
  }
  take_result(Record::chain, contents_.chain_numbers.emplace_back(task.chain_number()),
              [&](const MemberRecord& stored) { record_result(row, stored); });
}

bool Assembler::take_next() {
  if (taken_ == tasks_.size()) {
    return false;
  }
  const Task& task = tasks_[taken_];
  const Parts& parts = workspace_.parts();
  if (!is_finished(task, parts) &&
      (task.is_chain() || !std::filesystem::exists(parts.failure(task.member_number(0))))) {
    return false;
  }
  take(tasks_[taken_++]);
  return true;
}

Summary Assembler::finish() {
  workspace_.refresh();
  while (taken_ < tasks_.size()) {
    take(tasks_[taken_++]);
  }
  Summary& summary = contents_.summary;
  add_sensitivities(summary);
  writer_.finish(contents_);
  workspace_.publish();
  if (std::ranges::count(summary.members, not_run_status, &MemberRow::status) == 0) {
    workspace_.clear();
  }
  return std::move(summary);
}

}  // namespace penstock::study
