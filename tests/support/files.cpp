#include "support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>

namespace penstock::test {
namespace {

bool data_was_missing = false;

}  // namespace

TempFolder::TempFolder() {
  std::string name = std::filesystem::temp_directory_path() / "penstock-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    throw std::runtime_error("cannot make " + name);
  }
  path_ = name;
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path TempFolder::write(std::string_view name, std::string_view bytes) const {
  auto file = path_ / name;
  std::filesystem::create_directories(file.parent_path());
  if (!(std::ofstream(file, std::ios::binary) << bytes << std::flush)) {
    throw std::runtime_error("cannot write " + file.string());
  }
  return file;
}

std::string file_bytes(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw std::runtime_error("cannot read " + path.string());
  }
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::filesystem::path source_path(std::string_view relative) {
  return std::filesystem::path(PENSTOCK_SOURCE_DIR) / relative;
}

std::optional<std::filesystem::path> shared_path(std::string_view relative) {
  const char* chosen = std::getenv("PENSTOCK_SHARED");
  auto path = (chosen != nullptr ? chosen : source_path("../shared")) / relative;
  if (!std::filesystem::exists(path)) {
    std::cout << "skipped: the benchmark data has no " << relative << '\n';
    data_was_missing = true;
    return std::nullopt;
  }
  return path;
}

bool lacked_data() { return data_was_missing; }

}  // namespace penstock::test
