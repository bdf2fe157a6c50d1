#pragma once

namespace penstock::model::flows {

/// A line's largest excess over a limit in one step, over all states of the grid.
struct Overload {
  int line = 0;
  int step = 0;
  int outage = -1;     ///< the line that is lost; -1 for the intact grid
  double flow_mw = 0;  ///< in that state
  double excess_mw = 0;
};

}  // namespace penstock::model::flows
