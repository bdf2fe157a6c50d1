#pragma once

// A list of parts of a case as arrays, one for each field that their schema declares.

#include <algorithm>
#include <string>
#include <vector>

#include "io/hdf5/columns.hpp"
#include "model/fields.hpp"

namespace penstock::io::hdf5 {

template <class Value>
inline constexpr bool is_list_of_records = false;
template <class Entry>
inline constexpr bool is_list_of_records<std::vector<Entry>> = std::is_class_v<Entry>;

template <class Record>
std::vector<const Record*> addresses_of(const std::vector<Record>& records) {
  std::vector<const Record*> all;
  all.reserve(records.size());
  for (const Record& record : records) {
    all.push_back(&record);
  }
  return all;
}

/// The arrays lie along `axis`, and their names begin with `prefix`. A field that version 1 does
/// not know is left out where every record has its default.
template <class Record>
void write_records(const Group& group, const std::vector<const Record*>& records,
                   const std::string& axis, const std::string& prefix = {}) {
  model::Schema<Record>::fields([&]<class Member>(const model::Field& field, Member member) {
    using Value = model::ValueOf<Member>;
    static const Record defaults{};
    const auto is_default = [&](const Record* record) {
      return model::get(*record, member) == model::get(defaults, member);
    };
    if (field.first_version > 1 && std::ranges::all_of(records, is_default)) {
      return;
    }
    const Column column = Column::of(group, prefix, axis, field);
    if constexpr (is_list_of_records<Value>) {
      std::vector<const typename Value::value_type*> entries;
      std::vector<int> lengths;
      for (const Record* record : records) {
        const auto own = addresses_of(record->*member);
        entries.insert(entries.end(), own.begin(), own.end());
        lengths.push_back(static_cast<int>(own.size()));
      }
      if (column.write_lengths(lengths)) {
        write_records(group, entries, column.entry_axis(), column.name + "_");
      }
    } else {
      std::vector<Value> values;
      for (const Record* record : records) {
        values.push_back(model::get(*record, member));
      }
      if constexpr (std::is_same_v<Member, model::Duration<Record>>) {
        column.write_whole_if_possible(values);
      } else {
        column.write(values);
      }
    }
  });
}

/// `records` must be as long as the axis.
template <class Record>
void read_records(const Group& group, std::vector<Record>& records, const std::string& axis,
                  const std::string& prefix = {}) {
  model::Schema<Record>::fields([&]<class Member>(const model::Field& field, Member member) {
    using Value = model::ValueOf<Member>;
    const Column column = Column::of(group, prefix, axis, field);
    if (field.first_version > 1 && !column.exists()) {
      return;
    }
    if constexpr (is_list_of_records<Value>) {
      const std::vector<int> lengths = column.read_lengths();
      Value entries(column.entry_count());
      if (!entries.empty()) {
        read_records(group, entries, column.entry_axis(), column.name + "_");
      }
      auto next = std::make_move_iterator(entries.begin());
      for (std::size_t index = 0; index < records.size(); next += lengths[index++]) {
        (records[index].*member).assign(next, next + lengths.at(index));
      }
    } else {
      std::vector<Value> values;
      column.read(values);
      for (std::size_t index = 0; index < records.size(); ++index) {
        model::set(records[index], member, std::move(values.at(index)));
      }
    }
  });
}

}  // namespace penstock::io::hdf5
