#pragma once

#include <ClpSimplex.hpp>
#include <vector>

#include "primal/dispatch/operating_range.hpp"

namespace penstock::micro {

/// The LP of primal::Dispatch in the form that a general solver needs: a column for each segment of
/// each curve. A change of commitment changes only bounds, so Clp keeps its basis and its factors.
/// Storage and rivers are not covered.
class ClpDispatch {
 public:
  /// Only the hours in `ever_on` get columns. Begins with every unit off.
  ClpDispatch(const primal::System& system, const primal::Commitment& ever_on);

  void commit(int unit, primal::OnOff on);
  /// By the dual simplex method, from the last basis. Returns the cost, start-ups included.
  double solve();

 private:
  using Terms = std::vector<std::pair<int, double>>;
  struct Slot {
    int on = -1;       ///< a fixed column: 1 gives the curve's first point; the segments follow it
    int reserve = -1;  ///< -1 where reserve is always the reach less the output
    int reach = -1;    ///< a row if there is a reserve column, else a fixed column
    int ramp_row = -1;
    int rise_row = -1;  ///< of output plus reserve
  };

  int add_row(double lower, double upper);
  int add_column(double lower, double upper, double cost, const Terms& rows);
  void add_unit(int unit, primal::OnOff ever_on);
  void add_other_resources();
  void set_hour(int unit, primal::OnOff on, int hour);

  const primal::System& system_;
  primal::Commitment commitment_;
  std::vector<std::vector<Slot>> slots_;
  double startup_costs_ = 0;
  std::vector<double> lower_, upper_, cost_, row_lower_, row_upper_, values_;
  std::vector<CoinBigIndex> starts_ = {0};
  std::vector<int> rows_;
  ClpSimplex clp_;
  bool warm_ = false;
};

}  // namespace penstock::micro
