#include "io/matpower/generators.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "model/limits.hpp"
#include "model/outages.hpp"
#include "model/shorthands.hpp"

namespace penstock::io::matpower {
namespace {

// Columns, counted from 0, and how many of them are needed.
namespace gen {
enum Column { bus, status = 7, most, least, columns };
}  // namespace gen
namespace gencost {
enum Column { model, startup, shutdown, count, columns };
constexpr double piecewise = 1;
constexpr double polynomial = 2;
}  // namespace gencost

/// A generator's cost in $/h, from one output to another.
using Curve = std::function<model::Chords(double, double)>;

/// Its end segments extend outwards, as in MATPOWER.
Curve piecewise_curve(std::vector<CostPoint> points) {
  return [points = std::move(points)](double low, double high) {
    const auto at = [&](double mw) {
      const auto next =
          std::ranges::upper_bound(points.begin() + 1, points.end() - 1, mw, {}, &CostPoint::mw);
      const CostPoint& before = *(next - 1);
      return CostPoint{
          mw, std::lerp(before.cost, next->cost, (mw - before.mw) / (next->mw - before.mw))};
    };
    model::Chords chords{{at(low)}, 0};
    std::ranges::copy_if(points, std::back_inserter(chords.points),
                         [&](CostPoint point) { return point.mw > low && point.mw < high; });
    if (high > low) {
      chords.points.push_back(at(high));
    }
    return chords;
  };
}

/// Empty after a fault.
Curve curve_of(const MatrixRow& row, model::Faults& faults) {
  const auto fault = [&](std::string_view rule) {
    faults.add("line {}: gencost {}", row.line, rule);
    return Curve();
  };
  if (row.cells.size() < gencost::columns ||
      !std::ranges::all_of(row.cells, [](double cell) { return std::isfinite(cell); })) {
    return fault("needs at least 4 columns, all finite");
  }
  const bool is_piecewise = row.cells[gencost::model] == gencost::piecewise;
  if (!is_piecewise && row.cells[gencost::model] != gencost::polynomial) {
    return fault("must begin with its model, 1 or 2");
  }
  auto terms = std::span(row.cells).subspan(gencost::columns);
  const double count = row.cells[gencost::count] * (is_piecewise ? 2 : 1);
  if (row.cells[gencost::count] != std::floor(row.cells[gencost::count]) ||
      count < (is_piecewise ? 4 : 0) || count > static_cast<double>(terms.size())) {
    return fault(fmt::format("has an NCOST of {}, which does not fit its {} further columns",
                             row.cells[gencost::count], terms.size()));
  }
  terms = terms.first(static_cast<std::size_t>(count));
  if (is_piecewise) {
    std::vector<CostPoint> points;
    for (std::size_t k = 0; k < terms.size(); k += 2) {
      if (k > 0 && terms[k] <= terms[k - 2]) {
        return fault("must have points of rising output");
      }
      points.push_back({terms[k], terms[k + 1]});
    }
    return piecewise_curve(std::move(points));
  }
  std::vector<double> rising(terms.rbegin(), terms.rend());
  rising.resize(std::max<std::size_t>(3, rising.size()));
  if (std::any_of(rising.begin() + 3, rising.end(), [](double term) { return term != 0; })) {
    return fault("is a polynomial above the second degree, which Penstock does not model");
  }
  return [curve = model::Quadratic{rising[0], rising[1], rising[2]}](double low, double high) {
    return model::chords_of(curve, low, high, std::nullopt);
  };
}

/// What a generator may draw is an export for each segment of its curve below 0.
void add_drawing(const std::string& name, const std::string& bus, double most_mw,
                 const std::vector<CostPoint>& points, Case& problem) {
  Constraint forced{.name = "least load of " + name, .terms = {}, .maximum = most_mw, .price = {}};
  for (std::size_t k = 1; k < points.size(); ++k) {
    const double width = points[k].mw - points[k - 1].mw;
    const std::string part =
        points.size() > 2 ? fmt::format("{} load {}", name, k) : name + " load";
    problem.exchanges.push_back(
        {part, {}, {}, width, (points[k].cost - points[k - 1].cost) / width, bus});
    forced.terms.push_back({ResourceKind::exchange, part, 1});
  }
  if (most_mw < 0) {
    problem.constraints.push_back(std::move(forced));
  }
}

/// Returns the error of its chords in $/h.
double add_generator(const std::string& name, const MatrixRow& row, const MatrixRow& costs,
                     const Curve& curve, Case& problem) {
  const double least = row.cells[gen::least];
  const double most = row.cells[gen::most];
  const std::string bus = grids::GridBuilder::bus_name(row.cells[gen::bus]);
  model::Chords chords = curve(std::max(0.0, least), std::max(0.0, most));
  if (least < 0) {
    const model::Chords below = curve(least, 0);
    add_drawing(name, bus, most, below.points, problem);
    chords.largest_error = std::max(chords.largest_error, below.largest_error);
  }
  if (most > 0 || chords.points.front().cost != 0) {
    constexpr double hours_long_on = 8760;
    ThermalUnit& unit = problem.thermal.emplace_back();
    unit.name = name;
    unit.bus = bus;
    unit.minimum_mw = std::max(0.0, least);
    unit.maximum_mw = std::max(0.0, most);
    unit.production = std::move(chords.points);
    unit.must_run = least < 0;
    if (costs.cells[gencost::startup] != 0) {
      unit.startup = {{1, costs.cells[gencost::startup]}};
    }
    unit.shutdown_cost = costs.cells[gencost::shutdown];
    model::set_initial_state(unit, true, hours_long_on, unit.minimum_mw[0]);
  }
  return chords.largest_error;
}

}  // namespace

void add_generators(const Matrices& matrices, grids::GridBuilder& builder, Case& problem,
                    const ReadOptions& options) {
  const auto units = matrices.find("gen");
  const auto costs = matrices.find("gencost");
  if (units == matrices.end() || costs == matrices.end() || units->second.empty() ||
      costs->second.size() < units->second.size()) {
    builder.faults.add(
        "a case by itself needs mpc.gen, and a row of mpc.gencost for each generator; to use only "
        "its grid, name it after --grid");
    return;
  }
  double total_error = 0;
  for (std::size_t k = 0; k < units->second.size() && !builder.faults.is_full(); ++k) {
    const MatrixRow& row = units->second[k];
    if (row.cells.size() < gen::columns) {
      builder.faults.add("line {}: gen has {} columns, but needs at least {}", row.line,
                         row.cells.size(), int{gen::columns});
      return;
    }
    if (!builder.has_bus(row.line, row.cells[gen::bus]) || row.cells[gen::status] <= 0) {
      continue;
    }
    if (!(row.cells[gen::least] <= row.cells[gen::most]) ||
        std::max(row.cells[gen::most], -row.cells[gen::least]) > model::limits::magnitude) {
      builder.faults.add("line {}: generator {} must have a finite Pmin and Pmax, in that order",
                         row.line, k + 1);
    } else if (const Curve curve = curve_of(costs->second[k], builder.faults)) {
      total_error +=
          add_generator(fmt::format("g{}", k + 1), row, costs->second[k], curve, problem);
    }
  }
  if (total_error > 0 && builder.faults.empty()) {
    options.note(fmt::format(
        "{}: quadratic costs became chords, which together are off by at most {:.3g} $/h",
        builder.grid.source, total_error));
  }
}

}  // namespace penstock::io::matpower
