#pragma once

// The words that stand for statuses, methods and partitions in files and on the command line.

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "penstock/options.hpp"
#include "penstock/result.hpp"

namespace penstock::io {

/// In the order of the enumerators.
constexpr std::array<std::string_view, 6> names_of(Status) {
  return {"gap_reached", "work_limit", "time_limit", "interrupted", "infeasible", "none_found"};
}
constexpr std::array<std::string_view, 3> names_of(Method) {
  return {"auto", "subgradient", "hydro-first"};
}
constexpr std::array<std::string_view, 3> names_of(Partition) {
  return {"work", "block", "cyclic"};
}

template <class Enum>
std::string name_of(Enum value) {
  return std::string(names_of(value).at(static_cast<std::size_t>(value)));
}

template <class Enum>
std::optional<Enum> from_name(std::string_view name) {
  const auto names = names_of(Enum{});
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (names[index] == name) {
      return static_cast<Enum>(index);
    }
  }
  return std::nullopt;
}

}  // namespace penstock::io
