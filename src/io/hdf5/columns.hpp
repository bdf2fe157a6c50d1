#pragma once

// Axes, and one field of a list of records as an array.

#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "io/hdf5/group.hpp"
#include "model/fields.hpp"
#include "penstock/case.hpp"
#include "penstock/error.hpp"

namespace penstock::io::hdf5 {

/// The axis `hour`, which counts steps, and beside it the coordinate `time` if the case has a
/// start.
void write_hour_axis(const Group& group, const Case& problem);

/// Refuses a group whose axis `hour` is not as long as the case.
void require_hours(const Group& group, const Case& problem);

/// Reads an attribute that holds the name of an enumerator.
template <class Parse>
auto parse_attribute(const Group& group, const std::string& attribute, Parse parse) {
  const std::string word = group.text(attribute);
  try {
    return parse(word);
  } catch (const InputError& error) {
    group.refuse(attribute, error.what());
  }
}

template <class Unit>
std::vector<std::string> unit_names(const std::vector<Unit>& units) {
  std::vector<std::string> names;
  for (const Unit& unit : units) {
    names.push_back(unit.name);
  }
  return names;
}

/// The axis along which the parts of one kind lie.
template <class Part>
std::string axis_of() {
  if constexpr (requires { model::Schema<Part>::kind; }) {
    return "unit";
  } else {
    return std::string(model::Schema<Part>::short_group);
  }
}

std::size_t axis_length(const Group& group, const std::string& axis, std::size_t limit);

template <class Part>
void require_names(const Group& group, const std::string& axis, const std::vector<Part>& parts) {
  if (group.shape(axis) != Shape{parts.size()} || group.read_texts(axis) != unit_names(parts)) {
    group.refuse(axis, fmt::format("must name the case's {}, in their order",
                                   axis == "unit" ? "units" : model::Schema<Part>::group));
  }
}

/// A row without the NaN that fill it up to the width of its table.
std::vector<double> without_padding(std::vector<double> row);

/// One number if the row was written from one. A row that was edited since counts as it stands.
Series series_of(std::vector<double> row, bool was_constant);

/// Where one field of every record is kept.
struct Column {
  const Group& group;
  std::string name;
  std::string axis;
  std::string units;
  bool has_own_length = false;  ///< of a series: it is kept as a list

  static Column of(const Group& group, const std::string& prefix, const std::string& axis,
                   const model::Field& field);
  bool exists() const { return group.has(name) || group.has(name + "_count"); }

  // Lists lie end to end along the axis `<name>_entry`, with `<name>_count` for each record.
  std::string entry_axis() const { return name + "_entry"; }
  /// False if all lists are empty, so that there is no axis.
  bool write_lengths(const std::vector<int>& lengths) const;
  /// They are checked to fill the axis.
  std::vector<int> read_lengths() const;
  std::size_t entry_count() const;

  /// Durations are integers in version 1.
  void write_whole_if_possible(const std::vector<double>& values) const;
  void write(const std::vector<double>& values) const;
  void write(const std::vector<int>& values) const;
  void write(const std::vector<bool>& values) const;
  void write(const std::vector<std::string>& values) const;
  void write(const std::vector<std::optional<double>>& values) const;
  void write(const std::vector<Series>& values) const;
  void write(const std::vector<std::optional<Series>>& values) const;
  void write(const HourlyTable& lists) const;
  void write(const std::vector<Direction>& values) const;
  void write(const std::vector<ResourceKind>& values) const;

  void read(std::vector<double>& values) const;
  void read(std::vector<int>& values) const;
  void read(std::vector<bool>& values) const;
  void read(std::vector<std::string>& values) const;
  void read(std::vector<std::optional<double>>& values) const;
  void read(std::vector<Series>& values) const;
  void read(std::vector<std::optional<Series>>& values) const;
  void read(HourlyTable& lists) const;
  void read(std::vector<Direction>& values) const;
  void read(std::vector<ResourceKind>& values) const;
};

// For records without a schema. The two have the same calls, so that one function can describe a
// record to both.

template <class Unit>
class ColumnWriter {
 public:
  ColumnWriter(const Group& group, const std::vector<Unit>& units, std::string axis = "unit")
      : group_(group), units_(units), axis_(std::move(axis)) {}

  template <class Value>
  void field(const std::string& name, Value Unit::*member, const char* units = "") const {
    std::vector<Value> values;
    for (const Unit& unit : units_) {
      values.push_back(unit.*member);
    }
    Column{group_, name, axis_, units}.write(values);
  }

 private:
  const Group& group_;
  const std::vector<Unit>& units_;
  std::string axis_;
};

template <class Unit>
class ColumnReader {
 public:
  /// `units` must be as long as the axis.
  ColumnReader(const Group& group, std::vector<Unit>& units, std::string axis = "unit")
      : group_(group), units_(units), axis_(std::move(axis)) {}

  template <class Value>
  void field(const std::string& name, Value Unit::*member, const char* units = "") const {
    std::vector<Value> values;
    Column{group_, name, axis_, units}.read(values);
    for (std::size_t index = 0; index < units_.size(); ++index) {
      units_[index].*member = std::move(values.at(index));
    }
  }

 private:
  const Group& group_;
  std::vector<Unit>& units_;
  std::string axis_;
};

}  // namespace penstock::io::hdf5
