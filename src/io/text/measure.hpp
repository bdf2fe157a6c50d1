#pragma once

// Units of measure as people write them: kW, GWh, MW/min, %, p.u., EUR/MWh, hm3, m3/s.

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace penstock::io {

/// Kept as a fraction so that 30% is 30 / 100, and not 30 * 0.01.
struct Factor {
  double over = 1;
  double under = 1;

  double operator()(double value) const { return value * over / under; }
  bool is_one() const { return over == under; }
};

/// Water that is given in metric units is held in flows of m3/s, and so in volumes of this size.
inline constexpr double cubic_metres_in_water_unit = 3600;

struct Measure {
  enum Base { power, time, money, water, length, impedance, voltage, current, mass, base_count };
  using Powers = std::array<int, base_count>;

  Powers powers{};
  Factor factor{};        ///< to MW, hours, money, the unit of water, m, ohm, kV, kA and tonnes
  bool is_share = false;  ///< has % or per unit in it
  std::string currency{};

  bool is_of_kind(const Measure& other) const {
    return powers == other.powers && is_share == other.is_share;
  }
};

/// Nothing if any part of the text is no known unit. Letter case does not count.
std::optional<Measure> parse_measure(std::string_view text);

/// How a number in one unit becomes a number in another.
struct Conversion {
  enum class Times {
    nothing,
    whole,     ///< it is a share of something that the caller knows
    capacity,  ///< it is given for each MW of the unit's size
  };
  Factor factor{};
  Times times = Times::nothing;
};

/// `wanted` is a field's units, as `model::Field` has them. In a series, `step_hours` lets an
/// amount for each step stand for a rate, and the reverse. Nothing if they do not fit.
std::optional<Conversion> conversion(const Measure& given, std::string_view wanted,
                                     std::optional<double> step_hours = {});

struct NameAndUnit {
  std::string_view name;
  std::string_view unit;  ///< empty if there is none
};

/// The ways to read a heading: whole, and then with ever more of its end as a unit, as in
/// "Load (kW)", "load_kw" and "Load in kW".
std::vector<NameAndUnit> heading_readings(std::string_view heading);

/// The text in the brackets that end a heading, whatever it is, and what stands before them.
NameAndUnit split_brackets(std::string_view heading);

/// As `folded`, but with the signs % and $, so that no unit is lost in a comparison.
std::string heading_key(std::string_view heading);

struct NumberAndUnit {
  std::string_view number;
  std::string unit;
};

/// "1.5 GW" as "1.5" and "GW"; "$20/MWh" as "$20" and "$/MWh". The unit may be an unknown one.
NumberAndUnit split_number(std::string_view cell);

}  // namespace penstock::io
