#include "io/hdf5/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace penstock::io::hdf5 {

void write_hour_axis(const Group& group, const Case& problem) {
  std::vector<int> elapsed(problem.hours);
  group.write_axis("hour", elapsed.size());
  if (!problem.start.empty()) {
    std::iota(elapsed.begin(), elapsed.end(), 0);
    group.write("time", elapsed, {"hour"}, "hours since " + problem.start);
    group.set_text("coordinates", "time");
  }
}

void require_hours(const Group& group, const Case& problem) {
  if (group.shape("hour") != Shape{static_cast<std::size_t>(problem.hours)}) {
    group.refuse("hour", "must be as long as the case");
  }
}

std::vector<int> read_list_lengths(const Group& group, const std::string& name) {
  const std::string counts = name + "_count";
  const std::string axis = name + "_entry";
  const Shape entries = group.has(axis) ? group.shape(axis) : Shape{0};
  std::vector<int> lengths = group.read_integers(counts, {"unit"});
  if (std::ranges::any_of(lengths, [](int length) { return length < 0; }) ||
      entries != Shape{std::accumulate(lengths.begin(), lengths.end(), std::size_t{0})}) {
    group.refuse(counts, fmt::format("must be counts that add up to the length of {}", axis));
  }
  return lengths;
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
    Column{group, name + "_is_constant", axis, ""}.write(constant);
  }
}

void Column::read(std::vector<Series>& values) const {
  if (group.shape(name).size() < 2) {
    const std::vector<double> numbers = group.read_numbers(name, {axis});
    values.assign(numbers.begin(), numbers.end());
    return;
  }
  std::vector<bool> constant;
  if (group.has(name + "_is_constant")) {
    Column{group, name + "_is_constant", axis, ""}.read(constant);
  }
  for (std::vector<double>& row : group.read_table(name, {axis, "hour"})) {
    // A row that someone has edited since counts as it stands.
    const bool one_number = !constant.empty() && constant[values.size()] && !row.empty() &&
                            std::ranges::count(row, row[0]) == std::ssize(row);
    values.push_back(one_number ? Series(row[0]) : Series(std::move(row)));
  }
}

}  // namespace penstock::io::hdf5
