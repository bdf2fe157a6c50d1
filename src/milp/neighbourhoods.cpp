#include "milp/neighbourhoods.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace penstock::milp {
namespace {

constexpr double first_free_decisions = 100;
constexpr double growth = 1.25;
constexpr double shrinkage = 1.4;
/// Above this many columns, a window also holds the outputs of the steps away from it.
constexpr int most_columns_for_free_outputs = 8000;
constexpr int margin_steps = 3;  // around a window, for ramps

bool is_decision(Kind kind) { return kind == Kind::commitment || kind == Kind::mode; }

/// Once these are held, the rest of a step follows or is left in small pieces.
bool is_output(std::string_view quantity) {
  constexpr std::array outputs = {"piece", "power", "generate", "pump", "release", "product"};
  return std::ranges::find(outputs, quantity) != outputs.end();
}

}  // namespace

Neighbourhoods::Neighbourhoods(Search& search, int hours) : search_(search), hours_(hours) {
  const Model& model = search.formulation().model();
  std::map<std::string, int> index_of;
  double decisions = 0;
  for (const Column& column : model.columns()) {
    resource_of_.push_back(-1);
    if (is_decision(kind_of(model, column))) {
      const std::string& id = model.blocks()[column.block].id;
      // Without its scenario's prefix, so that a resource is free in all of them at once.
      const std::string name = id.substr(id.find('_') + 1);
      resource_of_.back() = index_of.emplace(name, index_of.size()).first->second;
      ++decisions;
    }
  }
  resources_ = static_cast<int>(index_of.size());
  records_.fill({.share = std::min(0.5, first_free_decisions / std::max(decisions, 1.0))});
  records_[static_cast<int>(Shape::disagreement)].share = std::min(1.0, 8 * records_[0].share);
}

Neighbourhoods::Shape Neighbourhoods::next_shape() const {
  const auto first = records_.begin() + (search_.relaxation() ? 0 : 1);
  const auto best = std::ranges::min_element(
      first, records_.end(), {}, [](const Record& each) { return each.work / (2 + each.gains); });
  return static_cast<Shape>(best - records_.begin());
}

std::vector<bool> Neighbourhoods::some_resources(double share) {
  std::vector<bool> chosen(resources_);
  int wanted = std::max(2, static_cast<int>(share * resources_ + random_.uniform()));
  for (int resource = 0; resource < resources_; ++resource) {
    chosen[resource] = random_.below(resources_ - resource) < wanted;
    wanted -= chosen[resource] ? 1 : 0;
  }
  return chosen;
}

/// Every other time, in proportion to what the step costs beyond its part in the relaxation.
int Neighbourhoods::some_step() {
  if (random_.below(2) == 0) {
    return random_.below(hours_);
  }
  const std::vector<Column>& columns = search_.formulation().model().columns();
  const Values relaxed = search_.relaxation().value_or(Values(columns.size()));
  std::vector<double> excess(hours_);
  for (std::size_t j = 0; j < relaxed.size(); ++j) {
    excess[std::max(0, columns[j].label.hour)] +=
        columns[j].cost * (search_.latest()[j] - relaxed[j]);
  }
  double sum = 0;
  for (double& each : excess) {
    each = sum += std::max(0.0, each);
  }
  return static_cast<int>(std::ranges::lower_bound(excess, random_.uniform() * sum) -
                          excess.begin());
}

/// By step, for windows that together cover about that share of the horizon.
std::vector<int> Neighbourhoods::distances_from_windows(int windows, double share) {
  const int length =
      std::min(hours_, std::max(windows > 2 ? 1 : 2,
                                static_cast<int>(share * hours_ / windows + random_.uniform())));
  std::vector<int> distances(hours_, hours_);
  for (int window = 0; window < windows; ++window) {
    // One that would stick out is moved in, so that the first and last steps get their turns.
    const int begin = std::clamp(some_step() - random_.below(length), 0, hours_ - length);
    for (int t = 0; t < hours_; ++t) {
      distances[t] = std::min(distances[t], std::max({0, begin - t, t - (begin + length - 1)}));
    }
  }
  return distances;
}

Held Neighbourhoods::hold_all_but(Shape shape, double share) {
  const double step_share = shape == Shape::resources ? 1
                            : shape == Shape::box     ? std::sqrt(share)
                                                      : share;
  const int most_windows = std::max(2, static_cast<int>(step_share * hours_));
  const std::vector<int> distances = distances_from_windows(
      shape == Shape::scattered ? 2 + random_.below(most_windows - 1) : 1, step_share);
  const std::vector<bool> chosen = some_resources(share / step_share);
  const Program& program = search_.program();
  const std::vector<Column>& columns = search_.formulation().model().columns();
  const Values& best = search_.latest();
  const bool holds_outputs = program.columns() > most_columns_for_free_outputs;
  const int margin = shape == Shape::scattered ? 1 : margin_steps;
  Held held(best.size());
  for (int column = 0; column < program.columns(); ++column) {
    const int hour = columns[column].label.hour;
    const int distance = hour < 0 ? 0 : distances[hour];
    if (is_decision(program.kinds[column])) {
      const bool agrees = shape == Shape::disagreement &&
                          std::abs(search_.relaxation().value()[column] - best[column]) < 0.01;
      if (agrees || distance > 0 || !chosen[resource_of_[column]]) {
        held[column] = std::round(best[column]);
      }
    } else if (holds_outputs && distance > margin && is_output(columns[column].label.quantity)) {
      held[column] = best[column];
    }
  }
  return held;
}

bool Neighbourhoods::improve(double most_work) {
  const Shape shape = next_shape();
  Record& record = records_[static_cast<int>(shape)];
  const double cost_before = search_.best_cost();
  const double work_before = search_.work();
  const bool finished = search_.solve_part(hold_all_but(shape, record.share), most_work);
  const bool gained = search_.best_cost() < cost_before;
  record.share = std::min(1.0, finished ? record.share * growth : record.share / shrinkage);
  record.work += search_.work() - work_before;
  record.gains += gained ? 1 : 0;
  return gained;
}

}  // namespace penstock::milp
