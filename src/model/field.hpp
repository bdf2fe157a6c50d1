#pragma once

// What is known of one field, and how its value is reached. fields.hpp declares the fields.

#include <algorithm>
#include <cmath>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "penstock/series.hpp"

namespace penstock::model {

enum class Need {
  required,
  usual,     ///< may be left out, but is always written, because other tools expect it
  optional,  ///< written only where it is not the default
};

enum class Range {
  any,
  not_negative,
  positive,
  not_positive,
  limit,    ///< not negative, and may be `unlimited`
  floor,    ///< any, and may be `-unlimited`
  ceiling,  ///< any, and may be `unlimited`
};

/// The part of a case that a text names.
enum class Names { nothing, bus, reservoir };

enum class Trait {
  varies,      ///< may differ between scenarios
  own_length,  ///< a list that does not run over the steps
  version_2,   ///< unknown to version 1 of the formats, in a part which that version knows
  version_3,   ///< unknown to version 2
};

struct Field {
  /// `marks` are any of Need, Range, Names and Trait, in any order.
  template <typename... Marks>
  constexpr Field(std::string_view file_key, std::string_view measure = {}, Marks... marks)
      : key(file_key), units(measure) {
    (mark(marks), ...);
  }

  std::string_view key;
  std::string_view units;  ///< "water" is the user's own unit of volume
  Need need = Need::optional;
  Range range = Range::not_negative;
  Names names = Names::nothing;
  bool varies = false;
  bool has_own_length = false;
  int first_version = 1;

 private:
  constexpr void mark(Need value) { need = value; }
  constexpr void mark(Range value) { range = value; }
  constexpr void mark(Names value) { names = value; }
  constexpr void mark(Trait trait) {
    varies = varies || trait == Trait::varies;
    has_own_length = has_own_length || trait == Trait::own_length;
    first_version = trait == Trait::version_2 ? 2 : first_version;
    first_version = trait == Trait::version_3 ? 3 : first_version;
  }
};

/// `fields` calls `visit(Field, member)` for each field but the name.
/// A part that has a name also has a `group`, its key in a case, a `label` for messages, and a
/// `short_group`, its key in schedules, terms and HDF5 files.
template <typename Part>
struct Schema;

/// Lets a schema say `required` for `Need::required`.
struct FieldMarks {
  static constexpr Need required = Need::required;
  static constexpr Need usual = Need::usual;
  static constexpr Range any_sign = Range::any;
  static constexpr Trait varies = Trait::varies;
  static constexpr Trait own_length = Trait::own_length;
  static constexpr Trait version_2 = Trait::version_2;
  static constexpr Trait version_3 = Trait::version_3;
};

// A field is a pointer to a member, or one of these two pairs of members. The pairs exist because
// the public types only ever gain members: none changes its type.

/// A number of hours, held as whole hours and the rest.
template <typename Part>
struct Duration {
  int Part::*whole;
  double Part::*fraction;
};

/// A series, held as one number or, where it changes, as a list beside that number.
template <typename Part>
struct ByStep {
  double Part::*one;
  std::vector<double> Part::*by_step;
  bool is_maximum;  ///< beside a list, the one number is its loosest value
};

template <typename Part, typename Value>
const Value& get(const Part& part, Value Part::*member) {
  return part.*member;
}

template <typename Part>
double get(const Part& part, Duration<Part> member) {
  return part.*member.whole + part.*member.fraction;
}

template <typename Part>
Series get(const Part& part, ByStep<Part> member) {
  const auto& list = part.*member.by_step;
  return list.empty() ? Series(part.*member.one) : Series(list);
}

template <typename Member>
struct MemberTraits;
template <typename Part, typename Type>
struct MemberTraits<Type Part::*> {
  using Value = Type;
};
template <typename Part>
struct MemberTraits<Duration<Part>> {
  using Value = double;
};
template <typename Part>
struct MemberTraits<ByStep<Part>> {
  using Value = Series;
};

/// The type that `get` gives and `set` takes.
template <typename Member>
using ValueOf = typename MemberTraits<Member>::Value;

template <typename Part, typename Value>
void set(Part& part, Value Part::*member, std::type_identity_t<Value> value) {
  part.*member = std::move(value);
}

/// A number too large for the whole hours is kept in the fraction, where validation finds it.
template <typename Part>
void set(Part& part, Duration<Part> member, double hours) {
  constexpr double largest_whole = 2e9;
  part.*member.whole = std::abs(hours) < largest_whole ? static_cast<int>(std::floor(hours)) : 0;
  part.*member.fraction = hours - part.*member.whole;
}

template <typename Part>
void set(Part& part, ByStep<Part> member, const Series& series) {
  const auto& values = series.values();
  part.*member.by_step = series.is_constant() ? std::vector<double>() : values;
  if (!values.empty()) {
    part.*member.one = member.is_maximum ? *std::max_element(values.begin(), values.end())
                                         : *std::min_element(values.begin(), values.end());
  }
}

/// Calls `visit` with each plain pointer to a member behind a field.
template <typename Part, typename Value, typename Visit>
void for_each_member(Value Part::*member, Visit visit) {
  visit(member);
}

template <typename Part, typename Visit>
void for_each_member(Duration<Part> member, Visit visit) {
  visit(member.whole);
  visit(member.fraction);
}

template <typename Part, typename Visit>
void for_each_member(ByStep<Part> member, Visit visit) {
  visit(member.one);
  visit(member.by_step);
}

}  // namespace penstock::model
