#pragma once

// A list of units as a group of arrays, one for each field. ColumnWriter and ColumnReader have
// the same calls, so that one function can describe a kind of unit to both.

#include <cstdint>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "io/hdf5/group.hpp"
#include "penstock/case.hpp"
#include "penstock/error.hpp"

namespace penstock::io::hdf5 {

/// The axis `hour`, and beside it the coordinate `time` if the case has a start.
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

/// Where one field of every record is kept.
struct Column {
  const Group& group;
  std::string name;
  std::string axis;
  std::string units;

  void write(const std::vector<double>& values) const;
  void write(const std::vector<int>& values) const;
  void write(const std::vector<bool>& values) const;
  void write(const std::vector<std::string>& values) const;
  void write(const std::vector<std::optional<double>>& values) const;
  void write(const std::vector<Series>& values) const;

  void read(std::vector<double>& values) const;
  void read(std::vector<int>& values) const;
  void read(std::vector<bool>& values) const;
  void read(std::vector<std::string>& values) const;
  void read(std::vector<std::optional<double>>& values) const;
  void read(std::vector<Series>& values) const;
};

/// The lengths of the units' lists, which are checked to fill the axis `<name>_entry`.
std::vector<int> read_list_lengths(const Group& group, const std::string& name);

/// One member of the entries of a list.
template <class Entry, class Value>
struct Part {
  const char* name;
  Value Entry::*member;
  const char* units;
};
template <class Entry, class Value>
Part(const char*, Value Entry::*, const char*) -> Part<Entry, Value>;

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

  /// All units' lists end to end, with `<name>_count` entries for each unit.
  template <class Entry, class... Parts>
  void list(const std::string& name, std::vector<Entry> Unit::*member, Parts... parts) const {
    const std::vector<Entry> entries = begin_list<Entry>(name, [&](auto& u) { return u.*member; });
    if (!entries.empty()) {
      const ColumnWriter<Entry> columns(group_, entries, name + "_entry");
      (columns.field(name + "_" + parts.name, parts.member, parts.units), ...);
    }
  }

  void numbers(const std::string& name, std::vector<double> Unit::*member,
               const char* units) const {
    write_numbers(
        name, [&](const Unit& unit) { return unit.*member; }, units);
  }

  /// For a series whose length is its own, not the horizon's.
  void numbers(const std::string& name, Series Unit::*member, const char* units) const {
    write_numbers(
        name, [&](const Unit& unit) { return (unit.*member).values(); }, units);
    std::vector<bool> constant;
    for (const Unit& unit : units_) {
      constant.push_back((unit.*member).is_constant());
    }
    Column{group_, name + "_is_constant", axis_, ""}.write(constant);
  }

 private:
  template <class Entry, class ListOf>
  std::vector<Entry> begin_list(const std::string& name, ListOf list_of) const {
    std::vector<Entry> entries;
    std::vector<int> lengths;
    for (const Unit& unit : units_) {
      const std::vector<Entry> own = list_of(unit);
      entries.insert(entries.end(), own.begin(), own.end());
      lengths.push_back(static_cast<int>(own.size()));
    }
    Column{group_, name + "_count", axis_, ""}.write(lengths);
    if (!entries.empty()) {
      group_.write_axis(name + "_entry", entries.size());
    }
    return entries;
  }

  template <class ListOf>
  void write_numbers(const std::string& name, ListOf list_of, const char* units) const {
    if (const auto entries = begin_list<double>(name, list_of); !entries.empty()) {
      Column{group_, name, name + "_entry", units}.write(entries);
    }
  }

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

  template <class Entry, class... Parts>
  void list(const std::string& name, std::vector<Entry> Unit::*member, Parts... parts) const {
    const auto lists = read_lists<Entry>(name, [&](std::vector<Entry>& entries) {
      const ColumnReader<Entry> columns(group_, entries, name + "_entry");
      (columns.field(name + "_" + parts.name, parts.member, parts.units), ...);
    });
    for (std::size_t index = 0; index < units_.size(); ++index) {
      units_[index].*member = lists[index];
    }
  }

  template <class List>
  void numbers(const std::string& name, List Unit::*member, const char* units) const {
    const auto lists = read_lists<double>(name, [&](std::vector<double>& entries) {
      Column{group_, name, name + "_entry", units}.read(entries);
    });
    for (std::size_t index = 0; index < units_.size(); ++index) {
      units_[index].*member = lists[index];
    }
    if constexpr (std::is_same_v<List, Series>) {
      std::vector<bool> constant;
      Column{group_, name + "_is_constant", axis_, ""}.read(constant);
      for (std::size_t index = 0; index < units_.size(); ++index) {
        if (constant[index] && lists[index].size() == 1) {
          units_[index].*member = lists[index][0];
        }
      }
    }
  }

 private:
  template <class Entry, class Fill>
  std::vector<std::vector<Entry>> read_lists(const std::string& name, Fill fill) const {
    const std::vector<int> lengths = read_list_lengths(group_, name);
    std::vector<Entry> entries;
    if (group_.has(name + "_entry")) {
      entries.resize(group_.read_integers(name + "_entry").size());
      fill(entries);
    }
    std::vector<std::vector<Entry>> lists;
    auto next = entries.begin();
    for (const int length : lengths) {
      lists.emplace_back(next, next + length);
      next += length;
    }
    return lists;
  }

  const Group& group_;
  std::vector<Unit>& units_;
  std::string axis_;
};

}  // namespace penstock::io::hdf5
