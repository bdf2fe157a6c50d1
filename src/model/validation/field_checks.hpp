#pragma once

// The rules that each field keeps by itself: its length, its range, the order of its points.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/fields.hpp"

namespace penstock::model {

/// The steps of a case, as far as they are sound.
struct KnownSteps {
  int steps = 0;  ///< 0 if they are at fault, or not known yet
  double step_minutes = 60;

  const char* step_noun() const { return step_minutes == 60 ? "hour" : "step"; }
  double in_steps(double hours) const { return hours * 60 / step_minutes; }
};

/// Reports the faults of one unit, or of the case's own fields, under its name.
class FieldChecks {
 public:
  /// `name` must outlive this object.
  FieldChecks(Faults& faults, KnownSteps horizon, std::string_view label = {},
              std::string_view name = {})
      : faults_(faults), horizon_(horizon), label_(label), name_(name) {}

  /// From here on, messages begin with the scenario, which must outlive this object.
  void within(const Scenario& scenario) { scenario_ = &scenario; }

  int hours() const { return horizon_.steps; }
  const KnownSteps& horizon() const { return horizon_; }

  template <typename... Values>
  void fault(fmt::format_string<Values...> format, Values&&... values) {
    report(fmt::format(format, std::forward<Values>(values)...));
  }

  template <typename Part>
  void check_fields(const Part& part) {
    Schema<Part>::fields(
        [&](const Field& field, auto member) { this->check_member(field, part, member); });
  }

  bool check(const Field& field, double value);
  void check(const Field& field, const std::string& text);
  void check(const Field& field, const std::vector<double>& values);
  void check(const Field& field, const Series& series);
  void check(const Field& field, const std::vector<CostPoint>& curve);
  void check(const Field& field, const std::vector<StartupCost>& steps);
  void check(const Field& field, const std::vector<TurbinePoint>& curve);
  void check(const Field& field, const std::vector<Period>& periods);
  void check(const Field& /*field*/, bool /*flag*/) {}
  void check(const Field& field, const std::vector<HeadPlane>& planes);
  void check(const Field& field, const std::vector<ReserveOffer>& offers);
  void check(const Field& field, const std::vector<ConstraintTerm>& terms);
  void check(const Field& field, const std::vector<FutureCut>& cuts);
  /// Variations are checked as parts of the case that they change.
  void check(const Field& /*field*/, const std::vector<Variation>& /*variations*/) {}
  void check(const Field& /*field*/, Rules /*rules*/) {}
  void check(const Field& /*field*/, Direction /*direction*/) {}
  template <typename Value>
  void check(const Field& field, const std::optional<Value>& value) {
    if (value) {
      check(field, *value);
    }
  }

  void check_length(std::string_view key, std::size_t length);
  /// The steps in `hours`; nothing, and a fault, unless they are a whole number.
  std::optional<std::int64_t> whole_steps(std::string_view key, double hours);
  /// True if the series can be read in every hour.
  bool spans_horizon(const Series& series) const;
  /// Reports the first hour in which `low` is above `high` by more than `allowance`.
  void check_order(std::string_view low_key, const Series& low, std::string_view high_key,
                   const Series& high, double allowance = 0);

 private:
  template <typename Part, typename Member>
  void check_member(const Field& field, const Part& part, Member member) {
    check(field, get(part, member));
  }
  template <typename Part>
  void check_member(const Field& field, const Part& part, Duration<Part> member) {
    check_duration(field.key, part.*member.whole, part.*member.fraction);
  }
  /// The steps have a message of their own.
  void check_member(const Field& /*field*/, const Case& /*problem*/, int Case::* /*steps*/) {}
  void check_duration(std::string_view key, int whole, double fraction);
  /// `place` words, only for a fault, where the number stands.
  template <typename Place>
  bool check_at(Range range, double value, Place place);
  void report(std::string_view text);
  bool check_point_count(const Field& field, std::size_t count);

  Faults& faults_;
  KnownSteps horizon_;
  const Scenario* scenario_ = nullptr;
  std::string_view label_;
  std::string_view name_;
};

}  // namespace penstock::model
