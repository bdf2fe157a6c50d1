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

/// The suite of the tests that read the benchmark data, which ctest runs apart from the others:
/// `TEST_CASE("..." * doctest::test_suite(test::needs_data))`.
inline constexpr const char* needs_data = "data";

/// A path within the benchmark data, in $PENSTOCK_SHARED or ../shared. Where that is absent, it
/// returns nothing, and ctest reports the run as skipped unless it fails.
std::optional<std::filesystem::path> shared_path(std::string_view relative);

/// Whether `shared_path` has ever returned nothing.
bool lacked_data();

}  // namespace penstock::test
