#include "study/store/study_file.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/text/words.hpp"
#include "penstock/error.hpp"
#include "penstock/version.hpp"
#include "study/store/summary_table.hpp"

namespace penstock::study {
namespace {

constexpr int study_format_version = 1;

std::string folder_of(Record record) { return record == Record::member ? "members" : "chains"; }

}  // namespace

void write_identity(const io::hdf5::Group& group, const StudyIdentity& identity) {
  io::hdf5::mark_format(group, study_format, study_format_version);
  group.set_text("program_version", std::string(version()));
  group.set_integer("shard", identity.shard.number);
  group.set_integer("shards", identity.shard.count);
  write_fingerprint(group, identity.fingerprint);
  // An array, since a plan can be longer than an attribute may be.
  const io::hdf5::Group plan = group.create_group("plan");
  plan.write_axis("file", 1);
  plan.write("text", std::vector{identity.plan_text}, {"file"});
}

StudyIdentity read_identity(const io::hdf5::Group& group) {
  io::hdf5::require_format(group, study_format, study_format_version);
  const Shard shard{static_cast<int>(group.integer("shard")),
                    static_cast<int>(group.integer("shards"))};
  const auto plan = group.group("plan").read_texts("text");
  if (shard.number < 1 || shard.number > shard.count || shard.count > most_shards ||
      plan.size() != 1) {
    group.refuse("plan", "its text or its shard's number is damaged");
  }
  return {read_fingerprint(group), shard, plan.front()};
}

StudyReader::StudyReader(const std::filesystem::path& path) : file_(io::hdf5::File::open(path)) {}

StudyContents StudyReader::contents() const {
  const io::hdf5::Group& root = file_.root();
  StudyContents contents{read_identity(root), read_summary_groups(root), {}, {}};
  contents.member_numbers = root.group("summary").read_integers("number", {"member"});
  if (!contents.summary.chains.empty()) {
    contents.chain_numbers = root.group("chain_summary").read_integers("number", {"chain"});
  }
  return contents;
}

std::optional<io::hdf5::Group> StudyReader::find(Record record, int number) const {
  const io::hdf5::Group folder = file_.root().group(folder_of(record));
  const std::string name = std::to_string(number);
  return folder.has(name) ? std::optional(folder.group(name)) : std::nullopt;
}

io::hdf5::Group StudyReader::find_by_name(const std::string& name) const {
  const StudyContents all = contents();
  const std::string& file = file_.root().file_name();
  std::vector<std::string> names;
  std::optional<io::hdf5::Group> group;
  const auto search = [&](Record record, const auto& rows, const std::vector<int>& numbers) {
    for (std::size_t index = 0; index < rows.size() && !group; ++index) {
      if (names.emplace_back(rows[index].name) != name) {
        continue;
      }
      group = find(record, numbers[index]);
      if (!group) {
        throw InputError(
            fmt::format("{}: \"{}\" has no result: {}", file, name, rows[index].reason));
      }
    }
  };
  search(Record::member, all.summary.members, all.member_numbers);
  search(Record::chain, all.summary.chains, all.chain_numbers);
  if (!group) {
    throw InputError(fmt::format("{}: no member or chain is named \"{}\"{}", file, name,
                                 io::suggestion(name, names)));
  }
  return std::move(*group);
}

StudyWriter::StudyWriter(const std::filesystem::path& path)
    : target_(path), file_(io::hdf5::File::create(target_.temporary_path())) {
  file_.root().create_group(folder_of(Record::member));
  file_.root().create_group(folder_of(Record::chain));
}

void StudyWriter::add(Record record, int number, const io::hdf5::Group& result) {
  file_.root().group(folder_of(record)).copy_group(result, std::to_string(number));
  // HDF5 remembers every gap in an open file, so its memory would grow with each result.
  file_.reopen();
}

void StudyWriter::finish(const StudyContents& contents) {
  write_identity(file_.root(), contents.identity);
  write_member_rows(file_.root(), contents.summary)
      .write("number", contents.member_numbers, {"member"});
  if (!contents.summary.chains.empty()) {
    write_chain_rows(file_.root(), contents.summary)
        .write("number", contents.chain_numbers, {"chain"});
  }
  file_.close();
  target_.commit();
}

Summary read_summary(const std::filesystem::path& study) {
  return StudyReader(study).contents().summary;
}

void save_as_file(const io::hdf5::Group& group, const std::filesystem::path& path) {
  const auto file = io::hdf5::File::in_memory();
  file.root().copy_contents(group);
  file.save(path);
}

}  // namespace penstock::study
