#pragma once

// The balance of each island, and the limits of lines, in one scenario.

#include <map>
#include <set>
#include <tuple>

#include "milp/site.hpp"
#include "network/screen.hpp"

namespace penstock::milp {

class Lines {
 public:
  /// Adds the balances, and no limit yet.
  Lines(Site site, const network::Grid& grid, std::vector<Hourly> injection_mw);

  /// Adds every limit, over the angles of the buses, which keeps the rows short. Throws InputError
  /// if there are too many.
  void add_all_limits();
  /// Adds limits that `values` break without paying for it, over shift factors. With
  /// `in_all_hours`, such a limit is added for the other hours too. False if there is none.
  bool add_broken_limits(const network::Screen& screen, std::span<const double> values,
                         bool in_all_hours);
  /// Gives the columns of added limits the values that follow from the others.
  void derive(std::span<double> values) const;
  /// Indexed [bus * hours + hour].
  std::vector<double> injections(std::span<const double> values) const;

 private:
  /// A column that equals the expression, or that is at least it.
  struct Derived {
    int column = 0;
    Expression value;
    bool is_floor = false;
  };

  void add_flows_by_angles(int hour, std::vector<Hourly>& flow_mw,
                           std::span<const double> start_mw);
  Expression define(Label label, const Expression& value);
  const Expression& flow_by_shift_factors(int line, int hour);
  /// `direction` is 1 from the line's `from` to its `to`, and -1 the other way.
  void add_limit(Place place, int direction, const Expression& flow_mw);
  void watch(Place place, int direction);

  Site site_;
  const network::Grid& grid_;
  std::vector<Hourly> injection_mw_;
  std::map<int, std::vector<double>> shift_factors_;
  std::map<std::pair<int, int>, Expression> flow_mw_;  ///< these two by line and hour
  std::map<std::pair<int, int>, Expression> overload_mw_;
  std::set<std::tuple<int, int, int, int>> watched_;  ///< line, outage, hour and direction
  std::vector<Derived> derived_;
};

}  // namespace penstock::milp
