#pragma once

// The columns that a table of parts may have, and which of them it does have.

#include <initializer_list>
#include <type_traits>

#include "io/csv/assembly.hpp"
#include "io/csv/csv_table.hpp"
#include "model/fields.hpp"

namespace penstock::io {

enum class CellType { number, flag, text, word, bus, periods };

struct ColumnRule {
  CellType type = CellType::number;
  std::string_view units{};  ///< as `model::Field` has them
  std::string_view whole{};  ///< the key of the column that a percentage here is a share of
  bool may_be_unlimited = false;
};

/// Nothing for a field that does not fit in one cell, such as a curve.
template <typename Value>
std::optional<ColumnRule> rule_of_field(const model::Field& field) {
  if constexpr (std::is_same_v<Value, bool>) {
    return ColumnRule{CellType::flag};
  } else if constexpr (std::is_same_v<Value, std::string>) {
    return ColumnRule{field.names == model::Names::bus ? CellType::bus
                      : field.key == "kind"            ? CellType::word
                                                       : CellType::text};
  } else if constexpr (std::is_enum_v<Value>) {
    return ColumnRule{CellType::word};
  } else if constexpr (std::is_same_v<Value, std::vector<Period>>) {
    return ColumnRule{CellType::periods};
  } else if constexpr (std::is_convertible_v<double, Value>) {
    return ColumnRule{CellType::number, field.units, {}, field.range == model::Range::limit};
  } else {
    return std::nullopt;
  }
}

struct Column {
  std::size_t index = 0;
  ColumnRule rule;
  std::string unit;  ///< that its heading gives
};

class TableLayout {
 public:
  using Words = std::initializer_list<std::string_view>;

  /// A column for each field of the part that fits in a cell.
  template <typename Part>
  void add_fields() {
    model::Schema<Part>::fields([&]<typename Member>(const model::Field& field, Member) {
      if (const auto rule = rule_of_field<model::ValueOf<Member>>(field)) {
        this->add(field.key, *rule);
      }
    });
  }
  /// A key that is known already takes the new rule.
  void add(std::string_view key, const ColumnRule& rule, Words aliases = {});
  void alias(std::string_view key, Words aliases);
  /// Columns STEM_1, STEM_2 and so on.
  void add_numbered(std::string_view stem, const ColumnRule& rule);
  void take_shares_of(std::string_view whole, Words keys);
  void ignore(Words headings);

  /// By key. Throws InputError if a heading is unknown, or means the same as another.
  ByName<Column> match(const CsvTable& table) const;

 private:
  std::optional<std::pair<std::string, ColumnRule>> find(std::string_view name) const;
  std::string unknown(std::string_view heading) const;

  ByName<ColumnRule> rules_;
  ByName<std::string> key_of_heading_;
  ByName<std::pair<std::string, ColumnRule>> numbered_;
  std::set<std::string, std::less<>> ignored_{""};
};

}  // namespace penstock::io
