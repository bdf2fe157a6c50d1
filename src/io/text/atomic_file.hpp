#pragma once

#include <filesystem>
#include <string_view>

namespace penstock::io {

/// A file that appears whole or not at all: it is written under a temporary name beside its
/// target, and `commit` syncs and renames it. Without `commit`, an earlier file stays as it was.
/// A symbolic link is followed. A device or pipe, such as /dev/stdout, is written directly.
/// Every failure is a SystemError that names the target.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path target);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  /// Appends, unbuffered.
  void write(std::string_view bytes);
  /// For a library that writes by name. It must truncate the file, not replace it.
  const std::filesystem::path& temporary_path() const { return temporary_; }
  void commit();

 private:
  std::filesystem::path name_;    // as the user gave it
  std::filesystem::path target_;  // with links resolved
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  bool in_place_ = false;
  bool committed_ = false;
};

void write_atomically(const std::filesystem::path& target, std::string_view bytes);

/// Throws now, before any long work, the SystemError that opening `target` would throw later.
void require_writable(const std::filesystem::path& target);

}  // namespace penstock::io
