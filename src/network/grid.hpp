#pragma once

// The lossless DC power flow of a case. Buses and lines are numbered as in the case, and an outage
// by the line that is lost. Every const member may be called from several threads at once.

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "network/factors.hpp"
#include "network/topology.hpp"
#include "penstock/case.hpp"

namespace penstock::network {

/// The outage of no line.
inline constexpr int intact = -1;

class Grid {
 public:
  /// A case without buses has one, which every name stands for. Throws InputError if a line names
  /// no bus, or if susceptances cancel so that injections do not determine the flows.
  explicit Grid(const Case& problem);

  int buses() const { return static_cast<int>(topology_.island_of_bus.size()); }
  int lines() const { return static_cast<int>(ends_.size()); }
  int islands() const { return static_cast<int>(topology_.reference_of_island.size()); }
  int island_of(int bus) const { return topology_.island_of_bus[bus]; }
  /// The island's first bus. It takes up whatever the island's injections do not balance.
  int reference_of(int island) const { return topology_.reference_of_island[island]; }
  /// Throws InputError if no bus has the name.
  int bus_index(std::string_view name) const;
  Ends ends(int line) const { return ends_[line]; }
  const Topology& topology() const { return topology_; }

  /// The contingencies that do not split an island, and those that do. Both ascend.
  const std::vector<int>& outages() const { return outages_; }
  const std::vector<int>& passed_over() const { return passed_over_; }

  /// By bus: what a MW put in there, and taken out at its island's reference, adds to the line's
  /// flow from `from` to `to`, in the intact grid or after an outage that splits no island.
  std::vector<double> shift_factors(int line, int outage = intact) const;

  /// Intact flows [line * steps + step] from net injections [bus * steps + step].
  std::vector<double> flows(std::span<const double> injections, int threads = 1) const;

  /// A weighted sum of intact shift factors, [bus * steps + step], at the cost of one `flows`. The
  /// weights are [line * steps + step]. It turns prices of lines into prices at buses.
  std::vector<double> weighted_shift_factors(std::span<const double> weights, int steps) const;

  /// The share of the lost line's flow that moves to `line`; -1 if they are the same.
  double outage_factor(int line, int outage) const;

  // For work on many lines at once.

  /// The intact shift factors of up to `lanes` lines. Those of a bus are in `slots[slot_of(bus)]`.
  void shift_factors(std::span<const int> lines, std::vector<Lanes>& slots) const;
  int slot_of(int bus) const { return factors_.solution_slot(bus); }
  /// For each of `outages()`, the transfer between its ends that stands for its loss, for each MW
  /// that it carried. Throws InputError if the grid is singular without one of them.
  std::vector<double> outage_transfers() const;

 private:
  bool is_reference(int bus) const { return reference_of(island_of(bus)) == bus; }
  void factorise(const Case& problem);
  /// Adds `amount` at the line's first end and takes it from the other, through `add(slot,
  /// amount)`.
  void add_across(int line, double amount, const auto& add) const;
  double outage_factor(int line, int outage, std::span<const double> of_line,
                       std::span<const double> of_outage) const;
  double transfer_for(int outage, double own_share) const;

  std::vector<std::pair<std::string, int>> buses_by_name_;
  std::vector<std::string> line_names_;
  std::vector<Ends> ends_;
  std::vector<double> susceptance_;
  Topology topology_;
  std::vector<int> outages_;
  std::vector<int> passed_over_;
  Factors factors_;
};

}  // namespace penstock::network
