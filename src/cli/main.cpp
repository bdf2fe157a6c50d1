#include <cstdlib>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cli/program.hpp"

int main(int count, char** words) {
#ifdef __GLIBC__
  // A factorisation takes and frees the same large blocks in every step.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
  return penstock::cli::run_program({words + 1, words + count});
}
