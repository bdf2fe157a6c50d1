#include "dual/row_finder.hpp"

#include "dual/tuning.hpp"

namespace penstock::dual {

void RowFinder::follow(const Round& round, Ascent& ascent) {
  if (!pool_.can_grow()) {
    return;
  }
  const resources::System& system = pool_.system();
  if (rounds_++ == 0) {
    mean_ = {1, system.hours, system.sites.served, system.sites.size()};
    next_search_ = tuning::first_search;
  }
  const double recency = std::max(tuning::search_recency, 1.0 / rounds_);
  for (int step = 0; step < system.hours; ++step) {
    const std::span<const double> latest = round.given.at(resources::Channels::output, step);
    const std::span<double> mean = mean_.at(resources::Channels::output, step);
    for (std::size_t site = 0; site < mean.size(); ++site) {
      mean[site] += recency * (latest[site] - mean[site]);
    }
  }
  if (rounds_ < next_search_) {
    return;
  }
  constexpr double least_breach_mw = 1e-3;
  std::vector<int> rows;
  for (const couplings::RowId id :
       pool_.broken(mean_, {least_breach_mw, int(tuning::most_new_rows), threads_},
                    [&](int row) { return ascent.is_awake(row); })) {
    rows.push_back(pool_.add(id));
  }
  ascent.wake(rows);
  work_ += 30.0 * system.hours * system.grid->lines();
  interval_ = rows.empty()
                  ? std::min(2 * interval_ + tuning::first_search, tuning::longest_search_interval)
                  : tuning::search_interval;
  next_search_ = rounds_ + interval_;
}

}  // namespace penstock::dual
