#pragma once

// The format "penstock-study" of docs/studies.md.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/hdf5/group.hpp"
#include "io/text/atomic_file.hpp"
#include "study/store/fingerprint.hpp"
#include "study/store/summary.hpp"

namespace penstock::study {

inline constexpr const char* study_format = "penstock-study";

inline constexpr int most_shards = 100'000;

/// Every `count`th task of a plan, from the `number`th.
struct Shard {
  int number = 1;
  int count = 1;
  bool operator==(const Shard&) const = default;
};

/// What tells one study from another.
struct StudyIdentity {
  Fingerprint fingerprint;
  Shard shard;
  std::string plan_text;
};

/// All of a study but its results.
struct StudyContents {
  StudyIdentity identity;
  Summary summary;
  std::vector<int> member_numbers;  ///< of each row: its place in the whole plan, from 1
  std::vector<int> chain_numbers;
};

enum class Record { member, chain };

void write_identity(const io::hdf5::Group& group, const StudyIdentity& identity);
StudyIdentity read_identity(const io::hdf5::Group& group);

class StudyReader {
 public:
  explicit StudyReader(const std::filesystem::path& path);

  StudyContents contents() const;
  /// The group of a result, if that member or chain has one.
  std::optional<io::hdf5::Group> find(Record record, int number) const;
  /// Throws InputError if no member or chain of that name has a result.
  io::hdf5::Group find_by_name(const std::string& name) const;

 private:
  io::hdf5::File file_;
};

/// The file appears at `finish`, whole.
class StudyWriter {
 public:
  explicit StudyWriter(const std::filesystem::path& path);

  void add(Record record, int number, const io::hdf5::Group& result);
  void finish(const StudyContents& contents);

 private:
  io::AtomicFile target_;
  io::hdf5::File file_;
};

/// Writes a group as a file of its own, atomically.
void save_as_file(const io::hdf5::Group& group, const std::filesystem::path& path);

}  // namespace penstock::study
