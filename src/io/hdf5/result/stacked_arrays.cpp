#include "io/hdf5/result/stacked_arrays.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace penstock::io::hdf5 {
namespace {

Axes stacked_axes(Axes axes, std::size_t scenarios) {
  if (scenarios > 0) {
    axes.insert(axes.begin(), "scenario");
  }
  return axes;
}

}  // namespace

StackWriter::Stack& StackWriter::stack_at(const ArrayPlace& place, Type type) {
  const auto [entry, is_new] = stacks_.try_emplace({place.group, place.name}, Stack{place, type});
  Stack& stack = entry->second;
  if (is_new) {
    const Group& group = *groups_.at(place.group);
    stack.rows = place.axes.size() > 1 ? group.shape(place.axes.front())[0] : 1;
    stack.width = group.shape(place.axes.back())[0];
    stack.values.assign(std::max<std::size_t>(1, scenarios_) * stack.rows * stack.width,
                        type == Type::number ? std::nan("") : 0);
  }
  return stack;
}

template <class Row>
void StackWriter::put_row(Stack& stack, std::size_t row, const Row& values) const {
  if (row >= stack.rows || values.size() > stack.width) {
    throw std::logic_error(stack.place.group + "/" + stack.place.name + " overflows its axes");
  }
  std::ranges::copy(values, &stack.values.at((layer_ * stack.rows + row) * stack.width));
}

void StackWriter::put(const ArrayPlace& place, const HourlyTable& rows) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    put_row(stack_at(place, Type::number), row, rows[row]);
  }
}

void StackWriter::put(const ArrayPlace& place, const std::vector<double>& values) {
  if (!values.empty()) {
    put_row(stack_at(place, Type::number), 0, values);
  }
}

void StackWriter::put_counts(const ArrayPlace& place, const std::vector<double>& counts) {
  if (!counts.empty()) {
    put_row(stack_at(place, Type::count), 0, counts);
  }
}

void StackWriter::put_flags(const ArrayPlace& place,
                            const std::vector<std::vector<std::uint8_t>>& rows) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    put_row(stack_at(place, Type::flag), row, rows[row]);
  }
}

void StackWriter::write() {
  for (; !stacks_.empty(); stacks_.erase(stacks_.begin())) {
    const auto& [place, type, rows, width, values] = stacks_.begin()->second;
    const Group& group = *groups_.at(place.group);
    const Axes axes = stacked_axes(place.axes, scenarios_);
    if (type == Type::flag) {
      group.write(place.name, std::vector<std::uint8_t>(values.begin(), values.end()), axes);
    } else if (type == Type::count) {
      group.write(place.name, std::vector<int>(values.begin(), values.end()), axes, place.units);
    } else {
      group.write(place.name, values, axes, place.units);
    }
  }
}

HourlyTable StackReader::require(const ArrayPlace& place) {
  const auto found = groups_.find(place.group);
  if (found == groups_.end()) {
    return {};
  }
  const auto [entry, is_new] = stacks_.try_emplace({place.group, place.name});
  Stack& stack = entry->second;
  if (is_new) {
    stack.values = found->second->read_numbers(place.name, stacked_axes(place.axes, scenarios_));
    stack.width = found->second->shape(place.name).back();
  }
  const std::size_t size = stack.values.size() / std::max<std::size_t>(1, scenarios_);
  HourlyTable rows;
  for (std::size_t at = layer_ * size; at < (layer_ + 1) * size; at += stack.width) {
    rows.emplace_back(stack.values.data() + at, stack.values.data() + at + stack.width);
  }
  return rows;
}

void StackReader::take(const ArrayPlace& place, HourlyTable& rows) {
  const auto found = groups_.find(place.group);
  rows = found != groups_.end() && found->second->has(place.name) ? require(place) : HourlyTable();
  const auto is_blank = [](const std::vector<double>& row) {
    return std::ranges::all_of(row, [](double value) { return std::isnan(value); });
  };
  if (scenarios_ > 0 && std::ranges::all_of(rows, is_blank)) {
    rows.clear();
  }
}

void StackReader::take(const ArrayPlace& place, std::vector<double>& values) {
  HourlyTable rows;
  take(place, rows);
  values = rows.empty() ? std::vector<double>() : std::move(rows[0]);
}

}  // namespace penstock::io::hdf5
