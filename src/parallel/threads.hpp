#pragma once

#include <functional>

namespace penstock::parallel {

/// Calls `work(item, thread)` for each item on that many threads, in no fixed order. An exception
/// from any of them is thrown again once all have ended. Returns the seconds spent waiting, after
/// the last item, for threads that had none.
double for_each(int items, int threads, const std::function<void(int, int)>& work);

}  // namespace penstock::parallel
