#pragma once

// A mixed-integer linear program in memory, which knows nothing of power systems or of files.

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "milp/expression.hpp"

namespace penstock::milp {

/// Names a column or a row within its block. Numbers count from 0; -1 leaves one out.
struct Label {
  std::string_view quantity;  ///< a string literal
  int hour = -1;
  int part = -1;
  bool is_water = false;  ///< a column that moves or holds water, and no power
};

/// The columns and rows of one resource.
struct Block {
  std::string id;     ///< letters and digits, such as "thermal3"
  std::string title;  ///< any text
};

/// What sets the blocks of one scenario apart from those of the others.
struct Scope {
  std::string id_prefix;
  std::string title_prefix;
  double cost_weight = 1;
};

struct Column {
  int block = 0;
  Label label;
  double lower = 0;
  double upper = 0;
  double cost = 0;
  bool integer = false;
  double start = 0;  ///< its value in the starting solution
};

enum class Sense { at_most, equal, at_least };

struct Row {
  int block = 0;
  Label label;
  std::vector<Term> terms;  ///< never empty; in column order, each column once
  Sense sense = Sense::equal;
  double limit = 0;
};

/// Minimises cost. It simplifies as it is built: a variable with one possible value becomes a
/// constant, and a row that bounds can stand for, or that they imply, is left out.
class Model {
 public:
  /// Columns and rows added from now on belong to this block.
  void begin_block(const Block& block);
  /// The block with an id such as "thermal3".
  void begin_block(std::string_view kind, std::size_t index, const std::string& title);
  /// Holds for the blocks and costs added from now on.
  void set_scope(Scope scope) { scope_ = std::move(scope); }

  /// `lower` must not be above `upper`.
  Expression continuous(Label label, double lower, double upper, double start);
  Expression binary(Label label, bool start);
  /// A column without bounds that equals `value`.
  Expression define(Label label, const Expression& value);
  void at_most(Label label, const Expression& left, const Expression& right);
  void equal(Label label, const Expression& left, const Expression& right);
  void at_least(Label label, const Expression& left, const Expression& right);
  void raise_start(int column, double least);
  /// Forgets all costs so far.
  void clear_costs();
  void add_cost(double price, const Expression& quantity);

  const std::vector<Block>& blocks() const { return blocks_; }
  const std::vector<Column>& columns() const { return columns_; }
  const std::vector<Row>& rows() const { return rows_; }
  double constant_cost() const { return constant_cost_; }

  /// Such as "thermal3_on_12", with numbers counted from 1.
  std::string name(int block, const Label& label) const;
  std::vector<double> start() const;
  double start_of(const Expression& expression) const;
  double cost(std::span<const double> values) const;
  /// The most by which `values` break a bound, a row or integrality.
  double violation(std::span<const double> values) const;

 private:
  Expression add_column(Column column);
  void add_row(Label label, Expression difference, Sense sense);
  bool implied_by_bounds(const Row& row) const;
  bool absorb_into_bounds(const Row& row);

  Scope scope_;
  std::vector<Block> blocks_;
  std::vector<Column> columns_;
  std::vector<Row> rows_;
  double constant_cost_ = 0;
};

}  // namespace penstock::milp
