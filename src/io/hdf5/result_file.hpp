#pragma once

// The format "penstock-result" of docs/hdf5.md.

#include <cstddef>
#include <filesystem>
#include <string>

#include "io/hdf5/group.hpp"
#include "penstock/case.hpp"
#include "penstock/options.hpp"
#include "penstock/result.hpp"

namespace penstock::io::hdf5 {

inline constexpr const char* result_format = "penstock-result";

struct StoredResult {
  Case problem;
  Options options;  ///< without callbacks
  Result result;
  std::string program_version;
  std::vector<int> iterations;  ///< the number, from 1, of each entry of `result.history`
};

/// `group` may hold other names and attributes. Prices, water values and history may be empty.
/// The history keeps every `history_stride`th iteration and the last; 0 keeps none.
void write_result(const Group& group, const Case& problem, const Options& options,
                  const Result& result, std::size_t history_stride = 1);
/// The case is valid and every table has its shape; the schedule is not audited again.
StoredResult read_result(const Group& group);
/// Reads no more than the case, and does not check the model's rules.
Case read_case_of_result(const Group& group);

/// Atomic.
void write_result_file(const std::filesystem::path& path, const Case& problem,
                       const Options& options, const Result& result);
StoredResult read_result_file(const std::filesystem::path& path);

}  // namespace penstock::io::hdf5
