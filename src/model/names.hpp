#pragma once

// The words that files and the command line use for enumerations.

#include <string_view>

#include "penstock/case.hpp"
#include "penstock/options.hpp"
#include "penstock/result.hpp"

namespace penstock::model {

std::string_view name_of(Status status);
std::string_view name_of(Method method);
std::string_view name_of(Partition partition);
std::string_view name_of(Rules rules);
std::string_view name_of(Direction direction);
std::string_view name_of(ResourceKind kind);

/// Each throws InputError, listing the right words, for any other.
Status parse_status(std::string_view name);
Method parse_method(std::string_view name);
Partition parse_partition(std::string_view name);
Rules parse_rules(std::string_view name);
Direction parse_direction(std::string_view name);
ResourceKind parse_resource_kind(std::string_view name);

}  // namespace penstock::model
