#include "cli/table_options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/csv/fleet.hpp"
#include "model/faults.hpp"
#include "penstock/error.hpp"

namespace penstock::cli {

std::vector<Option> table_options() {
  return {{.name = "series",
           .takes = Takes::path,
           .placeholder = "FILE",
           .help = "a CSV table of series for the case, which may then be a CSV table of units",
           .repeatable = true},
          {.name = "with-table",
           .takes = Takes::text,
           .placeholder = "KIND=FILE",
           .help = fmt::format("a CSV table of another kind: {}, {}",
                               fmt::join(io::part_table_kinds, ", "),
                               fmt::join(io::series_table_kinds, ", ")),
           .repeatable = true},
          {.name = "table-option",
           .takes = Takes::text,
           .placeholder = "KEY=VALUE",
           .help = fmt::format("how to read the tables: {}",
                               fmt::join(io::CaseDraft::option_keys(), ", ")),
           .repeatable = true}};
}

std::vector<std::pair<std::string, std::string>> table_settings(const Arguments& arguments) {
  std::vector<std::pair<std::string, std::string>> settings;
  for (const auto& path : arguments.texts("series")) {
    settings.emplace_back("series", path);
  }
  for (const auto& [option, example] :
       {std::pair{"with-table", "lines=lines.csv"}, {"table-option", "date_order=day-first"}}) {
    for (const auto& text : arguments.texts(option)) {
      const auto sign = text.find('=');
      if (sign == std::string::npos || sign + 1 == text.size()) {
        throw InputError(fmt::format("--{} is {}, but must be such as {}", option,
                                     model::in_quotes(text), example));
      }
      settings.emplace_back(text.substr(0, sign), text.substr(sign + 1));
    }
  }
  return settings;
}

}  // namespace penstock::cli
