#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace penstock::test {

/// A new, empty folder that is removed with all that it holds.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(std::string_view name) const { return path_ / name; }
  /// Writes a file in the folder and returns its path.
  std::filesystem::path write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

std::string file_bytes(const std::filesystem::path& path);

/// A path within the repository, such as "tests/cases/edge".
std::filesystem::path source_path(std::string_view relative);

/// A path within the benchmark data, in $PENSTOCK_SHARED or ../shared. Where that is absent, it
/// says that the test is skipped, and returns nothing.
std::optional<std::filesystem::path> shared_path(std::string_view relative);

}  // namespace penstock::test
