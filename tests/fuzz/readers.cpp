#include "fuzz/readers.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "audit/audit.hpp"
#include "io/csv/fleet.hpp"
#include "io/grids/on_grid.hpp"
#include "io/json/case_json.hpp"
#include "io/json/schedule_json.hpp"
#include "io/matpower/read.hpp"
#include "io/psse/read.hpp"
#include "io/text/text.hpp"
#include "io/xlsx/workbook.hpp"
#include "model/cautions.hpp"
#include "model/diagnosis/diagnose.hpp"
#include "penstock/error.hpp"
#include "support/example.hpp"

namespace penstock::test {
namespace {

template <typename Read>
auto unless_refused(Read read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void insist(bool holds, const char* what) {
  if (!holds) {
    throw std::logic_error(what);
  }
}

void exercise(const std::optional<Case>& problem) {
  constexpr int quick_hours = 500;
  if (problem && problem->hours <= quick_hours) {
    insist(io::case_from_json(io::case_to_json(*problem), "") == *problem, "a case changed");
    model::evident_infeasibilities(*problem);
    model::cautions(*problem);
  }
}

void read_as_json(const std::string& text) {
  // A case that names tables would send the fuzzer to other files.
  if (text.find("fleet") == std::string::npos && text.find("series") == std::string::npos &&
      text.find("tables") == std::string::npos) {
    exercise(unless_refused([&] { return io::case_from_json(text, "", {true, {}}); }));
  }
  unless_refused([&] {
    return model::audit(mixed_case(), io::schedule_from_json(text, "", mixed_case()).schedule);
  });
}

void read_as_tables(const std::string& text) {
  static const std::vector day{io::hourly_series("hour,load\n1,5\n2,6\n3,7\n", "")};
  for (const auto kind : io::part_table_kinds) {
    const bool is_all = kind == "fleet";
    const io::CaseDraft draft{.problem = is_all ? Case() : mixed_case(),
                              .is_whole = !is_all,
                              .tables = {{std::string(kind), "", text}}};
    exercise(unless_refused(
        [&] { return io::with_series(draft, std::span(day).first(is_all ? 1 : 0)); }));
  }
  for (const auto& options : {io::SeriesOptions{}, io::SeriesOptions{{}, true, 30}}) {
    if (const auto series = unless_refused([&] { return io::hourly_series(text, "", options); })) {
      for (const auto& column : series->columns) {
        insist(std::ssize(column) == series->hours, "a column has the wrong length");
        insist(std::ranges::all_of(column, [](double x) { return std::isfinite(x); }),
               "a column has a gap");
      }
      Case fleet = mixed_case();
      fleet.hours = 0;
      exercise(unless_refused([&] { return io::with_series({fleet}, std::vector{*series}); }));
    }
  }
}

void read_as_grid(const std::string& text) {
  const io::ReadOptions options{true, {}};
  unless_refused([&] { return io::grids::read_grid(text, "", options); });
  exercise(unless_refused(
      [&] { return io::with_tables(io::matpower::read_draft(text, "", options), options); }));
}

void read_as_workbook(const std::string& bytes) {
  unless_refused([&] {
    const io::xlsx::Workbook book(bytes, "");
    for (const io::xlsx::Sheet& sheet : book.sheets()) {
      read_as_tables(book.text_of(sheet));
    }
    return true;
  });
}

}  // namespace
}  // namespace penstock::test

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  const auto text =
      penstock::test::unless_refused([&] { return penstock::io::decode_text(bytes, ""); });
  if (bytes.starts_with("PK")) {
    penstock::test::read_as_workbook(bytes);
  } else if (text && text->starts_with('{')) {
    penstock::test::read_as_json(*text);
  } else if (text &&
             (penstock::io::matpower::is_case(*text) || penstock::io::psse::is_raw(*text))) {
    penstock::test::read_as_grid(*text);
  } else if (text) {
    penstock::test::read_as_tables(*text);
  }
  return 0;
}
