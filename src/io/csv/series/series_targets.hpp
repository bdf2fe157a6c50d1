#pragma once

// What the heading of a series can stand for.

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "io/csv/assembly.hpp"
#include "model/fields.hpp"

namespace penstock::io {

/// A field of one part, or of the case, that may hold a series.
struct SeriesTarget {
  std::string_view group;  ///< empty for the case
  std::string_view label;
  std::size_t index = 0;
  std::string name;
  model::Field field;
  double block_hours = 0;  ///< above 0 if it holds an amount for each block of this length
  double first_block_hours = 0;

  std::string subject() const;
};

struct HeadingMeaning {
  enum class Form {
    plain,
    availability,  ///< shares of each target's own value
    fuel_price,    ///< over the price that each target's costs are stated at
    total,         ///< to be divided among the targets
  };
  Form form = Form::plain;
  std::vector<std::size_t> targets;

  bool operator==(const HeadingMeaning&) const = default;
};

class SeriesTargets {
 public:
  explicit SeriesTargets(const Assembly& assembly);

  const SeriesTarget& operator[](std::size_t index) const { return targets_[index]; }
  /// The exact heading first; then without regard to case and spacing. Null if it names nothing.
  /// Throws InputError, with the rest of a sentence, if it could mean several things.
  const HeadingMeaning* find(const std::string& name) const;
  /// The rest of a sentence about a heading that names nothing.
  std::string unknown(const std::string& heading) const;

 private:
  using Form = HeadingMeaning::Form;

  void add(const std::string& heading, HeadingMeaning meaning);
  template <typename Part>
  void add_part(const Part& part, std::size_t index);
  void add_short_headings(std::size_t target);
  void add_fuels(const Case& problem);
  void add_demand_totals(const Assembly& assembly);

  std::vector<SeriesTarget> targets_;
  std::vector<HeadingMeaning> meanings_;
  std::vector<std::string> headings_;
  std::unordered_multimap<std::string, std::size_t> exact_;
  std::unordered_multimap<std::string, std::size_t> loose_;
};

/// The case's value of a target. A list of blocks counts as a series, and an absent value as an
/// empty one.
Series value_of(const Case& problem, const SeriesTarget& target);
void set_value(Case& problem, const SeriesTarget& target, std::vector<double> values);

}  // namespace penstock::io
