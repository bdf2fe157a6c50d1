#pragma once

#include <optional>
#include <string>

#include "cli/terminal.hpp"
#include "penstock/options.hpp"

namespace penstock::cli {

/// Prints a table of bound, best cost, gap and time. Rows are plain lines, and come ever more
/// seldom as the solve goes on, so that a night's log stays short.
class ProgressTable {
 public:
  explicit ProgressTable(std::function<void(std::string_view)> print = log_line)
      : print_(std::move(print)) {}

  void operator()(const Progress& progress);

 private:
  bool is_due(const Progress& progress) const;

  std::function<void(std::string_view)> print_;
  int rows_ = 0;
  std::string phase_;
  std::optional<double> bound_;
  std::optional<double> cost_;
  double seconds_ = 0;
};

/// "0.0312%", or "-" for none.
std::string gap_text(const std::optional<double>& gap);

}  // namespace penstock::cli
