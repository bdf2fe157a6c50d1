#include "study/scaling/projection.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "penstock/error.hpp"

namespace penstock::study {
namespace {

double root_bytes(const parallel::Counts& counts) {
  return static_cast<double>(counts.ranks[0].bytes_sent + counts.ranks[0].bytes_received);
}

class TimeModel {
 public:
  TimeModel(const parallel::Counts& fewer, const parallel::Counts& more, int pieces,
            Network network)
      : pieces_(pieces),
        network_(network),
        fitted_ranks_(static_cast<int>(more.ranks.size())),
        collectives_(static_cast<double>(more.ranks[0].collectives)),
        bytes_(root_bytes(more)) {
    const int fewer_ranks = static_cast<int>(fewer.ranks.size());
    const double relief = largest_share(fewer_ranks) - largest_share(fitted_ranks_);
    const double gain = fewer.critical_path_seconds - more.critical_path_seconds;
    // Neither part may come out negative, as noise or a cache that now suffices would make it.
    shared_ = std::clamp(relief > 0 ? gain / relief : 0, 0.0,
                         more.critical_path_seconds / largest_share(fitted_ranks_));
    fixed_ = more.critical_path_seconds - shared_ * largest_share(fitted_ranks_);
    bytes_per_rank_ = std::max(0.0, (bytes_ - root_bytes(fewer)) / (fitted_ranks_ - fewer_ranks));
  }

  Projection at(int ranks) const {
    Projection projected{
        .ranks = ranks, .fixed_seconds = fixed_, .shared_seconds = shared_ * largest_share(ranks)};
    if (ranks > 1) {
      projected.network_seconds =
          collectives_ * network_.latency_seconds * std::ceil(std::log2(ranks)) +
          std::max(0.0, bytes_ + bytes_per_rank_ * (ranks - fitted_ranks_)) /
              network_.bytes_per_second;
    }
    return projected;
  }

 private:
  double largest_share(int ranks) const { return std::ceil(1.0 * pieces_ / ranks) / pieces_; }

  int pieces_;
  Network network_;
  int fitted_ranks_;
  double collectives_;
  double bytes_;
  double bytes_per_rank_ = 0;
  double fixed_ = 0;
  double shared_ = 0;
};

}  // namespace

std::vector<Projection> project(const ScalingTable& table, const std::vector<int>& ranks,
                                int pieces, Network network) {
  std::map<int, const parallel::Counts*> counted;
  for (const LayoutCounts& layout : table.counts) {
    if (layout.threads == 1) {
      counted.emplace(layout.counts.ranks.size(), &layout.counts);
    }
  }
  if (counted.size() < 2 || !counted.contains(1)) {
    throw InputError("a projection needs counts from one rank and from more, each with one thread");
  }
  const TimeModel model(*std::next(counted.rbegin())->second, *counted.rbegin()->second, pieces,
                        network);
  std::map<int, std::optional<double>> measured;
  for (const ScalingRow& row : table.rows) {
    if (row.timing.threads == 1) {
      measured.emplace(row.timing.ranks, row.timing.total_seconds);
    }
  }
  for (const int count : ranks) {
    measured.emplace(count, std::nullopt);
  }
  std::vector<Projection> projections;
  for (const auto& [count, seconds] : measured) {
    Projection& row = projections.emplace_back(model.at(count));
    row.measured_seconds = seconds;
    row.efficiency = counted[1]->critical_path_seconds / row.seconds() / count;
  }
  return projections;
}

}  // namespace penstock::study
