#include "study/scaling/scaling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "methods/solve.hpp"
#include "model/fields.hpp"
#include "model/names.hpp"
#include "parallel/placement.hpp"
#include "penstock/error.hpp"
#include "study/run/collectives.hpp"
#include "study/scaling/replicate.hpp"

namespace penstock::study {
namespace {

struct Layout {
  int ranks = 1;
  int threads = 1;
  Partition partition = Partition::work;
  bool is_timed = true;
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
      const bool fits = placement.fits(ranks, threads);
      if (!fits && scaling.oversubscribe && threads == 1 && ranks <= world.size()) {
        layouts.push_back({ranks, 1, scaling.partitions.front(), false});
      } else if (!fits) {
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

struct CountedRun {
  Result result;
  parallel::Counts counts;
  bool has_ended = false;  ///< by itself, with a schedule
};

/// The median run, or the first that did not end by itself with a schedule.
CountedRun run_layout(const Case& problem, const Scaling& scaling, Layout layout,
                      const parallel::Communicator& group) {
  Options options = scaling.options;
  options.threads = layout.threads;
  options.partition = layout.partition;
  std::vector<CountedRun> runs;
  for (int repeat = 0; repeat < scaling.repeats; ++repeat) {
    CountedRun& run = runs.emplace_back();
    parallel::Meter meter(group);
    run.result = solve(problem, options, group);
    run.counts = meter.finish();
    run.has_ended = run.result.schedule && run.result.status != Status::interrupted;
    run.result.schedule.reset();  // or it would count towards the next run's memory
    run.result.scenarios = {};
    if (root_says(!run.has_ended, group)) {
      return std::move(run);
    }
  }
  std::ranges::sort(runs, {}, [&](const CountedRun& run) {
    return layout.is_timed ? run.result.timing.total_seconds : run.counts.critical_path_seconds;
  });
  return std::move(runs[(runs.size() - 1) / 2]);
}

/// What the ranks share out whole: scenarios, or else resources.
int pieces_of(const Case& problem) {
  std::size_t resources = 0;
  model::for_each_group(problem, [&](const auto& group) { resources += group.size(); });
  return static_cast<int>(
      std::max<std::size_t>(1, problem.scenarios.empty() ? resources : problem.scenarios.size()));
}

void require_counts_to_project(const Scaling& scaling, const std::vector<Layout>& layouts) {
  if (!scaling.projected_ranks.empty() && std::ranges::none_of(layouts, [](Layout layout) {
        return layout.ranks > 1 && layout.threads == 1;
      })) {
    throw InputError(
        "--project needs a layout of several ranks with one thread each; start more ranks, with "
        "--oversubscribe if they must share processors");
  }
}

void add_scaling_row(ScalingTable& table, Layout layout, const Case& problem,
                     const Result& result) {
  const int cores = layout.ranks * layout.threads;
  ScalingRow& row = table.rows.emplace_back();
  row.partition = model::name_of(layout.partition);
  row.timing = result.timing;
  row.thermal_units = static_cast<int>(problem.thermal.size());
  row.iterations = static_cast<int>(result.history.size());
  row.scenarios = static_cast<int>(problem.scenarios.size());
  row.buses = static_cast<int>(problem.buses.size());
  row.cost = result.cost.value();
  row.speed_up =
      (table.weak ? cores : 1) * table.rows.front().timing.total_seconds / row.timing.total_seconds;
  row.efficiency = row.speed_up / cores;
}

}  // namespace

bool run_scaling(const Case& problem, const Scaling& scaling, const parallel::Communicator& ranks) {
  ScalingTable table{problem.name, scaling.weak, scaling.repeats, {}};
  const std::vector<Layout> layouts = layouts_of(scaling, ranks);
  require_counts_to_project(scaling, layouts);
  for (const Layout layout : layouts) {
    const bool takes_part = ranks.rank() < layout.ranks;
    const parallel::Communicator group = ranks.split(takes_part ? 0 : 1);
    std::optional<Case> grown;
    on_root(ranks, [&] {
      if (scaling.weak) {
        grown = replicate(problem, layout.ranks * layout.threads);
      }
    });
    const Case& sized = grown ? *grown : problem;
    CountedRun run;
    run_while_others_sleep(ranks, [&] {
      run = takes_part ? run_layout(sized, scaling, layout, group) : CountedRun();
    });
    if (root_says(!run.has_ended, ranks)) {
      if (ranks.is_root() && scaling.on_note) {
        scaling.on_note(fmt::format("the study ends at {}: {}: {}", describe_layout(layout),
                                    model::name_of(run.result.status), run.result.message));
      }
      return false;
    }
    on_root(ranks, [&] {
      if (layout.is_timed) {
        add_scaling_row(table, layout, sized, run.result);
      }
      table.counts.push_back({std::string(model::name_of(layout.partition)), layout.threads,
                              run.result.cost.value(), std::move(run.counts)});
      scaling.on_growth(table);
    });
  }
  on_root(ranks, [&] {
    if (!scaling.projected_ranks.empty()) {
      table.projections =
          project(table, scaling.projected_ranks, pieces_of(problem), scaling.network);
      scaling.on_growth(table);
    }
  });
  return true;
}

}  // namespace penstock::study
