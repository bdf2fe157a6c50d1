#pragma once

// What the readers of an instance's sections share.

#include <map>
#include <optional>
#include <set>
#include <string>

#include "io/json/json_object.hpp"

namespace penstock::io::unit_commitment_jl {

struct Instance {
  Case problem;
  ReadingFaults faults;
  /// Before version 0.3 there is one reserve, and units provide it unless they say otherwise.
  bool has_named_reserves = false;
  std::set<std::string, std::less<>> reserve_names;
  std::string modelled_reserve;
  std::set<std::string, std::less<>> buses;
  /// For each thing that Penstock does not model, where it first appears and how often.
  std::map<std::string, std::pair<std::string, int>> unmodelled;

  void add_unmodelled(const std::string& what, const std::string& where);

  /// A number, or a list with one for each hour; `fallback` if it is absent or wrong. A list of
  /// equal numbers becomes that number. Without a fallback it is required.
  Series series(JsonObject& object, std::string_view key,
                std::optional<double> fallback = std::nullopt) const;
  Series series(JsonObject& object, std::string_view key, const JsonValue& value) const;

  /// True, false or neither in each hour, from one value or a list.
  std::vector<std::optional<bool>> flags(JsonObject& object, std::string_view key) const;

  /// Checks the bus, and passes over what only matters to AC power flow.
  void read_connection(JsonObject& object) const;
  /// Counts a key as unmodelled unless it is absent or 0.
  void expect_zero(JsonObject& object, std::string_view key, const std::string& what);
};

bool is_zero(const Series& series);

void read_generators(JsonObject& root, Instance& instance);
/// Storage units, price-sensitive loads and virtual transactions.
void read_other_resources(JsonObject& root, Instance& instance);

}  // namespace penstock::io::unit_commitment_jl
