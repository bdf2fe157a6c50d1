#pragma once

// Results go to standard output; progress, notes and errors to standard error. A closed pipe or
// a full log never interrupts the work.

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace penstock::cli {

/// Each adds a line end. Control characters in users' text are shown as '?'.
void print_line(std::string_view text);
void log_line(std::string_view text);
void log_note(std::string_view text);
/// "penstock: " before each line of the message.
void log_error(std::string_view message);

/// 1234567.891 as "1,234,567.89".
std::string with_separators(double value, int decimals = 2);
/// "1 hour", "2 hours".
std::string counted(std::size_t count, std::string_view noun);
/// One a line, and past `most` a count of the rest.
std::string listed(const std::vector<std::string>& lines, std::size_t most = 20);

}  // namespace penstock::cli
