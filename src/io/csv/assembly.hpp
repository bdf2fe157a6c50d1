#pragma once

// A case while its tables are read, with what they tell one another.

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "io/case_file.hpp"
#include "io/text/measure.hpp"
#include "model/head.hpp"
#include "penstock/case.hpp"

namespace penstock::io {

template <typename Value>
using ByName = std::map<std::string, Value, std::less<>>;

/// The units of a constraint's limits and weights, which are whatever the user's are.
inline constexpr std::string_view own_units = "*";

struct BusFacts {
  std::optional<double> kilovolts;
  std::optional<double> share;  ///< of the demand of its area or of the system
  std::string area;
};

struct PlantCurves {
  std::string place;
  ByName<model::PlantCurve> by_column;  ///< "level", "tailwater", "efficiency" or "mw"
};

class Assembly {
 public:
  Assembly(Case start, const ReadOptions& options) : problem(std::move(start)), options_(options) {}

  const ReadOptions& options() const { return options_; }
  /// Says each sentence once.
  void note(const std::string& sentence);

  /// From `unit`, which may be empty, to `wanted`. `column` begins the notes that this may give.
  /// Throws InputError, with the rest of a sentence about the column or cell, if they do not fit.
  Conversion convert(std::string_view unit, std::string_view wanted, const std::string& column,
                     std::optional<double> step_hours = {});

  /// The name of the bus that a table calls so: a table of buses may have both names and numbers.
  std::string_view bus_called(std::string_view text) const;

  /// Remembers where a part, or with `key` one field of it, comes from.
  void remember(const std::string& subject, std::string_view key, std::string place);
  /// Throws InputError with the faults, if there are any, each after the place that it is about.
  void refuse(const std::vector<std::string>& faults, const std::string& other_place) const;

  Case problem;
  bool has_metric_water = false;  ///< some table gives water in m3/s, hm3 or the like
  ByName<BusFacts> buses;
  ByName<std::string> bus_aliases;
  std::set<std::string, std::less<>> isolated_buses;  ///< left out, with their branches
  ByName<double> demand_shares;                       ///< the amounts of products that are given so
  ByName<double> fuel_prices;                         ///< at which each unit's costs are stated
  bool fuel_prices_have_unit = false;
  ByName<PlantCurves> curves;
  ByName<double> weights;  ///< of scenarios
  bool weights_are_probabilities = false;

 private:
  Conversion convert_bare(std::string_view wanted, const std::string& column);

  const ReadOptions& options_;
  std::set<std::string> told_;
  std::string currency_;
  std::map<std::pair<std::string, std::string>, std::string> places_;
};

}  // namespace penstock::io
