#include "parallel/threads.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>

#include "parallel/stopwatch.hpp"

namespace penstock::parallel {

double for_each(int items, int threads, const std::function<void(int, int)>& work) {
  if (threads == 1) {
    for (int item = 0; item < items; ++item) {
      work(item, 0);
    }
    return 0;
  }
  std::exception_ptr failure;
  const Stopwatch watch;
  std::atomic<double> last_item_seconds = 0;
#pragma omp parallel for schedule(dynamic, std::max(1, items / (32 * threads))) num_threads(threads)
  for (int item = 0; item < items; ++item) {
    try {
      work(item, omp_get_thread_num());
      if (item >= items - 2 * threads) {
        last_item_seconds.store(watch.seconds(), std::memory_order_relaxed);
      }
    } catch (...) {
#pragma omp critical(penstock_thread_failure)
      failure = std::current_exception();
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
  return watch.seconds() - last_item_seconds;
}

}  // namespace penstock::parallel
