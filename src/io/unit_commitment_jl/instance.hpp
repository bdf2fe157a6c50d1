#pragma once

// What the readers of an instance's sections share.

#include <map>
#include <optional>
#include <string>
#include <unordered_map>

#include "io/grids/interfaces.hpp"
#include "io/json/json_object.hpp"

namespace penstock::io::unit_commitment_jl {

/// Things of a few kinds that a user should hear of: for each, where it first appears and how
/// often.
class Findings {
 public:
  void add(const std::string& what, const std::string& where);
  /// "WHAT (WHERE and 3 more)" for each kind.
  std::vector<std::string> phrases() const;

 private:
  std::map<std::string, std::pair<std::string, int>> found_;
};

/// What being eligible for one of the instance's reserves lets a unit give.
struct Eligibility {
  bool is_system_reserve = false;
  std::vector<std::string> online_products;
  std::vector<std::string> offline_products;
};

struct Instance {
  Case problem;
  ReadingFaults faults;
  std::pair<double, double> version{0, 0};  ///< zero if the file has none
  double base_mva = 100;
  /// Before version 0.3 there is one reserve, and units provide it unless they say otherwise.
  bool has_named_reserves = false;
  std::map<std::string, Eligibility, std::less<>> reserves;
  /// Places in the file's list; `problem` has the buses only if it has the lines.
  std::unordered_map<std::string_view, int> buses;
  std::vector<grids::Interface> interfaces;  ///< for when the case is whole

  Findings unmodelled;
  Findings left_out;     ///< as the user asked
  Findings passed_over;  ///< by UnitCommitment.jl too
  Findings repaired;     ///< as UnitCommitment.jl does
  Findings departures;   ///< from UnitCommitment.jl's default formulation

  /// Its costs and ramps count by the step, and ours by the hour.
  double steps_per_hour() const { return 60 / problem.step_minutes; }
  Series per_hour(const Series& per_step) const;

  /// A number, or a list with one for each step; `fallback` if it is absent or wrong. A list of
  /// equal numbers becomes that number. Without a fallback it is required.
  Series series(JsonObject& object, std::string_view key,
                std::optional<double> fallback = std::nullopt) const;
  Series series(JsonObject& object, std::string_view key, const JsonValue& value) const;

  /// True, false or neither in each step, from one value or a list.
  std::vector<std::optional<bool>> flags(JsonObject& object, std::string_view key) const;

  /// In $/MWh; nothing where a negative penalty makes the constraint hard.
  std::optional<Series> penalty(JsonObject& object, std::string_view key, double fallback);

  /// The name under `key`, which must be that of a bus; empty if the case has no grid.
  std::string bus(JsonObject& object, std::string_view key) const;
  /// A resource's bus. Passes over what only matters to AC power flow.
  std::string read_connection(JsonObject& object) const;
  /// Counts a key as unmodelled unless it is absent or 0.
  void expect_zero(JsonObject& object, std::string_view key, const std::string& what);
  /// True for what is yet to be built, which counts as unmodelled and is to be left out.
  bool is_candidate(JsonObject& object);
  /// Ends an object. Its unknown keys are passed over, unless they look like slips of the pen.
  void finish(JsonObject& object);
};

bool is_zero(const Series& series);

void read_parameters(JsonObject& root, const std::string& source, Instance& instance);
/// Buses, lines, contingencies, interfaces and shunts; without `with_grid`, only the demand.
void read_network(JsonObject& root, bool with_grid, Instance& instance);
void read_reserves(JsonObject& root, Instance& instance);
/// Sets what a unit, whose limits and windows are known, may give of each reserve.
void read_eligibility(JsonObject& object, Instance& instance, ThermalUnit& unit);
/// Sets a unit's output limits, fuel curve and cost factor.
void read_curve(JsonObject& object, Instance& instance, ThermalUnit& unit);
void read_generators(JsonObject& root, Instance& instance);
/// Storage units, price-sensitive loads and virtual transactions.
void read_other_resources(JsonObject& root, Instance& instance);

}  // namespace penstock::io::unit_commitment_jl
