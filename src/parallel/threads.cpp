#include "parallel/threads.hpp"

#include <omp.h>

#include <algorithm>
#include <exception>

namespace penstock::parallel {

void for_each(int items, int threads, const std::function<void(int, int)>& work) {
  if (threads == 1) {
    for (int item = 0; item < items; ++item) {
      work(item, 0);
    }
    return;
  }
  std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic, std::max(1, items / (32 * threads))) num_threads(threads)
  for (int item = 0; item < items; ++item) {
    try {
      work(item, omp_get_thread_num());
    } catch (...) {
#pragma omp critical(penstock_thread_failure)
      failure = std::current_exception();
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

}  // namespace penstock::parallel
