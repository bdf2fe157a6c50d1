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

struct Statement {
  std::size_t line = 0;
  std::vector<std::string_view> tokens;  ///< the first few; they point into the text
  bool follows_matrices = false;
};

struct Script {
  Matrices matrices;
  std::vector<Statement> others;
};

/// The matrices are those of `names` that the text sets, as `mpc.NAME = [...]` or `NAME = [...]`.
/// Throws InputError if one holds anything but numbers, or if code would change it.
Script read_script(std::string_view text, std::span<const std::string_view> names,
                   const std::string& source);

}  // namespace penstock::io::matpower
