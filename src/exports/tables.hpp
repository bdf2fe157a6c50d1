#pragma once

// A result as tidy CSV: a row for each observation, and an empty cell where there is no value.

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/hdf5/result_file.hpp"

namespace penstock::exports {

std::vector<std::string> table_names();

/// Writes one table, in pieces. In the table of a study, each row begins with its member's name.
class TableWriter {
 public:
  using Sink = std::function<void(std::string_view)>;

  /// Writes the header. `table` is one of `table_names`. Volumes are multiplied by `volume_scale`,
  /// and the values of water divided by it.
  TableWriter(std::string_view table, bool by_member, Sink sink, double volume_scale = 1);

  /// True for the tables of iterations, false for those of a schedule and its prices.
  bool is_about_the_solve() const;

  /// `member` is given exactly if the table is by member.
  void add(const io::hdf5::StoredResult& stored, std::optional<std::string_view> member = {});

 private:
  std::size_t table_ = 0;
  Sink sink_;
  double volume_scale_;
};

}  // namespace penstock::exports
