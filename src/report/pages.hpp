#pragma once

// Self-contained HTML pages that work offline. Each throws SystemError if the program was built
// without the chart library.

#include <optional>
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

/// With `hm3_in_water_unit`, flows are said to be in m3/s, and volumes are shown in hm3.
std::string solve_page(const io::hdf5::StoredResult& stored, const std::string& title,
                       const Comparison* against = nullptr,
                       std::optional<double> hm3_in_water_unit = {});
std::string study_page(const study::Summary& summary, const std::string& title);
std::string scaling_page(const study::ScalingTable& table);

}  // namespace penstock::report
