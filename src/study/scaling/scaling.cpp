#include "study/scaling/scaling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "methods/solve.hpp"
#include "model/names.hpp"
#include "parallel/placement.hpp"
#include "study/plan/change.hpp"
#include "study/run/collectives.hpp"

namespace penstock::study {
namespace {

struct Layout {
  int ranks = 1;
  int threads = 1;
  Partition partition = Partition::work;
};

std::string describe_layout(Layout layout) {
  return fmt::format("{} rank{} x {} thread{}", layout.ranks, layout.ranks == 1 ? "" : "s",
                     layout.threads, layout.threads == 1 ? "" : "s");
}

std::set<int> counts_or_doublings(const std::vector<int>& given,
                                  const std::function<bool(int)>& fits) {
  std::set<int> counts(given.begin(), given.end());
  for (int count = 1; given.empty() && fits(count); ++count) {
    if ((count & (count - 1)) == 0 || !fits(count + 1)) {
      counts.insert(count);
    }
  }
  return counts;
}

/// One rank with one thread comes first, as the measure of the others.
std::vector<Layout> layouts_of(const Scaling& scaling, const parallel::Communicator& world) {
  const parallel::Placement placement(world);
  std::vector<Layout> layouts{{1, 1, scaling.partitions.at(0)}};
  const auto all_ranks =
      counts_or_doublings(scaling.ranks, [&](int n) { return n <= world.size(); });
  const auto all_threads =
      counts_or_doublings(scaling.threads, [&](int n) { return placement.fits(1, n); });
  for (const int ranks : all_ranks) {
    for (const int threads : all_threads) {
      if (!placement.fits(ranks, threads)) {
        if (world.is_root() && scaling.on_note) {
          scaling.on_note(fmt::format("{} is left out: the job has too few ranks or processors",
                                      describe_layout({ranks, threads})));
        }
      } else if (ranks > 1) {
        for (const Partition partition : scaling.partitions) {
          layouts.push_back({ranks, threads, partition});
        }
      } else if (threads > 1) {
        layouts.push_back({1, threads, scaling.partitions.front()});
      }
    }
  }
  return layouts;
}

/// The run of median time, or the first that did not end by itself with a schedule.
Result time_layout(const Case& problem, const Scaling& scaling, Layout layout,
                   const parallel::Communicator& group) {
  Options options = scaling.options;
  options.threads = layout.threads;
  options.partition = layout.partition;
  std::vector<Result> runs;
  for (int repeat = 0; repeat < scaling.repeats; ++repeat) {
    Result& run = runs.emplace_back(solve(problem, options, group));
    if (root_says(!run.schedule || run.status == Status::interrupted, group)) {
      return std::move(run);
    }
  }
  std::ranges::sort(runs, {}, [](const Result& run) { return run.timing.total_seconds; });
  return std::move(runs[(runs.size() - 1) / 2]);
}

void add_scaling_row(ScalingTable& table, Layout layout, const Case& problem,
                     const Result& result) {
  const int cores = layout.ranks * layout.threads;
  ScalingRow& row = table.rows.emplace_back();
  row.partition = model::name_of(layout.partition);
  row.timing = result.timing;
  row.thermal_units = static_cast<int>(problem.thermal.size());
  row.iterations = static_cast<int>(result.history.size());
  row.cost = result.cost.value();
  row.speed_up =
      (table.weak ? cores : 1) * table.rows.front().timing.total_seconds / row.timing.total_seconds;
  row.efficiency = row.speed_up / cores;
}

}  // namespace

Case replicate(const Case& problem, int copies) {
  Case grown = problem;
  grown.demand_mw = scaled(problem.demand_mw, copies).values();
  grown.reserve_mw = scaled(problem.reserve_mw, copies);
  for (int copy = 2; copy <= copies; ++copy) {
    Case extra = problem;
    apply_change(extra, {Quantity::fuel_price, {}, 1 + 0.02 * (copy - 1) / copies, {}, {}});
    const std::string suffix = fmt::format(" (copy {})", copy);
    for (Reservoir& lake : extra.reservoirs) {
      lake.downstream += lake.downstream.empty() ? "" : suffix;
    }
    const auto add = [&](auto units) {
      for (auto& unit : extra.*units) {
        unit.name += suffix;
        (grown.*units).push_back(std::move(unit));
      }
    };
    add(&Case::thermal);
    add(&Case::hydro);
    add(&Case::renewables);
    add(&Case::storage);
    add(&Case::exchanges);
    add(&Case::reservoirs);
  }
  return grown;
}

bool run_scaling(const Case& problem, const Scaling& scaling, const parallel::Communicator& ranks) {
  ScalingTable table{problem.name, scaling.weak, scaling.repeats, {}};
  for (const Layout layout : layouts_of(scaling, ranks)) {
    const bool takes_part = ranks.rank() < layout.ranks;
    const parallel::Communicator group = ranks.split(takes_part ? 0 : 1);
    Case sized;
    on_root(ranks,
            [&] { sized = replicate(problem, scaling.weak ? layout.ranks * layout.threads : 1); });
    Result result;
    run_while_others_sleep(ranks, [&] {
      result = takes_part ? time_layout(sized, scaling, layout, group) : Result();
    });
    if (root_says(!result.schedule || result.status == Status::interrupted, ranks)) {
      if (ranks.is_root() && scaling.on_note) {
        scaling.on_note(fmt::format("the study ends at {}: {}: {}", describe_layout(layout),
                                    model::name_of(result.status), result.message));
      }
      return false;
    }
    on_root(ranks, [&] {
      add_scaling_row(table, layout, sized, result);
      scaling.on_row(table);
    });
  }
  return true;
}

}  // namespace penstock::study
