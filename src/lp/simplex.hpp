#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lp/basis_factor.hpp"
#include "lp/point.hpp"
#include "lp/program.hpp"
#include "lp/sparse_vector.hpp"
#include "parallel/stop.hpp"

namespace penstock::lp {

/// A column's range and its convex piecewise-linear cost. The column is measured from `origin` on
/// the curve: at x it costs curve(origin + x) - curve(origin) + fixed_cost.
struct Range {
  double lower = 0;
  double upper = 0;
  int curve = 0;  ///< from `add_curve`; 0 costs nothing
  double origin = 0;
  double fixed_cost = 0;
};

enum class Outcome { optimal, above_cutoff, infeasible, stalled };

/// A dual simplex method for many small changes to one sparse LP. Unlike a general library it takes
/// piecewise-linear costs as they are, spends time only on what a change reaches, and can undo a
/// trial. Every bound must be finite, so that any basis is dual feasible. Copies are independent.
class Simplex {
 public:
  Simplex();

  /// Makes room for this many more rows and columns, which spares copying as they are added.
  void reserve(std::size_t rows, std::size_t columns);
  /// The end segments extend outwards.
  int add_curve(std::span<const Point> convex_points);
  /// lower <= offset + sum of entries <= upper. The columns added later give the entries.
  int add_row(double lower, double upper);
  /// A row with entries on existing columns, each named once. The basis is kept, with the row's
  /// slack added. Not within a trial.
  int add_row(double lower, double upper, std::span<const Entry> columns);
  /// Whether the basis holds the row at a bound. If not, its dual is zero.
  bool is_binding(int row) const { return variables_[rows_[row].slack].position < 0; }
  /// Gives a row that is not binding other entries and no offset; with none it costs no more time.
  /// Not within a trial.
  void replace_row(int row, double lower, double upper, std::span<const Entry> columns);
  int add_column(std::span<const Entry> entries, const Range& range, double unit_cost = 0);

  void set_range(int column, const Range& range);
  void set_row_bounds(int row, double lower, double upper);
  void add_to_row(int row, double offset);
  void add_to_objective(double constant) { constant_ += constant; }
  /// Pays `price` for each unit of the row's activity. Not within a trial.
  void set_row_reward(int row, double price);
  /// Stops paying it, but starts the next solve from the duals that it gave.
  void withdraw_row_reward(int row);
  /// Replaces the cost that comes on top of the curve.
  void set_unit_cost(int column, double unit_cost);

  /// Solves then throw parallel::Interrupted once they are overdue. It may be null.
  void heed(const parallel::Stop* stop) { stop_ = stop; }
  /// Gives up as soon as the optimum is proven to be above `cutoff`. After any outcome but
  /// `optimal`, undo the trial or discard the object.
  Outcome solve(double cutoff = infinity);
  /// Recomputes values and duals from the basis, which sheds rounding errors. Not within a trial.
  void refresh();

  /// A trial begins at an optimum. `undo_trial` restores everything but the rows and columns added
  /// since, which must have begun empty and fixed at zero.
  void begin_trial();
  void keep_trial();
  void undo_trial();

  /// The optimum after an optimal solve, else a lower bound on it.
  double objective() const { return objective_ + constant_; }
  /// The Lagrangian bound of the present duals, recomputed: valid whatever state the solve is in.
  double proven_bound() const;
  double value(int column) const { return variables_[column].value; }
  double activity(int row) const { return -variables_[rows_[row].slack].value; }
  double dual(int row) const { return rows_[row].dual; }
  Range range(int column) const;
  double unit_cost(int column) const { return variables_[column].unit_cost; }
  /// The unit cost less the column's price at the present duals.
  double reduced_cost(int column) const { return variables_[column].unit_cost - price_of(column); }
  std::span<const Entry> entries(int column) const;
  /// A count of elementary steps, the same on every machine.
  std::int64_t work() const { return work_; }

