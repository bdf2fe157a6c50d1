#pragma once

// The matrices that a MATPOWER case file spells out. Nothing in the file is run.

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace penstock::io::matpower {

struct MatrixRow {
  std::size_t line = 0;  ///< in the file, from 1
  std::vector<double> cells;
};
using Matrices = std::map<std::string, std::vector<MatrixRow>, std::less<>>;

/// Those of `names` that the text sets, as `mpc.NAME = [...]` or `NAME = [...]`. Throws InputError
/// if one holds anything but numbers, or if code would change it.
Matrices read_matrices(std::string_view text, std::span<const std::string_view> names,
                       const std::string& source);

}  // namespace penstock::io::matpower
