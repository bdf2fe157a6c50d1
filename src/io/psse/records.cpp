#include "io/psse/records.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/words.hpp"
#include "penstock/error.hpp"

namespace penstock::io::psse {

std::vector<std::string_view> fields_of(std::string_view line) {
  constexpr std::size_t most_fields = 100;
  std::vector<std::string_view> fields;
  for (line = trim(line); !line.empty() && line.front() != '/' && fields.size() < most_fields;) {
    const bool is_quoted = line.front() == '\'' || line.front() == '"';
    const std::size_t first = is_quoted ? 1 : 0;
    const std::size_t end =
        std::min(is_quoted ? line.find(line.front(), 1) : line.find_first_of(", \t/"), line.size());
    fields.push_back(trim(line.substr(first, end - first)));
    line = trim(line.substr(std::min(end + first, line.size())));
    line = trim(line.substr(line.starts_with(',') ? 1 : 0));
  }
  return fields;
}

std::optional<Record> Records::next_line() {
  while (!rest_.empty()) {
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++line_;
    if (!trim(line).starts_with("@!")) {
      return Record{line_, fields_of(line)};
    }
  }
  return std::nullopt;
}

std::optional<Record> Records::next_with_fields() {
  std::optional<Record> record = next_line();
  while (record && record->fields.empty()) {
    record = next_line();
  }
  return record;
}

Record Records::continuation() {
  if (auto record = next_with_fields()) {
    return std::move(*record);
  }
  throw InputError(
      fmt::format("{}: line {}: the file ends within a record; is it cut short?", source_, line_));
}

std::optional<Record> Records::next_in(std::string_view section, bool must_end) {
  if (is_closed_) {
    return std::nullopt;
  }
  std::optional<Record> record = next_with_fields();
  if (!record && must_end) {
    throw InputError(fmt::format("{}: line {}: the file ends within the {} data; is it cut short?",
                                 source_, line_, section));
  }
  const bool is_lone = record && record->fields.size() == 1;
  is_closed_ = !record || (is_lone && is_one_of(record->fields[0], {"Q", "q"}));
  return is_closed_ || (is_lone && record->fields[0] == "0") ? std::nullopt : record;
}

}  // namespace penstock::io::psse
