#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "study/plan/toml_tree.hpp"

namespace penstock::study {

struct NumberRule {
  double least = 0;
  double most = 1e15;
  bool whole = false;
};

/// One table of a plan. What is wrong goes on a shared list of faults and then reads as absent, so
/// that one run names every mistake.
class PlanSection {
 public:
  using Keys = std::initializer_list<std::string_view>;

  /// Notes each key that is not in `keys`, with the nearest that is.
  PlanSection(const TomlValue& table, Keys keys, std::string source,
              std::vector<std::string>& faults);

  const TomlValue* find(std::string_view key) const;
  bool has(std::string_view key) const { return find(key) != nullptr; }
  /// Notes each of the keys that is absent.
  void require(Keys keys) const;
  /// Notes each of the keys that is present, with `reason`.
  void forbid(Keys keys, std::string_view reason) const;

  /// The items of a list that may not be empty, or the one value that stands in its place.
  std::vector<const TomlValue*> items(std::string_view key) const;
  std::optional<std::string> text(std::string_view key) const;
  std::vector<std::string> texts(std::string_view key) const;
  std::optional<double> number(std::string_view key, NumberRule rule = {}) const;
  std::vector<double> numbers(std::string_view key, NumberRule rule = {}) const;
  std::optional<int> whole_number(std::string_view key, int least, int most) const;
  bool flag(std::string_view key) const;
  std::optional<PlanSection> section(std::string_view key, Keys keys) const;
  std::vector<PlanSection> sections(std::string_view key, Keys keys) const;

  /// These check an item of the list under `key`.
  std::optional<std::string> as_text(std::string_view key, const TomlValue& item) const;
  std::optional<double> as_number(std::string_view key, const TomlValue& item,
                                  NumberRule rule) const;

  /// "plan.toml: line 3"
  std::string place() const;
  void fault(std::string_view key, std::string_view problem) const;
  void fault(std::string_view problem) const;

 private:
  std::optional<PlanSection> as_section(std::string_view key, const TomlValue& item,
                                        Keys keys) const;

  const TomlValue* table_;
  std::string source_;
  std::vector<std::string>* faults_;
};

}  // namespace penstock::study
