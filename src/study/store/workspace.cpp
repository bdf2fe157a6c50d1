#include "study/store/workspace.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <system_error>
#include <thread>

#include "penstock/error.hpp"

namespace penstock::study {
namespace {

[[noreturn]] void fail_on_path(const char* action, const std::filesystem::path& path, int error) {
  throw SystemError(fmt::format("cannot {} {}: {}", action, path.string(),
                                std::generic_category().message(error)));
}

bool is_still_at(int descriptor, const std::filesystem::path& path) {
  struct stat held {};
  struct stat named {};
  return ::fstat(descriptor, &held) == 0 && ::stat(path.c_str(), &named) == 0 &&
         held.st_ino == named.st_ino;
}

}  // namespace

Parts::Parts(const std::filesystem::path& study) : study_(study) {
  std::error_code not_a_link;
  for (int link = 0; link < 40 && !not_a_link; ++link) {
    const auto target = std::filesystem::read_symlink(study_, not_a_link);
    study_ = not_a_link ? study_ : study_.parent_path() / target;
  }
  folder_ = study_.string() + ".parts";
}

std::filesystem::path Parts::result(Record record, int number) const {
  return folder_ / fmt::format("{}-{}.h5", record == Record::member ? "member" : "chain", number);
}

std::filesystem::path Parts::failure(int number) const {
  return folder_ / fmt::format("failure-{}.txt", number);
}

Workspace::Workspace(const std::filesystem::path& study) : parts_(study) {
  std::error_code ignored;
  const auto status = std::filesystem::status(parts_.study(), ignored);
  if (!study.has_filename() || (exists(status) && !is_regular_file(status))) {
    throw SystemError(fmt::format("cannot write {}: it is no ordinary file", study.string()));
  }
  lock();
  remove({".tmp", "failure-", "study.h5"});
  if (!std::filesystem::exists(parts_.identity(), ignored)) {
    clear();  // an earlier job was killed while it cleared up
  }
}

void Workspace::lock() {
  const auto path = parts_.folder() / "lock";
  // A killed job's ranks can outlive their launcher by a moment.
  constexpr int attempts = 20;
  for (int attempt = 0; attempt < attempts; ++attempt) {
    if (::mkdir(parts_.folder().c_str(), 0777) != 0 && errno != EEXIST) {
      fail_on_path("write", parts_.study(), errno);
    }
    lock_ = ::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    const int error = lock_ >= 0 && ::flock(lock_, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
    // The last holder removes the file, perhaps between our opening and locking it.
    if (error == 0 && is_still_at(lock_, path)) {
      return;
    }
    if (lock_ >= 0) {
      ::close(lock_);
    }
    if (error != 0 && error != EWOULDBLOCK && error != ENOENT) {
      fail_on_path("lock", path, error);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  throw SystemError(
      fmt::format("cannot write {}: another job is writing it", parts_.study().string()));
}

Workspace::~Workspace() {
  if (!holds_results()) {
    clear();
    ::unlink((parts_.folder() / "lock").c_str());
    ::close(lock_);  // first, or NFS would keep the file, and so the folder
    ::rmdir(parts_.folder().c_str());
  } else {
    ::close(lock_);
  }
}

std::vector<std::filesystem::path> Workspace::files(const std::vector<std::string>& words) const {
  std::vector<std::filesystem::path> found;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(parts_.folder(), error), end; entry != end;
       entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    if (std::ranges::any_of(words, [&](const std::string& word) {
          return name.starts_with(word) || name.ends_with(word);
        })) {
      found.push_back(entry->path());
    }
  }
  return found;
}

void Workspace::remove(const std::vector<std::string>& words) const {
  for (const auto& path : files(words)) {
    ::unlink(path.c_str());
  }
}

bool Workspace::holds_results() const { return !files({"member-"}).empty(); }

void Workspace::require_unused(const std::string& advice) const {
  if (std::filesystem::exists(parts_.study())) {
    throw InputError(
        fmt::format("{} exists and is not overwritten; {}", parts_.study().string(), advice));
  }
  if (holds_results()) {
    throw InputError(fmt::format("{} holds finished members of an earlier sweep; {}",
                                 parts_.folder().string(), advice));
  }
}

void Workspace::publish() const {
  if (::rename(parts_.draft().c_str(), parts_.study().c_str()) != 0) {
    fail_on_path("write", parts_.study(), errno);
  }
  // The new name must be on disk before the members' files are removed from it.
  const int folder = ::open((parts_.folder() / "..").c_str(), O_RDONLY | O_CLOEXEC);
  if (folder >= 0) {
    ::fsync(folder);
    ::close(folder);
  }
}

void Workspace::clear() const {
  remove({"identity.h5"});
  remove({"member-", "chain-", "failure-", "study.h5", ".tmp"});
}

}  // namespace penstock::study
