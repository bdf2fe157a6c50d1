#pragma once

// Cases in any of the formats of docs/formats.md.

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::io {

struct ReadOptions {
  /// Leave out what a UnitCommitment.jl file holds and Penstock does not model, rather than refuse;
  /// and its grid too.
  bool leave_out_unmodelled = false;
  /// Told, a sentence at a time, of whatever was left out, approximated or filled in.
  std::function<void(const std::string&)> on_note;
  /// Join all buses into one, whatever the format.
  bool one_bus = false;
  /// Read RTS-GMLC's grid, and keep UnitCommitment.jl's in spite of `leave_out_unmodelled`.
  bool with_network = false;
  /// Read RTS-GMLC's seven reserve products in the place of its summed spinning reserve.
  bool with_products = false;
  /// Make every line a contingency.
  bool all_outages = false;
  /// Make no line a contingency.
  bool no_outages = false;
  /// A MATPOWER or PSS/E file whose buses and lines become the grid of the case's fleet.
  std::filesystem::path grid{};
  /// More UnitCommitment.jl files, each another scenario of the one that is read.
  std::vector<std::filesystem::path> scenario_files{};
  /// More CSV tables by kind, and how to read them: what `CaseDraft::set` takes.
  std::vector<std::pair<std::string, std::string>> tables{};

  void note(const std::string& sentence) const {
    if (on_note) {
      on_note(sentence);
    }
  }
};

/// A valid case from a file or folder in any of the formats, told apart by content. A case that
/// has no name takes the file's stem. Throws InputError with every fault found.
Case read_case(const std::filesystem::path& path, const ReadOptions& options = {});

/// Writes atomically: HDF5 if the name ends in .h5 or .hdf5, JSON if in .json or .json.gz.
void write_case(const std::filesystem::path& path, const Case& problem);

}  // namespace penstock::io
