#include "parallel/partition.hpp"

#include <algorithm>
#include <numeric>

namespace penstock::parallel {
namespace {

constexpr double weight_of_latest_speed = 0.4;
/// In even shares. A rank that was held up once must keep some work, to show that it has recovered.
constexpr double least_speed = 0.2;

double sum_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

Shares::Shares(int ranks, std::vector<double> work, Partition partition, int movable)
    : work_(std::move(work)),
      heaviest_first_(work_.size()),
      first_owner_(work_.size()),
      place_(movable),
      work_before_{0},
      fixed_work_(ranks),
      speed_(ranks, 1.0 / ranks) {
  std::iota(heaviest_first_.begin(), heaviest_first_.end(), 0);
  std::ranges::stable_sort(heaviest_first_, [&](int a, int b) { return work_[a] > work_[b]; });
  std::vector<double> load(ranks);
  std::vector<std::vector<int>> stretches(ranks);
  for (const int item : heaviest_first_) {
    auto owner = std::ranges::min_element(load) - load.begin();
    if (partition == Partition::block) {
      owner = std::ptrdiff_t{item} * ranks / std::ssize(work_);
    } else if (partition == Partition::cyclic) {
      owner = item % ranks;
    }
    load[owner] += work_[item];
    first_owner_[item] = static_cast<int>(owner);
    if (item < movable) {
      stretches[owner].push_back(item);
    } else {
      fixed_work_[owner] += work_[item];
    }
  }
  for (const std::vector<int>& stretch : stretches) {
    for (const int item : stretch) {
      place_[item] = static_cast<int>(work_before_.size()) - 1;
      work_before_.push_back(work_before_.back() + work_[item]);
    }
    ends_.push_back(static_cast<int>(work_before_.size()) - 1);
  }
}

std::vector<int> Shares::of(int rank, std::span<const int> ends) const {
  const int begin = rank == 0 ? 0 : ends[rank - 1];
  std::vector<int> share;
  for (const int item : heaviest_first_) {
    if (item < std::ssize(place_) ? place_[item] >= begin && place_[item] < ends[rank]
                                  : first_owner_[item] == rank) {
      share.push_back(item);
    }
  }
  return share;
}

void Shares::adapt(std::span<const double> seconds) {
  const std::size_t ranks = ends_.size();
  if (ranks == 1 || place_.empty()) {
    return;
  }
  std::vector<double> latest(ranks);
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    const double stretch =
        work_before_[ends_[rank]] - work_before_[rank == 0 ? 0 : ends_[rank - 1]];
    latest[rank] = (fixed_work_[rank] + stretch) / std::max(seconds[rank], 1e-9);
  }
  const double all_latest = sum_of(latest);
  const double all_work = sum_of(work_);
  std::vector<double> room(ranks);
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    const double speed =
        std::max(latest[rank] / all_latest, least_speed / static_cast<double>(ranks));
    speed_[rank] += weight_of_latest_speed * (speed - speed_[rank]);
    room[rank] = std::max(0.0, speed_[rank] * all_work - fixed_work_[rank]);
  }
  const double scale = work_before_.back() / sum_of(room);
  double filled = 0;
  int end = 0;
  for (std::size_t rank = 0; rank + 1 < ranks; ++rank) {
    filled += scale * room[rank];
    while (end < ends_.back() && std::midpoint(work_before_[end], work_before_[end + 1]) < filled) {
      ++end;
    }
    ends_[rank] = end;
  }
}

}  // namespace penstock::parallel
