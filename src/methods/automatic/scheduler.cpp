#include "methods/automatic/scheduler.hpp"

#include <algorithm>
#include <cmath>

#include "methods/effort.hpp"

namespace penstock::methods {
namespace {

// What a step is charged, as a share of its work: from the first if it gains nothing, to the second
// if it closes this share of the gap.
constexpr double charge_in_vain = 1.15;
constexpr double least_charge = 0.4;
constexpr double paying_share = 0.2;

struct Standpoint {
  explicit Standpoint(const Result& result) : bound(result.lower_bound), cost(result.cost) {}

  std::optional<double> bound, cost;
};

WorkerReport& report_of(std::string_view name, std::vector<WorkerReport>& reports) {
  const auto found = std::ranges::find(reports, name, &WorkerReport::name);
  return found != reports.end() ? *found : reports.emplace_back(WorkerReport{std::string(name)});
}

/// Returns what the step is charged.
double take_step(Worker& worker, double charged, Monitor& monitor) {
  const Standpoint before(monitor.result());
  const parallel::Stopwatch watch;
  const std::string_view name = worker.name();
  const double work = worker.step(charged);
  const Standpoint after(monitor.result());

  const double bound_gain =
      before.bound ? std::min(*after.bound, after.cost.value_or(unlimited)) - *before.bound : 0;
  const double cost_gain = before.cost ? *before.cost - *after.cost : 0;
  WorkerReport& report = report_of(name, monitor.workers());
  ++report.steps;
  report.work += work;
  report.seconds += watch.seconds();
  report.bound_gain += std::max(0.0, bound_gain);
  report.cost_gain += cost_gain;
  if (!before.bound || !before.cost || *before.cost <= *before.bound) {
    return work;
  }
  const double closed = (bound_gain + cost_gain) / (*before.cost - *before.bound);
  return work * std::lerp(charge_in_vain, least_charge, std::min(1.0, closed / paying_share));
}

}  // namespace

void run_workers(const std::vector<std::unique_ptr<Worker>>& workers, const Options& options,
                 Monitor& monitor, const std::function<bool()>& goes_on) {
  std::vector<double> charged(workers.size());
  std::optional<std::size_t> payer;
  for (;;) {
    std::size_t next = 0;
    double earliest = unlimited;
    for (std::size_t k = 0; k < workers.size(); ++k) {
      if (const double due = workers[k]->due(charged[k]).value_or(unlimited); due < earliest) {
        earliest = due;
        next = k;
      }
    }
    const std::string_view name = workers[next]->name();
    if ((earliest == Worker::in_any_case ? monitor.must_stop(name) : monitor.should_finish(name)) ||
        earliest >= most_effort(options, monitor)) {
      return;
    }
    payer = earliest > Worker::at_once ? next : payer;
    const double charge = take_step(*workers[next], charged[next], monitor);
    if (payer) {  // else it is a part of the opening, which is free
      charged[*payer] += charge;
    }
    if (!goes_on()) {
      return;
    }
  }
}

}  // namespace penstock::methods
