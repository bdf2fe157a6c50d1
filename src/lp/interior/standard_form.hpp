#pragma once

#include <span>
#include <vector>

#include "lp/program.hpp"

namespace penstock::lp {

/// A program restated as: least costs'x + constant with matrix × x = targets and 0 <= x <= widths.
/// Fixed columns and rows that cannot bind are left out.
///
/// Shared rows are the few that tie the program's parts together. They are always kept. Where many
/// columns enter several of them in the same proportions, as the plants of one bus do, they enter
/// one new row instead, and their sum goes on. That keeps the factors small.
struct StandardForm {
  StandardForm(const Program& program, std::span<const int> shared_rows);

  int rows() const { return static_cast<int>(targets.size()); }

  Columns matrix;
  std::vector<double> costs;
  std::vector<double> widths;
  std::vector<double> targets;
  double constant = 0;
  int slacks = 0;           ///< the first columns; each has -1 in its own row, as its first entry
  std::vector<int> row_of;  ///< by row of the program, or -1; the shared ones come first
  std::vector<int> column_of;  ///< by column of the program, or -1
};

}  // namespace penstock::lp
