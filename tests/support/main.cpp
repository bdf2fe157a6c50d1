#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include "support/files.hpp"

int main(int argc, char** argv) {
  constexpr int skipped = 77;  // ctest's SKIP_RETURN_CODE
  const int status = doctest::Context(argc, argv).run();
  return status == 0 && penstock::test::lacked_data() ? skipped : status;
}
