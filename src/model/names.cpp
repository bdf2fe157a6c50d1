#include "model/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <span>

#include "penstock/error.hpp"

namespace penstock::model {
namespace {

// Each list is in the order of its enumeration.
constexpr auto statuses = std::to_array<std::string_view>(
    {"gap_reached", "work_limit", "time_limit", "interrupted", "infeasible", "none_found"});
constexpr auto methods = std::to_array<std::string_view>({"auto", "subgradient", "hydro-first"});
constexpr auto partitions = std::to_array<std::string_view>({"work", "block", "cyclic"});
constexpr auto rule_sets = std::to_array<std::string_view>({"pglib", "nepool"});
constexpr auto directions = std::to_array<std::string_view>({"up", "down"});
constexpr auto resource_kinds = std::to_array<std::string_view>(
    {"thermal", "hydro", "renewable", "storage", "exchange", "reservoir", "pump"});

template <typename Enum>
Enum parse(std::string_view what, std::string_view name, std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw InputError(
        fmt::format("{} is \"{}\", but must be one of {}", what, name, fmt::join(names, ", ")));
  }
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

std::string_view name_of(Status status) { return statuses.at(static_cast<std::size_t>(status)); }
std::string_view name_of(Method method) { return methods.at(static_cast<std::size_t>(method)); }
std::string_view name_of(Rules rules) { return rule_sets.at(static_cast<std::size_t>(rules)); }
std::string_view name_of(Partition partition) {
  return partitions.at(static_cast<std::size_t>(partition));
}
std::string_view name_of(Direction direction) {
  return directions.at(static_cast<std::size_t>(direction));
}
std::string_view name_of(ResourceKind kind) {
  return resource_kinds.at(static_cast<std::size_t>(kind));
}

Status parse_status(std::string_view name) { return parse<Status>("status", name, statuses); }
Method parse_method(std::string_view name) { return parse<Method>("method", name, methods); }
Rules parse_rules(std::string_view name) { return parse<Rules>("rules", name, rule_sets); }
Partition parse_partition(std::string_view name) {
  return parse<Partition>("partition", name, partitions);
}
Direction parse_direction(std::string_view name) {
  return parse<Direction>("direction", name, directions);
}
ResourceKind parse_resource_kind(std::string_view name) {
  return parse<ResourceKind>("kind", name, resource_kinds);
}

}  // namespace penstock::model
