#include "io/hdf5/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/names.hpp"

namespace penstock::io::hdf5 {

namespace {

template <class Enum>
void write_words(const Column& column, const std::vector<Enum>& values) {
  std::vector<std::string> words;
  for (const Enum value : values) {
    words.emplace_back(model::name_of(value));
  }
  column.write(words);
}

template <class Enum>
void read_words(const Column& column, Enum (*parse)(std::string_view), std::vector<Enum>& values) {
  for (const std::string& word : column.group.read_texts(column.name, {column.axis})) {
    try {
      values.push_back(parse(word));
    } catch (const InputError& error) {
      column.group.refuse(column.name, error.what());
    }
  }
}

Column constant_flags(const Column& column) {
  return {column.group, column.name + "_is_constant", column.axis, ""};
}

}  // namespace

void write_hour_axis(const Group& group, const Case& problem) {
  group.write_axis("hour", problem.hours);
  if (problem.start.empty()) {
    return;
  }
  const bool hourly = problem.step_minutes == 60;
  std::vector<double> elapsed(problem.hours);
  for (int t = 0; t < problem.hours; ++t) {
    elapsed[t] = hourly ? t : t * problem.step_minutes;
  }
  Column{group, "time", "hour", (hourly ? "hours since " : "minutes since ") + problem.start}
      .write_whole_if_possible(elapsed);
  group.set_text("coordinates", "time");
}

void require_hours(const Group& group, const Case& problem) {
  if (group.shape("hour") != Shape{static_cast<std::size_t>(problem.hours)}) {
    group.refuse("hour", "must be as long as the case");
  }
}

std::size_t axis_length(const Group& group, const std::string& axis, std::size_t limit) {
  const Shape shape = group.shape(axis);
  if (shape.size() != 1 || shape[0] > limit) {
    group.refuse(axis, fmt::format("must be a list of at most {} entries", limit));
  }
  return shape[0];
}

std::vector<double> without_padding(std::vector<double> row) {
  while (!row.empty() && std::isnan(row.back())) {
    row.pop_back();
  }
  return row;
}

Series series_of(std::vector<double> row, bool was_constant) {
  const bool one_number =
      was_constant && !row.empty() && std::ranges::count(row, row[0]) == std::ssize(row);
  return one_number ? Series(row[0]) : Series(std::move(row));
}

Column Column::of(const Group& group, const std::string& prefix, const std::string& axis,
                  const model::Field& field) {
  return {group, prefix + std::string(field.key), axis, std::string(field.units),
          field.has_own_length};
}

bool Column::write_lengths(const std::vector<int>& lengths) const {
  group.write(name + "_count", lengths, {axis});
  const auto total = std::accumulate(lengths.begin(), lengths.end(), std::size_t{0});
  if (total > 0) {
    group.write_axis(entry_axis(), total);
  }
  return total > 0;
}

std::vector<int> Column::read_lengths() const {
  const std::string counts = name + "_count";
  const Shape entries = group.has(entry_axis()) ? group.shape(entry_axis()) : Shape{0};
  std::vector<int> lengths = group.read_integers(counts, {axis});
  if (std::ranges::any_of(lengths, [](int length) { return length < 0; }) ||
      entries != Shape{std::accumulate(lengths.begin(), lengths.end(), std::size_t{0})}) {
    group.refuse(counts,
                 fmt::format("must be counts that add up to the length of {}", entry_axis()));
  }
  return lengths;
}

std::size_t Column::entry_count() const {
  // Reading the axis, not its shape, proves that the file holds so many.
  return group.has(entry_axis()) ? group.read_integers(entry_axis()).size() : 0;
}

void Column::write_whole_if_possible(const std::vector<double>& values) const {
  const auto is_whole = [](double value) {
    return value == std::trunc(value) && std::abs(value) <= std::numeric_limits<int>::max();
  };
  if (std::ranges::all_of(values, is_whole)) {
    write(std::vector<int>(values.begin(), values.end()));
  } else {
    write(values);
  }
}

void Column::write(const std::vector<double>& values) const {
  group.write(name, values, {axis}, units);
}

void Column::read(std::vector<double>& values) const { values = group.read_numbers(name, {axis}); }

void Column::write(const std::vector<int>& values) const {
  group.write(name, values, {axis}, units);
}

void Column::read(std::vector<int>& values) const { values = group.read_integers(name, {axis}); }

void Column::write(const std::vector<std::string>& values) const {
  group.write(name, values, {axis});
}

void Column::read(std::vector<std::string>& values) const {
  values = group.read_texts(name, {axis});
}

void Column::write(const std::vector<bool>& values) const {
  group.write(name, std::vector<std::uint8_t>(values.begin(), values.end()), {axis});
}

void Column::read(std::vector<bool>& values) const {
  for (const int flag : group.read_integers(name, {axis})) {
    if (flag != 0 && flag != 1) {
      group.refuse(name, fmt::format("must hold 0 or 1, not {}", flag));
    }
    values.push_back(flag == 1);
  }
}

void Column::write(const std::vector<std::optional<double>>& values) const {
  std::vector<double> numbers;
  for (const auto& value : values) {
    numbers.push_back(value.value_or(std::nan("")));
  }
  write(numbers);
}

void Column::read(std::vector<std::optional<double>>& values) const {
  for (const double number : group.read_numbers(name, {axis})) {
    values.push_back(std::isnan(number) ? std::nullopt : std::optional(number));
  }
}

void Column::write(const std::vector<Series>& values) const {
  std::vector<bool> constant;
  for (const Series& series : values) {
    constant.push_back(series.is_constant());
  }
  if (has_own_length) {
    HourlyTable lists;
    for (const Series& series : values) {
      lists.push_back(series.values());
    }
    write(lists);
    constant_flags(*this).write(constant);
    return;
  }
  const bool by_hour = std::ranges::count(constant, false) > 0;
  const int hours = by_hour ? static_cast<int>(group.shape("hour")[0]) : 1;
  std::vector<double> flat;
  flat.reserve(values.size() * hours);
  for (const Series& series : values) {
    for (int hour = 0; hour < hours; ++hour) {
      flat.push_back(series[hour]);
    }
  }
  group.write(name, flat, by_hour ? Axes{axis, "hour"} : Axes{axis}, units);
  if (by_hour && std::ranges::count(constant, true) > 0) {
    constant_flags(*this).write(constant);
  }
}

void Column::read(std::vector<Series>& values) const {
  if (!has_own_length && group.shape(name).size() < 2) {
    const std::vector<double> numbers = group.read_numbers(name, {axis});
    values.assign(numbers.begin(), numbers.end());
    return;
  }
  std::vector<bool> constant;
  if (constant_flags(*this).exists()) {
    constant_flags(*this).read(constant);
  }
  HourlyTable rows;
  if (has_own_length) {
    read(rows);
  } else {
    rows = group.read_table(name, {axis, "hour"});
  }
  for (std::vector<double>& row : rows) {
    values.push_back(series_of(std::move(row), !constant.empty() && constant[values.size()]));
  }
}

void Column::write(const std::vector<std::optional<Series>>& values) const {
  std::vector<Series> all;
  for (const auto& series : values) {
    all.push_back(series.value_or(std::nan("")));
  }
  write(all);
}

void Column::read(std::vector<std::optional<Series>>& values) const {
  std::vector<Series> all;
  read(all);
  for (Series& series : all) {
    const bool absent = without_padding(series.values()).empty();
    values.push_back(absent ? std::nullopt : std::optional(std::move(series)));
  }
}

void Column::write(const HourlyTable& lists) const {
  std::vector<int> lengths;
  for (const auto& list : lists) {
    lengths.push_back(static_cast<int>(list.size()));
  }
  if (write_lengths(lengths)) {
    group.write(name, lists, {entry_axis()}, units);
  }
}

void Column::read(HourlyTable& lists) const {
  const std::vector<int> lengths = read_lengths();
  const auto entries =
      entry_count() > 0 ? group.read_numbers(name, {entry_axis()}) : std::vector<double>();
  auto next = entries.begin();
  for (const int length : lengths) {
    lists.emplace_back(next, next + length);
    next += length;
  }
}

void Column::write(const std::vector<Direction>& values) const { write_words(*this, values); }

void Column::read(std::vector<Direction>& values) const {
  read_words(*this, model::parse_direction, values);
}

void Column::write(const std::vector<ResourceKind>& values) const { write_words(*this, values); }

void Column::read(std::vector<ResourceKind>& values) const {
  read_words(*this, model::parse_resource_kind, values);
}

}  // namespace penstock::io::hdf5
