#include "study/store/merge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "study/plan/faults.hpp"
#include "study/run/rows.hpp"
#include "study/store/study_file.hpp"
#include "study/store/workspace.hpp"

namespace penstock::study {
namespace {

struct ShardFile {
  std::string path;
  StudyContents contents;
};

std::vector<std::string> foreignness(const StudyIdentity& reference, const StudyIdentity& shard) {
  auto phrases = differences(reference.fingerprint, shard.fingerprint);
  if (shard.shard.count != reference.shard.count) {
    phrases.push_back(fmt::format("it is one of {} shards instead of {}", shard.shard.count,
                                  reference.shard.count));
  }
  return phrases;
}

/// The sweep that most of the files belong to; the earliest among equals.
const StudyIdentity& prevailing_identity(const std::vector<ShardFile>& files) {
  std::map<std::pair<Fingerprint, int>, int> votes;
  const auto votes_for = [&](const ShardFile& file) -> int& {
    return votes[{file.contents.identity.fingerprint, file.contents.identity.shard.count}];
  };
  for (const ShardFile& file : files) {
    ++votes_for(file);
  }
  return std::ranges::max_element(files, {}, votes_for)->contents.identity;
}

std::vector<std::string> shard_faults(const std::vector<ShardFile>& files) {
  const StudyIdentity& reference = prevailing_identity(files);
  const int count = reference.shard.count;
  std::vector<std::string> faults;
  std::map<int, std::string> found;
  for (const auto& [path, contents] : files) {
    const int number = contents.identity.shard.number;
    const auto& rows = contents.summary.members;
    const auto open = std::ranges::find(rows, not_run_status, &MemberRow::status);
    if (const auto phrases = foreignness(reference, contents.identity); !phrases.empty()) {
      faults.push_back(fmt::format("{} is foreign, from another sweep: {}", path, phrases.front()));
    } else if (!found.emplace(number, path).second) {
      faults.push_back(
          fmt::format("shard {}/{} is doubled: {} and {}", number, count, found[number], path));
    } else if (open != rows.end()) {
      faults.push_back(fmt::format("{} is unfinished from {} on; run shard {}/{} with --resume",
                                   path, open->name, number, count));
    }
  }
  for (int number = 1; number <= count; ++number) {
    if (!found.contains(number)) {
      faults.push_back(fmt::format("shard {}/{} is missing", number, count));
    }
  }
  return faults;
}

void require_same_sweep(const std::filesystem::path& study, const StudyIdentity& identity) {
  const Fingerprint earlier = StudyReader(study).contents().identity.fingerprint;
  const auto phrases = differences(mended(earlier, identity.fingerprint), identity.fingerprint);
  if (!phrases.empty()) {
    throw InputError(fmt::format("{} is not replaced, for it is from another sweep: {}",
                                 study.string(), phrases.front()));
  }
}

/// Copies the shards' results of one kind, and puts their rows in the plan's order.
template <class Row>
void join_records(std::vector<ShardFile>& files, Record record, std::vector<Row> Summary::*rows,
                  std::vector<int> StudyContents::*numbers, StudyWriter& writer,
                  StudyContents& joined) {
  std::map<int, Row*> ordered;
  for (auto& [path, contents] : files) {
    const StudyReader reader(path);
    for (std::size_t index = 0; index < (contents.*numbers).size(); ++index) {
      const int number = (contents.*numbers)[index];
      if (!ordered.emplace(number, &(contents.summary.*rows)[index]).second) {
        throw InputError(fmt::format("{}: number {} is in another shard too", path, number));
      }
      if (const auto group = reader.find(record, number)) {
        writer.add(record, number, *group);
      }
    }
  }
  for (const auto& [number, row] : ordered) {
    (joined.*numbers).push_back(number);
    (joined.summary.*rows).push_back(std::move(*row));
  }
}

}  // namespace

Summary merge_shards(const std::vector<std::filesystem::path>& shards,
                     const std::filesystem::path& output, bool may_replace) {
  std::vector<ShardFile> files;
  std::vector<std::string> faults;
  for (const auto& path : shards) {
    try {
      files.push_back({path.string(), StudyReader(path).contents()});
    } catch (const InputError& error) {
      faults.emplace_back(error.what());
    }
  }
  if (!files.empty()) {
    std::ranges::move(shard_faults(files), std::back_inserter(faults));
  }
  refuse_faults(faults);

  const Workspace workspace(output);
  if (may_replace && std::filesystem::exists(output) && !workspace.holds_results()) {
    require_same_sweep(output, files.at(0).contents.identity);
  } else {
    workspace.require_unused("remove it, or choose another name");
  }
  StudyContents joined{files.at(0).contents.identity, {}, {}, {}};
  joined.identity.shard = {};
  joined.summary.parameter_names = files.front().contents.summary.parameter_names;
  StudyWriter writer(workspace.parts().draft());
  join_records(files, Record::member, &Summary::members, &StudyContents::member_numbers, writer,
               joined);
  join_records(files, Record::chain, &Summary::chains, &StudyContents::chain_numbers, writer,
               joined);
  add_sensitivities(joined.summary);
  writer.finish(joined);
  workspace.publish();
  return std::move(joined.summary);
}

}  // namespace penstock::study
