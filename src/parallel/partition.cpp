#include "parallel/partition.hpp"

#include <algorithm>
#include <numeric>

namespace penstock::parallel {

std::vector<int> share_of(int rank, int ranks, std::span<const double> work, Partition partition) {
  std::vector<int> items(work.size());
  std::iota(items.begin(), items.end(), 0);
  std::ranges::stable_sort(items, [&](int a, int b) { return work[a] > work[b]; });
  std::vector<double> load(ranks);
  std::vector<int> share;
  for (const int item : items) {
    auto owner = std::ranges::min_element(load) - load.begin();
    if (partition == Partition::block) {
      owner = std::ptrdiff_t{item} * ranks / std::ssize(items);
    } else if (partition == Partition::cyclic) {
      owner = item % ranks;
    }
    load[owner] += work[item];
    if (owner == rank) {
      share.push_back(item);
    }
  }
  return share;
}

}  // namespace penstock::parallel
