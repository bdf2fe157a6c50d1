#pragma once

// What a sweep stores of a member or a chain: an ordinary result, with a little more beside it.

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>

#include "io/hdf5/group.hpp"
#include "penstock/options.hpp"
#include "penstock/result.hpp"

namespace penstock::study {

struct Solved {
  Case problem;
  Result result;
};

struct MemberRecord {
  Solved plan;
  /// Of a chain's window with scenarios: the plan's commitment, run on the case's own series.
  std::optional<Solved> outcome{};
  std::string note{};
  std::size_t iterations = 0;  ///< the stored history may be thinned

  /// What a chain goes on from.
  const Solved& kept() const { return outcome ? *outcome : plan; }
};

/// Atomic.
void save_member(const std::filesystem::path& path, const MemberRecord& record,
                 const Options& options, std::size_t history_stride);
MemberRecord read_member(const io::hdf5::Group& group);

}  // namespace penstock::study
