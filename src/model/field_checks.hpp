#pragma once

// The rules that each field keeps by itself: its length, its range, the order of its points.

#include <optional>
#include <string>
#include <vector>

#include "model/fields.hpp"

namespace penstock::model {

/// Reports the faults of one unit, or of the case's own fields, under its name.
class FieldChecks {
 public:
  /// `hours` is 0 if the horizon is itself at fault. `name` must outlive this object.
  FieldChecks(Faults& faults, int hours, std::string_view label = {}, std::string_view name = {})
      : faults_(faults), hours_(hours), label_(label), name_(name) {}

  int hours() const { return hours_; }

  template <typename... Values>
  void fault(fmt::format_string<Values...> format, Values&&... values) {
    report(fmt::format(format, std::forward<Values>(values)...));
  }

  bool check(const Field& field, double value);
  void check(const Field& field, int value);
  void check(const Field& field, const std::string& text);
  void check(const Field& field, const std::vector<double>& values);
  void check(const Field& field, const Series& series);
  void check(const Field& field, const std::vector<CostPoint>& curve);
  void check(const Field& field, const std::vector<StartupCost>& steps);
  void check(const Field& field, const std::vector<TurbinePoint>& curve);
  void check(const Field& field, const std::vector<Period>& periods);
  void check(const Field& /*field*/, bool /*flag*/) {}
  void check(const Field& /*field*/, Rules /*rules*/) {}
  template <typename Value>
  void check(const Field& field, const std::optional<Value>& value) {
    if (value) {
      check(field, *value);
    }
  }

  void check_length(std::string_view key, std::size_t length);
  /// True if the series can be read in every hour.
  bool spans_horizon(const Series& series) const;
  /// Reports the first hour in which `low` is above `high` by more than `allowance`.
  void check_order(std::string_view low_key, const Series& low, std::string_view high_key,
                   const Series& high, double allowance = 0);

 private:
  void report(std::string_view text);
  bool check_point_count(const Field& field, std::size_t count);

  Faults& faults_;
  int hours_;
  std::string_view label_;
  std::string_view name_;
};

}  // namespace penstock::model
