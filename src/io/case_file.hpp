#pragma once

// Cases in any of the formats of docs/formats.md.

#include <filesystem>
#include <functional>
#include <string>

#include "penstock/case.hpp"

namespace penstock::io {

struct ReadOptions {
  /// Leave out what a UnitCommitment.jl file holds and Penstock does not model, rather than refuse.
  bool leave_out_unmodelled = false;
  /// Told, a sentence at a time, of whatever was left out, approximated or filled in.
  std::function<void(const std::string&)> on_note;

  void note(const std::string& sentence) const {
    if (on_note) {
      on_note(sentence);
    }
  }
};

/// A valid case from a JSON, UnitCommitment.jl or HDF5 file, told apart by content. A case that
/// has no name takes the file's stem. Throws InputError with every fault found.
Case read_case(const std::filesystem::path& path, const ReadOptions& options = {});

/// Writes atomically: HDF5 if the name ends in .h5 or .hdf5, JSON if in .json or .json.gz.
void write_case(const std::filesystem::path& path, const Case& problem);

}  // namespace penstock::io
