#include "io/grids/grid_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/grids/loops.hpp"
#include "model/buses.hpp"
#include "model/limits.hpp"
#include "model/name_index.hpp"
#include "model/validate.hpp"
#include "penstock/error.hpp"

namespace penstock::io::grids {
namespace {

std::string with_lines(const std::string& what, const std::vector<std::size_t>& lines) {
  return fmt::format("{} (line {}{})", what, lines.front(),
                     lines.size() > 1 ? fmt::format(" and {} more", lines.size() - 1) : "");
}

std::string refusal_of(const std::string& phrase) {
  return fmt::format(
      "Penstock does not model {}; --leave-out-unmodelled reads the grid without them", phrase);
}

Series plus(const Series& series, double mw) {
  std::vector<double> values = series.values();
  std::ranges::for_each(values, [mw](double& value) { value += mw; });
  return series.is_constant() ? Series(values[0]) : Series(std::move(values));
}

void add_fixed_losses(const std::map<std::string, double>& losses_mw, Case& problem) {
  for (Bus& bus : problem.buses) {
    if (const auto loss = losses_mw.find(bus.name); loss != losses_mw.end()) {
      bus.demand_mw = plus(bus.demand_mw, loss->second);
    }
  }
  for (Scenario& scenario : problem.scenarios) {
    for (Variation& variation : scenario.variations) {
      if (variation.key == "demand" && losses_mw.contains(variation.name)) {
        variation.values = plus(variation.values, losses_mw.at(variation.name));
      }
    }
  }
  problem.demand_mw = model::total_demand(problem);
}

}  // namespace

GridBuilder::GridBuilder(std::string source, const ReadOptions& options) : options_(options) {
  grid.source = std::move(source);
}

std::string GridBuilder::bus_name(double number) { return fmt::format("{:.0f}", number + 0.0); }

void GridBuilder::add_bus(std::size_t line, double number, bool is_in_service) {
  if (number != std::floor(number) || number < 0 || number > model::limits::magnitude) {
    faults.add("line {}: a bus's number is {}, but must be a whole number", line, number);
  } else if (!places_.emplace(number, is_in_service ? std::ssize(grid.buses) : -1).second) {
    faults.add("line {}: bus {} appears twice", line, number);
  } else if (is_in_service) {
    grid.buses.push_back({bus_name(number), 0.0});
  }
}

void GridBuilder::add_inner_bus(const std::string& name) { grid.buses.push_back({name, 0.0}); }

bool GridBuilder::has_bus(std::size_t line, double number) {
  const auto found = places_.find(number);
  if (found == places_.end()) {
    faults.add("line {}: there is no bus {}", line, number);
  }
  return found != places_.end() && found->second >= 0;
}

void GridBuilder::add_load(std::size_t line, double bus, double mw) {
  if (!std::isfinite(mw)) {
    faults.add("line {}: bus {} must have a finite load and shunt", line, bus);
  } else if (has_bus(line, bus)) {
    Series& load = grid.buses[places_.at(bus)].demand_mw;
    load = load[0] + mw;
  }
}

void GridBuilder::add_branch(std::size_t line, const Branch& branch, const std::string& called) {
  if (branch.reactance == 0) {
    faults.add("line {}: {} has no reactance; make its two buses one", line, called);
    return;
  }
  const auto given_or = [](double rate, double otherwise) { return rate != 0 ? rate : otherwise; };
  const double limit = given_or(branch.rate_a, unlimited);
  grid.lines.push_back({branch.name, branch.from, branch.to, 1 / branch.reactance, limit,
                        given_or(branch.rate_c, given_or(branch.rate_b, limit)), std::nullopt});
  shifts_.push_back({line, branch.shift_degrees});
}

void GridBuilder::add_unmodelled(std::size_t line, const std::string& what) {
  unmodelled_[what].push_back(line);
}

void GridBuilder::note_left_out(std::size_t line, const std::string& what) {
  left_out_[what].push_back(line);
}

/// Shifts that cancel around every loop, such as those of vector groups, change no flow.
void GridBuilder::find_driving_shifts() {
  const model::NameIndex buses(grid.buses);
  Loops loops(grid.buses.size());
  for (const bool of_shifted : {false, true}) {
    for (std::size_t k = 0; k < shifts_.size(); ++k) {
      if ((shifts_[k].degrees != 0) == of_shifted) {
        const auto around = loops.join(buses.find(grid.lines[k].from), buses.find(grid.lines[k].to),
                                       shifts_[k].degrees);
        if (around && !(std::abs(*around) < 1e-9)) {
          add_unmodelled(shifts_[k].line, "phase shifts");
        }
      }
    }
  }
}

GridFile GridBuilder::finish() {
  faults.throw_if_any(grid.source);
  find_driving_shifts();
  for (const auto& [what, lines] : unmodelled_) {
    if (options_.leave_out_unmodelled) {
      left_out_[what] = lines;
    } else {
      faults.add(refusal_of(with_lines(what, lines)));
    }
  }
  faults.throw_if_any(grid.source);
  for (const auto& [what, lines] : left_out_) {
    options_.note(fmt::format("{}: left out: {}", grid.source, with_lines(what, lines)));
  }
  return std::move(grid);
}

void add_losses_and_interfaces(const GridFile& grid, Case& problem, const ReadOptions& options) {
  if (options.one_bus || (grid.fixed_losses_mw.empty() && grid.interfaces.empty())) {
    return;
  }
  add_fixed_losses(grid.fixed_losses_mw, problem);
  if (const auto obstacle = add_interfaces(grid.interfaces, problem, grid.source, options)) {
    if (!options.leave_out_unmodelled) {
      throw InputError(fmt::format("{}: {}", grid.source, refusal_of(*obstacle)));
    }
    options.note(fmt::format("{}: left out: {}", grid.source, *obstacle));
  }
  model::validate(problem, grid.source);
}

}  // namespace penstock::io::grids
