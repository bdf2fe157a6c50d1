#pragma once

// The factors of a sparse symmetric matrix that need not be definite. KLU finds them. The solves
// are ours, since KLU's take four right-hand sides at most and write into the shared factors.

#include <array>
#include <span>
#include <vector>

namespace penstock::network {

/// Right-hand sides that are solved together. Each lane's digits are those of a solve by itself.
inline constexpr int lanes = 16;
struct alignas(64) Lanes : std::array<double, lanes> {};

struct MatrixEntry {
  int row = 0;
  int column = 0;
  double value = 0;
};

/// A triangle with a unit diagonal: for each pivot, the entries that lead to later pivots.
struct Triangle {
  std::vector<int> first{0};
  std::vector<int> later;
  std::vector<double> value;
};

class Factors {
 public:
  /// Thrown for a matrix that is singular, or within rounding of it.
  struct Singular {
    int index;  ///< a row that depends on others
  };

  Factors() = default;
  /// Entries in one place add up.
  Factors(int size, std::span<const MatrixEntry> entries);

  /// Where a solve expects entry `index` of the right-hand side, and leaves that of the solution.
  int side_slot(int index) const { return side_slot_[index]; }
  int solution_slot(int index) const { return solution_slot_[index]; }

  void solve(std::span<double> slots) const;
  void solve(std::span<Lanes> slots) const;
  /// Quicker for right-hand sides that are zero in all slots but the few marked.
  void solve(std::span<Lanes> slots, std::vector<char> is_filled) const;

  /// For each pair {i, j}, (e_i - e_j)' inverse (e_i - e_j), at far less than a solve each. An
  /// index of -1 adds nothing.
  std::vector<double> inverse_across(std::span<const std::array<int, 2>> pairs) const;

 private:
  std::vector<int> side_slot_;
  std::vector<int> solution_slot_;
  Triangle lower_;  // by columns
  Triangle upper_;  // by rows, each divided by its pivot
  std::vector<double> inverse_pivot_;
};

}  // namespace penstock::network
