#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include <iostream>

#include "methods/monitor.hpp"
#include "support/files.hpp"

int main(int argc, char** argv) {
  constexpr int skipped = 77;  // ctest's SKIP_RETURN_CODE
  const int status = doctest::Context(argc, argv).run();
  if (const int rejected = penstock::methods::take_rejections(); rejected > 0) {
    std::cerr << "the audit turned down " << rejected << " of the solver's own schedules\n";
    return 1;
  }
  return status == 0 && penstock::test::lacked_data() ? skipped : status;
}
