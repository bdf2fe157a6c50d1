#pragma once

// The folder STUDY.parts, where a study is made. A member's file appears there whole or not at all,
// and the study replaces them only once it is whole itself, so a kill at any moment loses nothing.

#include <filesystem>
#include <string>
#include <vector>

#include "study/store/study_file.hpp"

namespace penstock::study {

/// The names within the folder. Any rank may use them while root holds the Workspace.
class Parts {
 public:
  explicit Parts(const std::filesystem::path& study);

  /// With links resolved, so that two names for one file share a folder and its lock.
  const std::filesystem::path& study() const { return study_; }
  const std::filesystem::path& folder() const { return folder_; }
  /// An ordinary result file.
  std::filesystem::path result(Record record, int number) const;
  /// For a member that gave no result: its status on the first line, then the reason.
  std::filesystem::path failure(int number) const;
  std::filesystem::path identity() const { return folder_ / "identity.h5"; }
  std::filesystem::path draft() const { return folder_ / "study.h5"; }

 private:
  std::filesystem::path study_;
  std::filesystem::path folder_;
};

/// The sole right to write a study. The system takes it back when the process ends, however it
/// ends.
class Workspace {
 public:
  /// Throws SystemError if another job holds it, or if the folder cannot be made.
  explicit Workspace(const std::filesystem::path& study);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  /// Removes the folder, unless it holds results.
  ~Workspace();

  const Parts& parts() const { return parts_; }
  bool holds_results() const;
  /// Makes NFS forget that a file, which another machine has since written, was absent.
  void refresh() const { files({}); }
  /// Throws InputError, ending with `advice`, if there is a study or a finished member already.
  void require_unused(const std::string& advice) const;
  /// Renames the draft to the study.
  void publish() const;
  /// Removes the results too.
  void clear() const;

 private:
  void lock();
  /// The files in the folder whose names begin or end with one of the words.
  std::vector<std::filesystem::path> files(const std::vector<std::string>& words) const;
  void remove(const std::vector<std::string>& words) const;

  Parts parts_;
  int lock_ = -1;
};

}  // namespace penstock::study
