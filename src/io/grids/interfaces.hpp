#pragma once

// Limits on sums of flows, as constraints on the resources by their shift factors.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/case_file.hpp"

namespace penstock::io::grids {

struct Interface {
  std::string name;
  std::vector<std::pair<std::string, double>> weights;  ///< of lines, by name
  Series minimum_mw = -unlimited;
  Series maximum_mw = unlimited;
  std::optional<double> price{};
};

/// Adds the constraint "interface NAME" for each to a valid case. If the case has something that
/// such a constraint cannot weigh, it stays as it is, and a phrase for that is returned.
std::optional<std::string> add_interfaces(std::span<const Interface> interfaces, Case& problem,
                                          const std::string& source, const ReadOptions& options);

}  // namespace penstock::io::grids
