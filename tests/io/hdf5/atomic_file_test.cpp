#include "io/text/atomic_file.hpp"

#include <doctest/doctest.h>

#include <iterator>

#include "penstock/error.hpp"
#include "support/files.hpp"

namespace penstock::io {
namespace {

std::ptrdiff_t entries_in(const test::TempFolder& folder) {
  return std::distance(std::filesystem::directory_iterator(folder.path()), {});
}

TEST_CASE("an earlier file stays until the commit, and for good without one") {
  const test::TempFolder folder;
  const auto path = folder.write("out", "old");
  {
    AtomicFile abandoned(path);
    abandoned.write("lost");
  }
  CHECK(entries_in(folder) == 1);
  AtomicFile file(path);
  file.write("ne");
  file.write("w");
  CHECK(test::file_bytes(path) == "old");
  file.commit();
  CHECK(test::file_bytes(path) == "new");
  CHECK(entries_in(folder) == 1);
}

TEST_CASE("replacing a file keeps its permissions and the links to it") {
  const test::TempFolder folder;
  const auto path = folder.write("private", "old");
  const auto own = std::filesystem::perms::owner_read | std::filesystem::perms::owner_write;
  std::filesystem::permissions(path, own);
  std::filesystem::create_symlink("private", folder / "link");
  write_atomically(folder / "link", "new");
  CHECK(std::filesystem::is_symlink(folder / "link"));
  CHECK(test::file_bytes(path) == "new");
  CHECK(std::filesystem::status(path).permissions() == own);
}

TEST_CASE("a target that cannot be written is found without leaving a trace") {
  const test::TempFolder folder;
  CHECK_THROWS_AS(require_writable(folder / "absent/out"), SystemError);
  CHECK_THROWS_AS(require_writable(folder.path()), SystemError);
  CHECK_THROWS_AS(require_writable(folder / std::string(300, 'x')), SystemError);
  require_writable(folder / std::string(255, 'x'));
  CHECK(entries_in(folder) == 0);
}

}  // namespace
}  // namespace penstock::io
