#pragma once

// The table of a study: a row for each member. A number that does not exist is absent, never 0.

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace penstock::study {

/// A factor, or the names of the units that are out.
using ParameterValue = std::variant<double, std::string>;

/// A member's cost against its base member's, in $.
struct Sensitivity {
  double change = 0;  ///< between the two schedules found
  double least = 0;   ///< the change between the two optima is proven to lie in [least, most]
  double most = 0;

  /// False if the change may be nothing but the solver's tolerance.
  bool is_proven() const { return least > 0 || most < 0; }
  bool operator==(const Sensitivity&) const = default;
};

/// The use of one soft constraint.
struct Shortfall {
  double mwh = 0;
  std::string hours;  ///< the steps, counted from 1, such as "17-19 42"; empty if there are none
  bool operator==(const Shortfall&) const = default;
};

/// What a schedule adds up to: over the kept steps of a chain's window, and as the weighted mean of
/// any scenarios.
struct Totals {
  /// Net output: of thermal units by fuel, or else by kind, and of the other resources by group.
  std::map<std::string, double> energy_mwh;
  std::map<std::string, double> renewable_mwh;  ///< of those renewables that have a fuel, by it
  std::optional<double> curtailed_mwh;          ///< absent without renewables
  std::optional<double> starts;
  std::optional<double> mean_price;  ///< $/MWh: the marginal price, weighed by demand
  std::optional<double> future_cost;
  /// A constraint's sum over all steps if it has a period, else its mean in a step.
  std::map<std::string, double> constraint_use;
  bool operator==(const Totals&) const = default;
};

struct MemberRow {
  std::string name;
  std::string source;    ///< the name of the case or history that it comes from
  std::string start;     ///< first hour as YYYY-MM-DDTHH:00, or empty
  std::string scenario;  ///< all that is changed, such as "dry demand=1.05"; empty in a base member
  std::string base;      ///< the member that it is compared with, or empty
  std::string chain;     ///< the rolling horizon that it is a window of, or empty
  std::vector<ParameterValue> parameters;  ///< in the order of Summary::parameter_names
  /// A solver's status, or "bad_input", "failed", or "not_run".
  std::string status;
  std::string reason;  ///< why there is no schedule; empty if there is one
  std::optional<double> hours;
  std::optional<double> cost;  ///< present exactly if there is an audited schedule
  std::optional<double> lower_bound;
  std::optional<double> gap;
  std::optional<double> seconds;
  std::optional<double> iterations;
  std::optional<double> rejected_schedules;  ///< as in a Result, over all the member's solves
  /// Of a chain's window: the part before the look-ahead, which adds up to the chain.
  std::optional<double> kept_hours;
  std::optional<double> kept_cost;
  std::optional<Sensitivity> sensitivity;
  /// Each is present if the case puts a price on it and there is a schedule.
  std::optional<Shortfall> unserved;
  std::optional<Shortfall> surplus;
  std::optional<Shortfall> reserve_shortfall;
  std::optional<Shortfall> product_shortfall;  ///< summed over the products
  std::optional<Shortfall> overload;           ///< summed over the lines, each in its worst state
  Totals totals;
  std::string note;  ///< how it departs from the plan, or empty
  bool operator==(const MemberRow&) const = default;
};

/// The stitched schedule of a rolling horizon. It has no lower bound: those of its windows hold
/// only for the state that each window started from.
struct ChainRow {
  std::string name;
  std::string start;
  std::string status;  ///< "audited", or "broken" or "not_run" with a reason
  std::string reason;
  std::optional<double> hours;
  std::optional<double> cost;
  std::string note;
  bool operator==(const ChainRow&) const = default;
};

struct Summary {
  std::vector<std::string> parameter_names;
  std::vector<MemberRow> members;  ///< in the plan's order
  std::vector<ChainRow> chains;
  bool operator==(const Summary&) const = default;
};

/// Throws InputError if the file is no study, or of a newer version.
Summary read_summary(const std::filesystem::path& study);

}  // namespace penstock::study
