#pragma once

#include <initializer_list>
#include <string>
#include <utility>

#include "io/csv/fleet.hpp"
#include "io/refusal.hpp"

namespace penstock::test {

/// A case and what its reader noted, a line each.
struct TableCase : Case {
  std::string notes;

  bool has_note(std::string_view words) const { return notes.find(words) != std::string::npos; }
};

using Tables = std::vector<std::pair<std::string, std::string>>;

/// From tables by kind. "scenarios/wet" is one of the kind "scenarios" in the file wet.csv, and
/// the key of an option sets that option.
inline TableCase from_tables(const Tables& tables) {
  io::CaseDraft draft;
  for (const auto& [key, text] : tables) {
    if (std::ranges::count(io::CaseDraft::option_keys(), key) > 0) {
      draft.set(key, text);
    } else {
      draft.tables.push_back(
          {key.substr(0, key.find('/')), key.substr(key.find('/') + 1) + ".csv", text});
    }
  }
  std::string notes;
  Case problem =
      io::with_tables(draft, {.on_note = [&](const std::string& note) { notes += note + '\n'; }});
  return {std::move(problem), notes};
}

inline void check_tables_refused(const Tables& tables,
                                 std::initializer_list<std::string_view> phrases) {
  check_refusal([&] { from_tables(tables); }, phrases);
}

/// The tables with one text replaced in those of one kind.
inline Tables edited(Tables tables, std::string_view kind, std::string_view from,
                     std::string_view to) {
  for (auto& [key, text] : tables) {
    text = key == kind ? replaced(text, from, to) : text;
  }
  return tables;
}

inline Tables operator+(Tables tables, const Tables& more) {
  tables.insert(tables.end(), more.begin(), more.end());
  return tables;
}

using Values = std::vector<double>;

inline constexpr const char* two_hours = "hour,demand\n1,100\n2,200\n";
inline constexpr const char* gas_and_sun =
    "name,type,Pmin,Pmax,marginal_cost\nGas,,40,500,10\nSun,solar,,50,\n";

}  // namespace penstock::test
