#include "milp/plunge.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lp/simplex.hpp"

namespace penstock::milp {
namespace {

constexpr double whole_tolerance = 1e-6;
constexpr double rounding_slack = 1e-6;
/// Stands in for a missing bound, which the simplex method needs: beyond any MW.
constexpr double far_away = 1e6;
/// In dollars. Ties, as among the hours of a hydro budget, would let the simplex method stall. New
/// noise for each plunge also leads to other solutions of the same cost.
constexpr double cost_noise = 1e-5;
/// Relative: two solutions this near in cost are a tie.
constexpr double tie = 1e-6;
/// The mean of all columns counts as this many sightings of each.
constexpr double weight_of_prior = 0.3;
/// What an infeasible node is taken to cost more than its parent, relatively, while there is no
/// cutoff.
constexpr double rise_if_infeasible = 0.01;
constexpr double least_distance = 0.1;  // a shorter push says little about a whole one
/// After this many steps back, the search goes on from the most promising node of all.
constexpr int backtracks_before_jump = 5;

constexpr double work_of_simplex_step = 1.7;  // these LPs are denser than a dispatch
constexpr double work_of_loading_entry = 100;
constexpr double work_of_glance = 5;  // at one column or open node

bool is_fractional(double value) { return std::abs(value - std::round(value)) > whole_tolerance; }

}  // namespace

/// The LP's columns are numbered as the program's, since they come before its rows.
class Plunger::Tree {
 public:
  Tree(Plunger& plunger, const Restriction& part, const Values& start)
      : plunger_(plunger), part_(part), program_(part.program()), has_start_(!start.empty()) {
    lp_.reserve(program_.rows(), program_.columns());
    for (int column = 0; column < program_.columns(); ++column) {
      add_column(column, has_start_ ? start[column] : 0);
    }
    for (int row = 0; row < program_.rows(); ++row) {
      add_row(row);
    }
    cutoff_ = has_start_ ? cost_within_tie(start, 1) : unlimited;
  }

  Outcome search(double most_work, Meter& meter) {
    Outcome outcome;
    const lp::Outcome root = lp_.solve(cutoff_);
    count_work(meter);
    if (root != lp::Outcome::optimal) {
      outcome.finished = root != lp::Outcome::stalled;
      return outcome;
    }
    fix_by_reduced_costs();
    std::optional<int> node = 0;
    for (const double limit = meter.work + most_work;
         node && meter.work < limit && !meter.is_stopped(); count_work(meter)) {
      ++outcome.nodes;
      if (*node > 0 && !visit(*node)) {
        node = take_open_node();
      } else if (std::optional<Values> solution = rounded_solution()) {
        cutoff_ = std::min(lp_.objective(), cost_within_tie(*solution, -1));
        outcome.values = std::move(solution);
        node = has_start_ ? take_open_node() : std::nullopt;
      } else {
        const std::optional<int> column = choose_column();
        node = column ? branch(*column) : take_open_node();
      }
    }
    outcome.finished = !node && open_.empty();
    return outcome;
  }

 private:
  /// Its parent's fixings, and one more.
  struct Node {
    int parent = -1;
    int column = 0;
    bool up = false;
    double distance = 0;  ///< by which the fixing moves the column
    double bound = 0;     ///< its parent's objective
  };

  void add_column(int column, double typical) {
    const double reach = far_away + 10 * std::abs(typical);
    const double lower = program_.lower[column];
    const double upper = program_.upper[column];
    costs_.push_back(program_.costs[column] + cost_noise * (1 + plunger_.random_.uniform()));
    lp_.add_column({}, {std::isinf(lower) ? -reach : lower, std::isinf(upper) ? reach : upper},
                   costs_.back());
    if (program_.is_integer(column)) {
      integers_.push_back(column);
    }
  }

  void add_row(int row) {
    std::vector<lp::Entry> entries;
    double reach = 1;
    for (int entry = program_.row_begin[row]; entry < program_.row_begin[row + 1]; ++entry) {
      entries.push_back({program_.entry_column[entry], program_.entry_factor[entry]});
      const lp::Range range = lp_.range(entries.back().index);
      reach += std::abs(entries.back().value) * std::max(-range.lower, range.upper);
    }
    const double lower = program_.row_lower[row];
    const double upper = program_.row_upper[row];
    lp_.add_row(std::isinf(lower) ? std::min(upper, -reach) : lower,
                std::isinf(upper) ? std::max(lower, reach) : upper, entries);
  }

  void count_work(Meter& meter) {
    meter.work += work_of_simplex_step * static_cast<double>(lp_.work() - counted_work_) +
                  work_of_glance * static_cast<double>(integers_.size() + open_.size());
    counted_work_ = lp_.work();
  }

  /// The perturbed cost, moved to that side of all that tie with it.
  double cost_within_tie(const Values& values, double side) const {
    const double cost = std::inner_product(costs_.begin(), costs_.end(), values.begin(), 0.0);
    return cost + side * (tie * std::abs(cost) + cost_noise * program_.columns());
  }

  void fix_by_reduced_costs() {
    const double room = cutoff_ - lp_.objective();
    std::erase_if(integers_, [&](int column) {
      const double value = lp_.value(column);
      if (is_fractional(value) || std::abs(lp_.reduced_cost(column)) <= room) {
        return false;
      }
      lp_.set_range(column, {std::round(value), std::round(value)});
      return true;
    });
  }

