#include "penstock/files.hpp"

#include "io/case_file.hpp"
#include "io/hdf5/result_file.hpp"

namespace penstock {

Case read_case(const std::filesystem::path& path) { return io::read_case(path); }

void write_result(const std::filesystem::path& path, const Case& problem, const Options& options,
                  const Result& result) {
  io::hdf5::write_result_file(path, problem, options, result);
}

}  // namespace penstock
