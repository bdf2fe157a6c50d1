#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>
#include <vector>

#include "audit/rulebook.hpp"
#include "model/faults.hpp"

namespace penstock::model {

/// Who breaks a rule. It costs nothing until a fault is written.
struct Party {
  std::string_view label;
  std::string_view name;

  /// As in: thermal unit "A"
  std::string text() const { return fmt::format("{} {}", label, in_quotes(name)); }
};

/// The faults of a schedule: the first few in words, and a count of the rest.
class Findings {
 public:
  explicit Findings(const Case& problem) : step_(problem.step_minutes == 60 ? "hour" : "step") {}

  template <typename... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    if (has_room()) {
      kept_.push_back(fmt::format(format, std::forward<Values>(values)...));
    }
  }
  template <typename... Values>
  void add_at(int step, fmt::format_string<Values...> format, Values&&... values) {
    add("{} {}: {}", step_, step + 1, fmt::format(format, std::forward<Values>(values)...));
  }

  /// A party without a label is the system as a whole.
  void within(std::string_view what, const Party& party, int step, double value,
              rulebook::Limits limits, double tolerance = rulebook::tolerance) {
    if (!(value >= limits.least - tolerance && value <= limits.most + tolerance)) {
      add_outside(what, party, step, value, limits);
    }
  }

  void append(const Findings& later);
  bool empty() const { return kept_.empty(); }
  /// "hour" or "step".
  std::string_view step_word() const { return step_; }
  std::vector<std::string> lines() const;

 private:
  /// If not, one more fault is counted.
  bool has_room();
  void add_outside(std::string_view what, const Party& party, int step, double value,
                   rulebook::Limits limits);

  std::string_view step_;
  std::vector<std::string> kept_;
  std::size_t dropped_ = 0;
};

}  // namespace penstock::model
