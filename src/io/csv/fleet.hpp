#pragma once

// Cases as planners keep them: tables of units, lines and other parts, and tables of series.

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/case_file.hpp"
#include "io/csv/hourly_series.hpp"
#include "io/csv/unit_rows.hpp"
#include "penstock/case.hpp"

namespace penstock::io {

/// In the order in which they are read: each may name the parts of those before it.
inline constexpr std::string_view part_table_kinds[] = {
    "buses",      "lines", "links", "products",    "curves", "fleet",
    "reservoirs", "pumps", "cuts",  "constraints", "weights"};
inline constexpr std::string_view series_table_kinds[] = {"series", "demand", "inflows",
                                                          "scenarios"};

struct TableFile {
  std::string kind;
  std::filesystem::path path;
  std::optional<std::string> text{};  ///< if it has been read already
};

/// A case that tables are to complete. It need have no steps or demand yet.
struct CaseDraft {
  Case problem{};
  std::string source{};   ///< of `problem`, for messages
  bool is_whole = false;  ///< `problem` is a case by itself, to which the tables only add
  std::vector<TableFile> tables{};
  SeriesOptions series_options{};
  std::vector<std::string> contingencies{};  ///< names of lines that are still to come
  bool all_contingencies = false;
  bool is_one_step_without_series = false;
  /// Adds what depends on the steps and their demand, and leaves the case valid.
  std::function<void(Case&)> finish{};

  /// Throws InputError if there is no such kind of table.
  void add_table(std::string_view kind, std::filesystem::path path);
  bool has_any(std::span<const std::string_view> kinds) const;

  static std::vector<std::string_view> option_keys();
  /// Adds a table if `key` is a kind of table, or sets an option. Throws InputError for any other.
  void set(std::string_view key, std::string_view value);
};

/// From a table of units, a workbook, a MATPOWER case or JSON.
CaseDraft read_fleet(const std::filesystem::path& path, const ReadOptions& options = {});

/// One valid case, over the steps that all the series cover, or over those of its own `start` and
/// `hours`. `more` joins the draft's own series. docs/tables.md says what each column sets.
Case with_series(CaseDraft draft, std::span<const HourlySeries> more,
                 const ReadOptions& options = {});

/// The same with the draft's own tables and those of `options`.
Case with_tables(CaseDraft draft, const ReadOptions& options = {});

/// For units that other sources complete or amend. Throws InputError for faulty cells.
UnitRows units_of_table(std::string_view text, const std::string& source,
                        const UnitContext& context, const ReadOptions& options);

}  // namespace penstock::io
