#include <algorithm>
#include <cmath>

#include "model/name_index.hpp"
#include "model/scenarios.hpp"
#include "penstock/error.hpp"
#include "report/solve_data.hpp"

namespace penstock::report {

HourlyTable chance_of_running(const Case& problem, const Schedule& schedule) {
  HourlyTable chance(problem.thermal.size(), std::vector(problem.hours, 0.0));
  const std::vector<double> probabilities = model::probabilities(problem);
  for (std::size_t s = 0; s < probabilities.size(); ++s) {
    const Schedule& part = problem.scenarios.empty() ? schedule : schedule.scenarios[s];
    for (std::size_t i = 0; i < chance.size(); ++i) {
      for (int t = 0; t < problem.hours; ++t) {
        chance[i][t] += probabilities[s] * part.thermal_on[i][t];
      }
    }
  }
  return chance;
}

void add_comparison(PageData& data, const io::hdf5::StoredResult& stored, const Comparison& other) {
  const Case& ours = stored.problem;
  const Case& theirs = other.stored.problem;
  const model::NameIndex index(theirs.thermal);
  if (!stored.result.schedule || !other.stored.result.schedule || ours.hours != theirs.hours ||
      ours.step_minutes != theirs.step_minutes || ours.thermal.size() != theirs.thermal.size() ||
      std::ranges::any_of(ours.thermal, [&](auto& unit) { return index.find(unit.name) < 0; })) {
    throw InputError(other.name +
                     ": to be compared, both results need a schedule, the same steps and the same "
                     "thermal units");
  }
  HourlyTable more = chance_of_running(ours, *stored.result.schedule);
  const HourlyTable before = chance_of_running(theirs, *other.stored.result.schedule);
  std::vector<int> differing;
  for (int i = 0; i < std::ssize(more); ++i) {
    std::ranges::transform(more[i], before[index.find(ours.thermal[i].name)], more[i].begin(),
                           std::minus());
    if (std::ranges::any_of(more[i], [](double change) { return std::abs(change) > 1e-3; })) {
      differing.push_back(i);
    }
  }
  data.object("comparison", [&] {
    data.text("name", other.name).list("units", differing, [&](int i) {
      data.text("name", ours.thermal[i].name).hourly("more", more[i]);
    });
  });
}

}  // namespace penstock::report
