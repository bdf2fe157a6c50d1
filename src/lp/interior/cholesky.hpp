#pragma once

#include <memory>
#include <span>
#include <vector>

#include "lp/interior/fronts.hpp"
#include "lp/interior/team.hpp"

namespace penstock::lp {

/// A multifrontal Cholesky factorisation of A × diagonal × A' (Duff and Reid, 1983). Subtrees go to
/// ranks and threads, and the digits do not depend on how many. `factorise` and `solve` are
/// collective.
class Cholesky {
 public:
  Cholesky(const Columns& matrix, int rows, std::span<const int> last_rows, Team team);

  void factorise(std::span<const double> diagonal);
  /// Dependent rows get zero.
  void solve(std::span<double> vector);
  /// Of one factorisation and its solves, in about nanoseconds, but counted.
  double work() const { return work_; }

 private:
  /// The fronts [begin, end): whole subtrees, or one front above them.
  struct Task {
    int begin = 0;
    int end = 0;
  };
  /// A front, as places in arrays that are read from end to end. The next one's mark its ends.
  struct Stored {
    std::size_t panel = 0;
    int first_row = 0;
    int pivots = 0;
    int first_column = 0;
    int first_child = 0;
  };

  void plan_waves(const std::vector<Front>& fronts);
  int size_of(int front) const { return stored_[front + 1].first_row - stored_[front].first_row; }
  std::span<const int> children_of(int front) const {
    return {children_.data() + stored_[front].first_child,
            children_.data() + stored_[front + 1].first_child};
  }
  Block panel_of(int front);
  void assemble(int index, std::span<const double> diagonal, Block panel, Block rest);
  void eliminate(int index, std::span<const double> diagonal, const ForEach& for_each);
  void solve_forwards(int index, std::span<const double> vector);
  void solve_backwards(int index, std::span<double> vector);
  template <class Work>
  void run(const std::vector<Task>& wave, int owner, bool is_upwards, const Work& work) const;
  template <class Work>
  void go_up(int owner, const Work& work) const;
  template <class Work>
  void go_down(int owner, const Work& work) const;
  template <class Visit>
  void exchange(std::span<const int> fronts, const Visit& visit) const;
  std::span<double> handed_vector(int front);

  Team team_;
  std::vector<int> owners_;  ///< by front
  std::vector<int> owned_;   ///< the fronts that belong to one rank
  std::vector<int> tops_;    ///< those of them whose parents do not
  std::vector<Stored> stored_;
  std::vector<int> children_;
  /// For each row of each front: a pivot's row of the matrix, or else its place in the parent.
  std::vector<int> links_;
  Columns placed_;  ///< the fronts' columns in turn, by ascending places in their front
  std::vector<int> column_of_placed_;
  std::vector<std::unique_ptr<double[]>>
      handed_;                            ///< by front: a square, until the parent takes it
  std::vector<std::vector<Task>> waves_;  ///< a wave's tasks need only those of earlier waves
  std::vector<double> panels_;
  /// A number for each row of each front: the matrix's own diagonal, or a right-hand side.
  std::vector<double> vectors_;
  double work_ = 0;
};

}  // namespace penstock::lp
