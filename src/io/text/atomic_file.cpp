#include "io/text/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>
#include <utility>

#include "penstock/error.hpp"

namespace penstock::io {
namespace {

[[noreturn]] void fail_to_write(const std::filesystem::path& name, int error = errno) {
  throw SystemError(
      fmt::format("cannot write {}: {}", name.string(), std::generic_category().message(error)));
}

/// The names of open streams count even when these lead to a file, which the shell holds open.
bool is_device_or_pipe(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_other(path, ignored) || path == "/dev/stdout" ||
         path == "/dev/stderr" || path.parent_path() == "/dev/fd";
}

/// Unlike std::filesystem::canonical, this also follows a link to a file that is yet to be made.
std::filesystem::path follow_links(const std::filesystem::path& name) {
  constexpr int most_links = 40;
  std::filesystem::path path = name;
  for (int link = 0; link < most_links; ++link) {
    std::error_code not_a_link;
    const auto next = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) {
      return path;
    }
    path = path.parent_path() / next;
  }
  fail_to_write(name, ELOOP);
}

/// Makes a rename survive a power cut. Some file systems cannot do this, which is no failure.
void sync_folder_of(const std::filesystem::path& file) {
  const auto folder = file.has_parent_path() ? file.parent_path() : ".";
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor >= 0) {
    ::fsync(descriptor);
    ::close(descriptor);
  }
}

}  // namespace

AtomicFile::AtomicFile(std::filesystem::path target)
    : name_(std::move(target)), in_place_(is_device_or_pipe(name_)) {
  if (in_place_) {
    temporary_ = name_;
    descriptor_ = ::open(name_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor_ < 0) {
      fail_to_write(name_);
    }
    return;
  }
  target_ = follow_links(name_);
  struct stat earlier {};
  const bool replaces = ::stat(target_.c_str(), &earlier) == 0;
  if (replaces ? ::access(target_.c_str(), W_OK) != 0 : errno != ENOENT) {
    fail_to_write(name_);
  }
  if (!target_.has_filename() || S_ISDIR(earlier.st_mode)) {
    fail_to_write(name_, EISDIR);
  }
  // Random, because jobs on different machines may share the folder and a process id.
  temporary_ = target_.parent_path() / fmt::format(".{}.{:08x}.tmp",
                                                   target_.filename().string().substr(0, 200),
                                                   std::random_device{}());
  descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    fail_to_write(name_);
  }
  if (replaces) {
    ::fchmod(descriptor_, earlier.st_mode & 0777U);
  }
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
  if (!committed_ && !in_place_) {
    ::unlink(temporary_.c_str());
  }
}

void AtomicFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno != EINTR) {
      fail_to_write(name_);
    }
  }
}

void AtomicFile::commit() {
  if (in_place_) {
    return;
  }
  if (::fsync(descriptor_) != 0 || ::close(std::exchange(descriptor_, -1)) != 0 ||
      ::rename(temporary_.c_str(), target_.c_str()) != 0) {
    fail_to_write(name_);
  }
  committed_ = true;
  sync_folder_of(target_);
}

void write_atomically(const std::filesystem::path& target, std::string_view bytes) {
  AtomicFile file(target);
  file.write(bytes);
  file.commit();
}

void require_writable(const std::filesystem::path& target) {
  // Opening and closing a pipe would end its reader.
  if (!is_device_or_pipe(target)) {
    const AtomicFile trial(target);
  } else if (::access(target.c_str(), W_OK) != 0) {
    fail_to_write(target);
  }
}

}  // namespace penstock::io