  /// Moves the LP to that node's optimum, unless the node is infeasible or too dear.
  bool visit(int index) {
    lp_.begin_trial();
    std::vector<Node> fixings;
    // A node is numbered after its parent, so the two paths meet at their last common one.
    for (int from = solved_node_, to = index; from != to;) {
      if (from > to) {
        lp_.set_range(nodes_[from].column, {0, 1});
        from = nodes_[from].parent;
      } else {
        fixings.push_back(nodes_[to]);
        to = nodes_[to].parent;
      }
    }
    for (const Node& fixing : fixings) {
      const double whole = fixing.up ? 1 : 0;
      lp_.set_range(fixing.column, {whole, whole});
    }
    const bool is_solved = lp_.solve(cutoff_) == lp::Outcome::optimal;
    const Node& node = nodes_[index];
    const double rise = is_solved             ? lp_.objective() - node.bound
                        : cutoff_ < unlimited ? cutoff_ - node.bound
                                              : rise_if_infeasible * (1 + std::abs(node.bound));
    plunger_.learn(part_.whole_column(node.column), node.up,
                   std::max(0.0, rise) / std::max(node.distance, least_distance));
    if (is_solved) {
      lp_.keep_trial();
      solved_node_ = index;
    } else {
      lp_.undo_trial();
    }
    return is_solved;
  }

  double expected_rise(const Node& node) const {
    return node.distance * plunger_.expected_rate(part_.whole_column(node.column), node.up);
  }

  Node child(int column, bool up) const {
    const double value = lp_.value(column);
    return {solved_node_, column, up, up ? 1 - value : value, lp_.objective()};
  }

  /// The whole value that a mode can take without a change to anything else.
  std::optional<double> free_rounding(int column) const {
    for (const double whole : {1.0, 0.0}) {
      const auto keeps = [&](const lp::Entry& entry) {
        const double moved = lp_.activity(entry.index) + entry.value * (whole - lp_.value(column));
        return moved >= program_.row_lower[entry.index] - rounding_slack &&
               moved <= program_.row_upper[entry.index] + rounding_slack;
      };
      if (program_.kinds[column] == Kind::mode && std::ranges::all_of(lp_.entries(column), keeps)) {
        return whole;
      }
    }
    return std::nullopt;
  }

  /// The LP's values, if all that are fractional can be rounded freely.
  std::optional<Values> rounded_solution() const {
    const auto is_open = [&](int column) {
      return is_fractional(lp_.value(column)) && !free_rounding(column);
    };
    if (std::ranges::any_of(integers_, is_open)) {
      return std::nullopt;
    }
    Values values(program_.columns());
    for (int column = 0; column < program_.columns(); ++column) {
      const double value = lp_.value(column);
      values[column] = is_fractional(value) ? free_rounding(column).value_or(value) : value;
    }
    if (!program_.keeps_rows(values, 10 * rounding_slack)) {
      return std::nullopt;
    }
    return values;
  }

  /// The fractional column whose worse side is expected to cost the most, as that side is then
  /// soon pruned. Those that decide nothing come last.
  std::optional<int> choose_column() const {
    std::optional<int> chosen;
    double best_score = -1;
    for (const int column : integers_) {
      if (!is_fractional(lp_.value(column))) {
        continue;
      }
      const double score =
          program_.kinds[column] == Kind::switching || free_rounding(column)
              ? 0
              : std::max(expected_rise(child(column, false)), expected_rise(child(column, true)));
      if (score > best_score) {
        best_score = score;
        chosen = column;
      }
    }
    return chosen;
  }

  /// Returns the nearer child, and leaves the other open.
  int branch(int column) {
    const bool up = lp_.value(column) > 0.5;
    open_.push_back(static_cast<int>(nodes_.size()));
    nodes_.push_back(child(column, !up));
    nodes_.push_back(child(column, up));
    return open_.back() + 1;
  }

  std::optional<int> take_open_node() {
    std::erase_if(open_, [&](int node) { return nodes_[node].bound > cutoff_; });
    if (open_.empty()) {
      return std::nullopt;
    }
    auto next = open_.end() - 1;
    if (++backtracks_ % backtracks_before_jump == 0 && has_start_) {
      next = std::ranges::min_element(
          open_, {}, [&](int node) { return nodes_[node].bound + expected_rise(nodes_[node]); });
    }
    const int node = *next;
    open_.erase(next);
    return node;
  }

  Plunger& plunger_;
  const Restriction& part_;
  const Program& program_;
  bool has_start_;
  lp::Simplex lp_;
  Values costs_;               ///< perturbed
  std::vector<int> integers_;  ///< all binary
  double cutoff_ = unlimited;
  std::vector<Node> nodes_{1};
  std::vector<int> open_;
  int solved_node_ = 0;  ///< whose optimum the LP holds
  int backtracks_ = 0;
  std::int64_t counted_work_ = 0;
};

void Plunger::learn(int column, bool up, double rate) {
  for (PseudoCost* cost : {&pseudo_costs_[column][up ? 1 : 0], &of_all_}) {
    cost->sum += rate;
    cost->count += 1;
  }
}

double Plunger::expected_rate(int column, bool up) const {
  const PseudoCost& own = pseudo_costs_[column][up ? 1 : 0];
  const double usual = (of_all_.sum + 1) / (of_all_.count + 1);
  return (own.sum + weight_of_prior * usual) / (own.count + weight_of_prior);
}

Outcome Plunger::plunge(const Restriction& part, const Values& start, double most_work,
                        Meter& meter) {
  pseudo_costs_.resize(part.whole_columns());
  meter.work += work_of_loading_entry * static_cast<double>(part.program().entry_column.size());
  return Tree(*this, part, start).search(most_work, meter);
}

}  // namespace penstock::milp