  /// The LP without its rewards, with the same rows, and a column for each piece of a curve.
  /// `first_pieces`, if given, gets each column's number there.
  Program program(std::vector<int>* first_pieces = nullptr) const;
  /// The numbers of its rows and columns.
  std::pair<int, int> program_size() const;
  /// Has the readers above give a solution of `program()`. There is then no basis: solve no more.
  void show(std::span<const double> values, std::span<const double> duals);

 private:
  struct Segment {
    double begin = 0;  ///< it ends where the next begins
    double slope = 0;
    double intercept = 0;
  };
  struct Variable {
    double price = 0;  ///< duals times column
    // A non-basic variable has slopes either side of its value; a basic one has a piece of its
    // curve to stay within. They share storage, since trials copy many variables.
    union {
      double slope_below = 0;
      double piece_begin;
    };
    union {
      double slope_above = 0;
      double piece_end;
    };
    int position = -1;  ///< in the basis
    int segment = 0;
    double value = 0;
    double lower = 0;
    double upper = 0;
    double origin = 0;
    double unit_cost = 0;
    double fixed_cost = 0;
    int first_entry = 0;
    int entry_count = 0;
    int spare_entries = 0;  ///< places after its entries that no other column uses
    int saved_in = 0;       ///< the last trial that has a copy
    float weight = 1;       ///< basic: about the squared norm of its row of the inverse
    bool queued = false;
  };
  struct Row {
    double dual = 0;
    double offset = 0;
    int slack = 0;
    int saved_in = 0;
  };
  struct Breakpoint {
    double step = 0;
    int variable = 0;
  };
  struct Journal {
    bool open = false;
    bool refactorised = false;
    int number = 0;
    int replacements = 0;
    double objective = 0;
    double constant = 0;
    std::vector<std::pair<int, Variable>> variables;
    std::vector<std::pair<int, Row>> rows;
    std::vector<std::pair<int, int>> basics;
  };

  void size_workspace();
  void append_entry(int column, Entry entry);
  void fill_row(int row, std::span<const Entry> columns);
  void save(int index);
  Variable& edit(int index) {
    if (journal_.open && variables_[index].saved_in != journal_.number) {
      save(index);
    }
    return variables_[index];
  }
  Row& edit_row(int row);
  void set_basic(int position, int index);
  void list_in_rows(int index, bool listed);
  double curve_at(int segment, double x) const;
  double lagrangian_term(const Variable& variable, double x) const;
  void cheapest_interval(Variable& variable, double& from, double& to) const;
  void rest_at(Variable& variable, double x) const;
  void settle(int index);
  void move(int index, double distance);
  double price_of(int index) const;
  bool is_slack(int index) const;
  template <class Visit>
  void for_pieces(const Variable& variable, const Visit& visit) const;
  void refactorise();

  static double violation(const Variable& variable);
  void queue_if_violated(int index);
  void shift_basics(const SparseVector& solved, double factor);
  void apply_moves();
  int choose_leaving();
  void compute_pivot_row(int position);
  int ratio_test(double direction, double remaining, double cutoff, double& step);
  void shift_duals(double step);
  void update_weights(int position, double weight);
  void replace_in_basis(int position, int entering, double weight, double rate);
  Outcome pivot(int leaving, double cutoff);

  std::vector<Segment> segments_;
  std::vector<Variable> variables_;
  std::vector<Entry> column_entries_;
  std::vector<Row> rows_;
  std::vector<std::vector<Entry>> row_entries_;  ///< only of the columns that can move
  std::vector<int> basic_at_;
  BasisFactor factor_;
  double objective_ = 0;
  double constant_ = 0;
  bool costs_changed_ = false;
  /// Late rows are dense. Pivots then cost so much that exact steepest edges pay for themselves.
  bool has_late_rows_ = false;
  std::int64_t work_ = 0;
  const parallel::Stop* stop_ = nullptr;
  std::int64_t next_look_at_stop_ = 0;  ///< in work
  Journal journal_;

  std::vector<int> violated_;
  SparseVector moves_;  ///< by row: what non-basic moves have yet to do to the basic variables
  SparseVector inverse_row_, pivot_row_, pivot_column_;
  std::vector<Breakpoint> breakpoints_;
};

}  // namespace penstock::lp
