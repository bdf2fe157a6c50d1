#pragma once

// Arrays of a result that have one layer for each scenario, given or taken a layer at a time.
// Without scenarios there is one layer, and no axis for it.

#include <map>
#include <string>
#include <vector>

#include "io/hdf5/group.hpp"

namespace penstock::io::hdf5 {

/// By name; the root's is empty. Each has its axes, and `scenario` if there are scenarios.
using Groups = std::map<std::string, const Group*, std::less<>>;

struct ArrayPlace {
  std::string group;
  std::string name;
  Axes axes;  ///< of one layer: one or two
  std::string units{};
};

class StackWriter {
 public:
  /// `scenarios` is 0 for arrays without that axis.
  StackWriter(const Groups& groups, std::size_t scenarios)
      : groups_(groups), scenarios_(scenarios) {}

  void begin_layer(std::size_t scenario) { layer_ = scenario; }

  // An array of which every layer is empty is not written. What is not given is NaN.
  void put(const ArrayPlace& place, const HourlyTable& rows);
  void put(const ArrayPlace& place, const std::vector<double>& values);
  void put_counts(const ArrayPlace& place, const std::vector<double>& counts);
  void put_flags(const ArrayPlace& place, const std::vector<std::vector<std::uint8_t>>& rows);

  void write();

 private:
  enum class Type { number, count, flag };
  struct Stack {
    ArrayPlace place;
    Type type = Type::number;
    std::size_t rows = 1;
    std::size_t width = 0;
    std::vector<double> values{};
  };

  Stack& stack_at(const ArrayPlace& place, Type type);
  template <class Row>
  void put_row(Stack& stack, std::size_t row, const Row& values) const;

  const Groups& groups_;
  std::size_t scenarios_;
  std::size_t layer_ = 0;
  std::map<std::pair<std::string, std::string>, Stack> stacks_;
};

class StackReader {
 public:
  StackReader(const Groups& groups, std::size_t scenarios)
      : groups_(groups), scenarios_(scenarios) {}

  void begin_layer(std::size_t scenario) { layer_ = scenario; }

  /// Refuses a file that has the group, but not the array.
  HourlyTable require(const ArrayPlace& place);
  /// Each gives nothing where the writer was given nothing.
  void take(const ArrayPlace& place, HourlyTable& rows);
  void take(const ArrayPlace& place, std::vector<double>& values);

 private:
  struct Stack {
    std::vector<double> values;
    std::size_t width = 0;
  };

  const Groups& groups_;
  std::size_t scenarios_;
  std::size_t layer_ = 0;
  std::map<std::pair<std::string, std::string>, Stack> stacks_;
};

}  // namespace penstock::io::hdf5
