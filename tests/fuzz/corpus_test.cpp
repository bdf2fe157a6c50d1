#include <doctest/doctest.h>

#include "fuzz/readers.hpp"
#include "support/files.hpp"

namespace penstock::test {

TEST_CASE("the fuzzer's seeds and findings, whole and cut off, are read or refused") {
  for (const auto& file : std::filesystem::directory_iterator(source_path("tests/fuzz/corpus"))) {
    const auto bytes = file_bytes(file);
    for (std::size_t size = 0; size <= bytes.size(); ++size) {
      INFO(file.path().filename().string(), ", the first ", size, " bytes");
      CHECK_NOTHROW(
          LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(bytes.data()), size));
    }
  }
}

}  // namespace penstock::test
