#include "study/run/resume.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "study/plan/faults.hpp"
#include "study/run/rows.hpp"

namespace penstock::study {
namespace {

void require_same_study(const std::filesystem::path& path, const StudyIdentity& earlier,
                        const StudyIdentity& now) {
  std::vector<std::string> faults =
      differences(mended(earlier.fingerprint, now.fingerprint), now.fingerprint);
  if (earlier.shard != now.shard) {
    faults.push_back(fmt::format("--shard is {}/{} instead of {}/{}", now.shard.number,
                                 now.shard.count, earlier.shard.number, earlier.shard.count));
  }
  for (std::string& fault : faults) {
    fault = fmt::format("cannot resume {}, for its inputs or options have changed: {}",
                        path.string(), fault);
  }
  refuse_faults(faults);
}

bool is_complete(const Summary& summary) {
  const auto is_open = [](const auto& row) {
    return row.status == not_run_status || row.status == bad_input_status ||
           row.status == failed_status;
  };
  return std::ranges::none_of(summary.members, is_open) &&
         std::ranges::none_of(summary.chains, is_open);
}

void unpack_results(const StudyReader& study, Record record, const std::vector<int>& numbers,
                    const Parts& parts) {
  for (const int number : numbers) {
    const auto path = parts.result(record, number);
    if (const auto group = study.find(record, number); group && !std::filesystem::exists(path)) {
      save_as_file(*group, path);
    }
  }
}

}  // namespace

std::optional<Summary> begin_study(const Workspace& workspace, const StudyIdentity& identity,
                                   bool resume) {
  const Parts& parts = workspace.parts();
  if (!resume) {
    workspace.require_unused("go on with --resume, or remove it");
  }
  if (workspace.holds_results()) {
    require_same_study(parts.folder(), read_identity(io::hdf5::File::open(parts.identity()).root()),
                       identity);
  } else {
    workspace.clear();
  }
  std::optional<StudyReader> study;
  StudyContents earlier;
  if (std::filesystem::exists(parts.study())) {
    earlier = study.emplace(parts.study()).contents();
    require_same_study(parts.study(), earlier.identity, identity);
    if (is_complete(earlier.summary)) {
      workspace.clear();
      return std::move(earlier.summary);
    }
  }
  const auto file = io::hdf5::File::in_memory();
  write_identity(file.root(), identity);
  file.save(parts.identity());
  if (study) {
    unpack_results(*study, Record::member, earlier.member_numbers, parts);
    unpack_results(*study, Record::chain, earlier.chain_numbers, parts);
  }
  return std::nullopt;
}

bool is_finished(const Task& task, const Parts& parts) {
  for (std::size_t member = 0; member < task.span.members(); ++member) {
    if (!std::filesystem::exists(parts.result(Record::member, task.member_number(member)))) {
      return false;
    }
  }
  return !task.is_chain() ||
         std::filesystem::exists(parts.result(Record::chain, task.chain_number()));
}

}  // namespace penstock::study
