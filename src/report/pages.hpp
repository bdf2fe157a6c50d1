#pragma once

// Self-contained HTML pages that work offline. Each throws SystemError if the program was built
// without the chart library.

#include <string>

#include "io/hdf5/result_file.hpp"
#include "study/scaling/scaling_table.hpp"
#include "study/store/summary.hpp"

namespace penstock::report {

/// Another result, with whose commitment a page compares its own.
struct Comparison {
  std::string name;
  io::hdf5::StoredResult stored;
};

std::string solve_page(const io::hdf5::StoredResult& stored, const std::string& title,
                       const Comparison* against = nullptr);
std::string study_page(const study::Summary& summary, const std::string& title);
std::string scaling_page(const study::ScalingTable& table);

}  // namespace penstock::report
