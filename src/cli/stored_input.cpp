#include "cli/stored_input.hpp"

#include "io/text/measure.hpp"
#include "penstock/error.hpp"
#include "study/scaling/scaling_table.hpp"
#include "study/store/study_file.hpp"

namespace penstock::cli {

StoredKind stored_kind(const std::filesystem::path& path) {
  if (!io::hdf5::is_hdf5_file(path)) {
    return StoredKind::other;
  }
  const std::string format = io::hdf5::format_of(io::hdf5::File::open(path).root());
  if (format == io::hdf5::result_format) {
    return StoredKind::result;
  }
  if (format == study::study_format) {
    return StoredKind::study;
  }
  return format == study::scaling_format ? StoredKind::scaling : StoredKind::other;
}

io::hdf5::StoredResult load_result(const std::filesystem::path& path) {
  if (stored_kind(path) == StoredKind::study) {
    throw InputError(path.string() + ": this is a study; `penstock extract` takes a member out");
  }
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored) && !io::hdf5::is_hdf5_file(path)) {
    throw InputError(path.string() +
                     ": this is not an HDF5 result; `penstock solve CASE -o RESULT.h5` makes one");
  }
  return io::hdf5::read_result_file(path);
}

Option hm3_option() {
  return {.name = "hm3", .help = "the case's flows are in m3/s; give its volumes in hm3"};
}

std::optional<double> hm3_in_water_unit(const Arguments& arguments) {
  return arguments.has("hm3") ? std::optional(io::cubic_metres_in_water_unit / 1e6) : std::nullopt;
}

}  // namespace penstock::cli
