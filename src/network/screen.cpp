#include "network/screen.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <deque>
#include <mutex>
#include <stdexcept>

#include "network/worst_states.hpp"
#include "parallel/threads.hpp"

namespace penstock::network {
namespace {

/// With positive susceptances no more than all of a lost flow moves to one line, but for rounding.
constexpr double whole_share = 1.001;
/// The small factors of the lines that needed them are kept too, up to this many (512 MB).
constexpr std::ptrdiff_t most_small_factors_kept = std::ptrdiff_t{1} << 25;

bool is_ever_limited(const Series& limit) { return std::ranges::min(limit.values()) < unlimited; }

}  // namespace

/// The lines that have a limit, in batches whose factors one solve gives.
class Screen::Batches {
 public:
  Batches(const Grid& grid, const Case& problem)
      : grid_(grid), factors_(grid), steps_(problem.hours) {
    if (std::ranges::all_of(problem.lines, [](const Line& line) { return line.susceptance > 0; })) {
      most_share_ = whole_share;
    }
    // Lines that need no factors get batches of their own, which then need no solve.
    for (const bool with_factors : {true, false}) {
      std::size_t filled = lanes;
      for (int index = 0; index < grid.lines(); ++index) {
        const Line& line = problem.lines[index];
        const bool has_emergency_limit = is_ever_limited(line.emergency_limit_mw);
        if ((has_emergency_limit || is_ever_limited(line.limit_mw)) &&
            with_factors == (has_emergency_limit && factors_.outages_felt_by(index) > 0)) {
          if (filled == lanes) {
            batches_.emplace_back().needs_factors = with_factors;
          }
          batches_.back().lines.push_back({index, line.limit_mw, line.emergency_limit_mw});
          filled = batches_.back().lines.size();
        }
      }
    }
  }

  std::vector<Overload> worst(std::span<const double> injections, double threshold_mw, int part,
                              int parts, int threads) {
    if (std::ssize(injections) != std::ptrdiff_t{grid_.buses()} * steps_) {
      throw std::logic_error("the screen needs an injection for each bus and step");
    }
    const int count = (static_cast<int>(batches_.size()) - part + parts - 1) / parts;
    if (count == 0) {
      return {};
    }
    const Flows flows(grid_, grid_.flows(injections, threads), steps_);
    std::vector<Workspace> by_thread(threads);
    parallel::for_each(count, threads, [&](int item, int thread) {
      screen(batches_[item * parts + part], flows, threshold_mw, by_thread[thread]);
    });
    std::vector<Overload> found;
    for (const auto& work : by_thread) {
      found.insert(found.end(), work.found.begin(), work.found.end());
    }
    sort_overloads(found);
    return found;
  }

 private:
  struct Batch {
    std::vector<WatchedLine> lines;
    bool needs_factors = false;
    bool is_prepared = false;
    std::mutex in_use;
  };
  struct Workspace {
    std::vector<Lanes> slots;
    WorstStates worst;
    std::vector<Overload> found;
  };

  void prepare(Batch& batch, std::vector<Lanes>& slots) const {
    std::vector<int> lines;
    for (const auto& watched : batch.lines) {
      lines.push_back(watched.line);
    }
    auto large = batch.needs_factors ? factors_.of_lines(lines, large_share, slots)
                                     : std::vector<std::vector<OutageFactor>>(lines.size());
    for (std::size_t lane = 0; lane < lines.size(); ++lane) {
      auto& watched = batch.lines[lane];
      watched.has_small = std::ssize(large[lane]) < factors_.outages_felt_by(watched.line);
      std::ranges::sort(large[lane], {}, [](const OutageFactor& factor) {
        return std::pair(-std::abs(factor.share), factor.outage);
      });
      if (const int unfelt = factors_.outage_unfelt_by(watched.line); unfelt != intact) {
        large[lane].push_back({0, unfelt});
      }
      watched.large.assign(large[lane].begin(), large[lane].end());
    }
    batch.is_prepared = true;
  }

  void screen(Batch& batch, const Flows& flows, double threshold_mw, Workspace& work) {
    const std::lock_guard lock(batch.in_use);
    for (auto& watched : batch.lines) {
      std::vector<OutageFactor> small;  // which `work.worst` may point into
      work.worst.start_intact(watched, flows, threshold_mw);
      if (!batch.is_prepared && work.worst.might_be_worse(watched.line, most_share_, flows)) {
        prepare(batch, work.slots);
      }
      work.worst.try_outages(watched.line, watched.large, true, flows);
      if (watched.has_small && work.worst.might_be_worse(watched.line, large_share, flows)) {
        if (watched.small.empty()) {
          small = factors_.below(watched.line, large_share);
          if ((small_factors_found_ += std::ssize(small)) <= most_small_factors_kept) {
            watched.small.swap(small);
          }
        }
        work.worst.try_outages(watched.line, small.empty() ? watched.small : small, false, flows);
      }
      work.worst.report(watched, flows, threshold_mw, work.found);
    }
  }

  const Grid& grid_;
  OutageFactors factors_;
  int steps_;
  double most_share_ = std::numeric_limits<double>::max();
  std::deque<Batch> batches_;
  std::atomic<std::ptrdiff_t> small_factors_found_ = 0;
};

Screen::Screen(const Grid& grid, const Case& problem)
    : batches_(std::make_unique<Batches>(grid, problem)) {}
Screen::Screen(Screen&&) noexcept = default;
Screen& Screen::operator=(Screen&&) noexcept = default;
Screen::~Screen() = default;

std::vector<Overload> Screen::worst(std::span<const double> injections, double threshold_mw,
                                    int part, int parts, int threads) const {
  return batches_->worst(injections, threshold_mw, part, parts, threads);
}

void sort_overloads(std::vector<Overload>& overloads) {
  std::ranges::stable_sort(overloads, {}, [](const Overload& overload) {
    return std::pair(overload.line, overload.step);
  });
}

}  // namespace penstock::network
