#include "network/grid.hpp"

#include <algorithm>
#include <cmath>

#include "model/faults.hpp"
#include "parallel/threads.hpp"
#include "penstock/error.hpp"

namespace penstock::network {
namespace {

/// If other paths carry less than this share of a transfer between a line's ends, rounding decides
/// the flows after its loss.
constexpr double least_bypass = 1e-11;

}  // namespace

Grid::Grid(const Case& problem) {
  for (const auto& bus : problem.buses) {
    buses_by_name_.emplace_back(bus.name, static_cast<int>(buses_by_name_.size()));
  }
  std::ranges::sort(buses_by_name_);
  for (const auto& line : problem.lines) {
    line_names_.push_back(line.name);
    ends_.push_back({bus_index(line.from), bus_index(line.to)});
    susceptance_.push_back(line.susceptance);
  }
  topology_ = topology_of(std::max(1, static_cast<int>(problem.buses.size())), ends_);
  for (int line = 0; line < lines(); ++line) {
    if (problem.lines[line].contingency) {
      (topology_.is_bridge[line] ? passed_over_ : outages_).push_back(line);
    }
  }
  factorise(problem);
}

void Grid::factorise(const Case& problem) {
  std::vector<MatrixEntry> entries;
  // A reference keeps a row of its own, whose right-hand side and so whose angle is always zero.
  for (const int bus : topology_.reference_of_island) {
    entries.push_back({bus, bus, 1});
  }
  for (int line = 0; line < lines(); ++line) {
    const auto [from, to] = ends_[line];
    for (const int row : {from, to}) {
      for (const int column : {from, to}) {
        if (from != to && !is_reference(row) && !is_reference(column)) {
          entries.push_back(
              {row, column, row == column ? susceptance_[line] : -susceptance_[line]});
        }
      }
    }
  }
  try {
    factors_ = Factors(buses(), entries);
  } catch (const Factors::Singular& singular) {
    throw InputError(fmt::format(
        "lines: the susceptances around bus {} cancel or differ too much in size, so injections "
        "do not determine the flows",
        model::in_quotes(problem.buses.at(singular.index).name)));
  }
}

int Grid::bus_index(std::string_view name) const {
  if (buses_by_name_.empty()) {
    return 0;
  }
  const auto found = std::ranges::lower_bound(
      buses_by_name_, name, {}, [](const auto& bus) { return std::string_view(bus.first); });
  if (found == buses_by_name_.end() || found->first != name) {
    throw InputError(fmt::format("no bus has the name {}", model::in_quotes(name)));
  }
  return found->second;
}

void Grid::add_across(int line, double amount, const auto& add) const {
  const auto [from, to] = ends_[line];
  if (!is_reference(from)) {
    add(factors_.side_slot(from), amount);
  }
  if (!is_reference(to)) {
    add(factors_.side_slot(to), -amount);
  }
}

std::vector<double> Grid::shift_factors(int line, int outage) const {
  std::vector<double> slots(buses());
  add_across(line, susceptance_[line], [&](int slot, double amount) { slots[slot] += amount; });
  factors_.solve(slots);
  std::vector<double> factors(buses());
  for (int bus = 0; bus < buses(); ++bus) {
    factors[bus] = slots[slot_of(bus)];
  }
  if (outage != intact) {
    const auto of_outage = shift_factors(outage);
    const double share = outage_factor(line, outage, factors, of_outage);
    for (int bus = 0; bus < buses(); ++bus) {
      factors[bus] += share * of_outage[bus];
    }
  }
  return factors;
}

void Grid::shift_factors(std::span<const int> lines, std::vector<Lanes>& slots) const {
  slots.assign(buses(), {});
  std::vector<char> is_filled(buses());
  for (std::size_t lane = 0; lane < lines.size(); ++lane) {
    add_across(lines[lane], susceptance_[lines[lane]], [&](int slot, double amount) {
      slots[slot][lane] += amount;
      is_filled[slot] = 1;
    });
  }
  factors_.solve(slots, std::move(is_filled));
}

double Grid::transfer_for(int outage, double own_share) const {
  if (!(std::abs(1 - own_share) > least_bypass)) {
    throw InputError(fmt::format(
        "contingencies: without line {} the other susceptances cancel or are too small, so "
        "injections do not determine the flows",
        model::in_quotes(line_names_[outage])));
  }
  return 1 / (1 - own_share);
}

double Grid::outage_factor(int line, int outage, std::span<const double> of_line,
                           std::span<const double> of_outage) const {
  if (line == outage) {
    return -1;
  }
  if (topology_.mesh_of_line[line] != topology_.mesh_of_line[outage]) {
    return 0;
  }
  const auto [from, to] = ends_[outage];
  return (of_line[from] - of_line[to]) * transfer_for(outage, of_outage[from] - of_outage[to]);
}

double Grid::outage_factor(int line, int outage) const {
  return outage_factor(line, outage, shift_factors(line), shift_factors(outage));
}

std::vector<double> Grid::outage_transfers() const {
  std::vector<std::array<int, 2>> pairs;
  for (const int outage : outages_) {
    const auto [from, to] = ends_[outage];
    pairs.push_back({is_reference(from) ? -1 : from, is_reference(to) ? -1 : to});
  }
  auto transfers = factors_.inverse_across(pairs);
  for (std::size_t k = 0; k < outages_.size(); ++k) {
    transfers[k] = transfer_for(outages_[k], susceptance_[outages_[k]] * transfers[k]);
  }
  return transfers;
}

std::vector<double> Grid::flows(std::span<const double> injections, int threads) const {
  const std::size_t steps = injections.size() / buses();
  std::vector<double> flows(lines() * steps);
  if (flows.empty()) {
    return flows;
  }
  std::vector<std::vector<Lanes>> slots_by_thread(threads);
  const auto solve_steps = [&](int batch, int thread) {
    const std::size_t first = batch * lanes;
    const std::size_t count = std::min<std::size_t>(lanes, steps - first);
    auto& slots = slots_by_thread[thread];
    slots.assign(buses(), {});
    for (int bus = 0; bus < buses(); ++bus) {
      if (!is_reference(bus)) {
        std::copy_n(&injections[bus * steps + first], count, slots[factors_.side_slot(bus)].data());
      }
    }
    factors_.solve(slots);
    for (int line = 0; line < lines(); ++line) {
      const Lanes& from = slots[slot_of(ends_[line].from)];
      const Lanes& to = slots[slot_of(ends_[line].to)];
      const double susceptance = susceptance_[line];
      double* flow = &flows[line * steps + first];
#pragma omp simd
      for (std::size_t lane = 0; lane < count; ++lane) {
        flow[lane] = susceptance * (from[lane] - to[lane]);
      }
    }
  };
  parallel::for_each(static_cast<int>((steps + lanes - 1) / lanes), threads, solve_steps);
  return flows;
}

std::vector<double> Grid::weighted_shift_factors(std::span<const double> weights, int steps) const {
  const std::size_t stride = steps;
  std::vector<double> sums(buses() * stride);
  std::vector<Lanes> slots;
  for (int first = 0; first < steps; first += lanes) {
    const int count = std::min(lanes, steps - first);
    slots.assign(buses(), {});
    for (int line = 0; line < lines(); ++line) {
      add_across(line, susceptance_[line], [&](int slot, double amount) {
        for (int lane = 0; lane < count; ++lane) {
          slots[slot][lane] += amount * weights[line * stride + first + lane];
        }
      });
    }
    factors_.solve(slots);
    for (int bus = 0; bus < buses(); ++bus) {
      std::copy_n(slots[slot_of(bus)].data(), count, &sums[bus * stride + first]);
    }
  }
  return sums;
}

}  // namespace penstock::network
