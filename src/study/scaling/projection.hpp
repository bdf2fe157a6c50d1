#pragma once

// Times on more ranks than a job has, worked out from counts taken on fewer.

#include <vector>

#include "study/scaling/scaling_table.hpp"

namespace penstock::study {

struct Network {
  double latency_seconds = 0;
  double bytes_per_second = 0;
};

/// With P ranks, and N `pieces` of work that cannot be split, a solve is taken to last
///   fixed + shared * ceil(N / P) / N + collectives * latency * ceil(log2 P) + bytes(P) /
///   bandwidth.
/// `fixed`, `shared` and root's bytes, a straight line in P, are fitted to the two largest counts
/// of ranks with one thread. No wall time goes in, so each that was measured is a check: those
/// layouts get a row too. Throws InputError without two such counts.
std::vector<Projection> project(const ScalingTable& table, const std::vector<int>& ranks,
                                int pieces, Network network);

}  // namespace penstock::study
