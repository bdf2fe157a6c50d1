#pragma once

// The groups of a result and their axes, which follow from its case.

#include <deque>
#include <vector>

#include "io/hdf5/result/stacked_arrays.hpp"
#include "penstock/result.hpp"

namespace penstock::io::hdf5 {

/// One resource's part in one reserve product.
struct Holding {
  ResourceKind kind = ResourceKind::thermal;
  int resource = 0;
  int product = 0;
  auto operator<=>(const Holding&) const = default;
};

class ResultLayout {
 public:
  /// The root has its axis `hour`, and must outlive the layout. A result without a schedule has
  /// no other group.
  static ResultLayout create(const Group& root, const Case& problem, const Result& result);
  /// Refuses axes that are not those of the case.
  static ResultLayout open(const Group& root, const Case& problem, bool has_schedule);

  const Groups& groups() const { return groups_; }
  /// The rows of the group `holding`, in order: whatever any scenario lists.
  const std::vector<Holding>& holdings() const { return holdings_; }
  /// By bus, from 0, in the order of the islands' first buses.
  const std::vector<int>& island_of_bus() const { return island_of_bus_; }

 private:
  ResultLayout(const Group& root, const Case& problem);
  const Group& create_group(const Case& problem, const std::string& name);
  const Group& open_group(const Case& problem, const std::string& name);
  void create_holdings(const Case& problem, const Schedule& schedule);
  void open_holdings(const Case& problem);

  std::deque<Group> owned_;
  Groups groups_;
  std::vector<Holding> holdings_;
  std::vector<int> island_of_bus_;
};

/// The group `limit`: a row for each priced limit of a line, in any scenario.
void write_binding_limits(const Group& root, const Case& problem, const Result& result);
void read_binding_limits(const Group& root, const Case& problem, Result& result);

}  // namespace penstock::io::hdf5
