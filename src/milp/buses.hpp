#pragma once

// What enters and leaves each bus. A case without buses has one.

#include <string>
#include <unordered_map>

#include "milp/site.hpp"

namespace penstock::milp {

class Buses {
 public:
  explicit Buses(Site site);

  void inject(const std::string& bus, const Hourly& mw);
  void add_links(const Schedule& start);
  /// Unserved energy and surplus, within the block of the system.
  void add_shortfalls(const Schedule& start);

  /// Supply less demand, by bus.
  const std::vector<Hourly>& injection_mw() const { return injection_mw_; }
  void read(std::span<const double> values, Schedule& schedule) const;

 private:
  double demand_mw(int bus, int hour) const;
  Hourly& injection_at(const std::string& bus);

  Site site_;
  std::unordered_map<std::string_view, int> index_of_;
  std::vector<Hourly> injection_mw_;
  std::vector<Hourly> link_mw_;
  std::vector<Hourly> unserved_mw_;
  std::vector<Hourly> surplus_mw_;
};

}  // namespace penstock::milp
