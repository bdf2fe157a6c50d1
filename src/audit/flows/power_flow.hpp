#pragma once

// Flows on lines, intact and after every outage. No factor is cut off.

#include <mutex>
#include <span>
#include <vector>

#include "audit/flows/angles.hpp"
#include "audit/flows/overload.hpp"
#include "audit/flows/topology.hpp"
#include "penstock/schedule.hpp"

namespace penstock::model::flows {

/// Keeps its factors between calls, which many threads may make at once.
class PowerFlow {
 public:
  /// `lines` must outlive it. `branches` has the same lines.
  PowerFlow(const std::vector<Line>& lines, std::vector<Branch> branches, const Topology& shape);

  /// True if the grid's equations have no single solution. Nothing else may then be called.
  bool is_singular() const { return angles_.is_singular(); }
  /// By line, from the injections by bus. The first bus of an island takes up any imbalance.
  HourlyTable flows(const HourlyTable& injections, int threads) const;
  /// By line and step. An outage that leaves singular equations gives an unlimited excess.
  std::vector<Overload> overloads(const HourlyTable& flows, int threads) const;

 private:
  /// The part of a lost line's flow that moves to `line`.
  struct Share {
    int line;
    float share;
  };
  /// What is kept of an outage: enough to clear most lines without solving for them.
  struct Outage {
    double detour = 1;  // the part of a transfer between its ends that takes other lines
    double largest_unlisted = 0;
    std::vector<Share> listed;
  };
  struct Margins;

  /// The angles of one MW sent from end to end of each of a few lines.
  void transfer(std::span<const int> lines, std::vector<Lanes>& angles) const;
  void learn_outages(int threads) const;
  std::vector<int> lines_at_risk(const HourlyTable& flows, const Margins& margins,
                                 int threads) const;
  /// Raises the entries of `worst`, one for each step, to the worst that any outage does.
  void try_every_outage(std::span<const int> lines, const HourlyTable& flows,
                        const Margins& margins, std::span<std::vector<Overload>> worst) const;

  const std::vector<Line>& lines_;
  int buses_;
  Angles angles_;
  std::vector<Branch> branches_;  // between the places of `angles_`
  std::vector<int> watched_;      // lines with an emergency limit
  std::vector<int> lost_;         // lines whose loss must be survived
  mutable std::once_flag learnt_;
  mutable std::vector<Outage> outages_;  // one for each of `lost_`
};

}  // namespace penstock::model::flows
