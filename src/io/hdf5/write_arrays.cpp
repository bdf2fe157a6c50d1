#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "io/hdf5/calls.hpp"

namespace penstock::io::hdf5 {
namespace {

struct ArrayData {
  hid_t type = -1;
  const void* values = nullptr;
  std::size_t count = 0;
};

/// Both layouts carry a checksum: a small array lies within its header, a large one in chunks.
Handle checksummed_layout(const Checked& check, const ArrayData& data, std::vector<hsize_t> shape) {
  constexpr std::size_t compact_bytes = 16'000;
  constexpr hsize_t chunk_values = 100'000;
  Handle properties = check.own(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_obj_track_times(properties.id(), false));
  if (data.count == 0) {
    return properties;
  }
  if (data.count * H5Tget_size(data.type) <= compact_bytes) {
    check(H5Pset_layout(properties.id(), H5D_COMPACT));
  } else if (H5Tget_class(data.type) != H5T_STRING) {
    const hsize_t chunks = (data.count + chunk_values - 1) / chunk_values;
    shape[0] = (shape[0] + chunks - 1) / chunks;
    check(H5Pset_chunk(properties.id(), static_cast<int>(shape.size()), shape.data()));
    check(H5Pset_fletcher32(properties.id()));
  }
  return properties;
}

Handle create_array(const Group& group, const std::string& name, const ArrayData& data,
                    const std::vector<hsize_t>& shape) {
  const auto check = Checked::writing(group, name);
  if (std::accumulate(shape.begin(), shape.end(), hsize_t{1}, std::multiplies()) != data.count) {
    throw std::logic_error(fmt::format("{}{} does not fill its axes", group.path(), name));
  }
  const Handle space =
      check.own(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Handle layout = checksummed_layout(check, data, shape);
  // Without a cache of chunks, a failure to write shows here rather than on closing.
  const Handle access = check.own(H5Pcreate(H5P_DATASET_ACCESS));
  check(H5Pset_chunk_cache(access.id(), 0, 0, 1));
  Handle array = check.own(H5Dcreate2(group.id(), name.c_str(), data.type, space.id(), H5P_DEFAULT,
                                      layout.id(), access.id()));
  if (data.count > 0) {
    check(
        H5Dwrite(array.id(), data.type, H5S_ALL, H5S_ALL, light_transfer(check).id(), data.values));
  }
  return array;
}

void create_axis(const Group& group, const std::string& name, const ArrayData& labels) {
  const Handle axis = create_array(group, name, labels, {labels.count});
  Checked::writing(group, name)(H5DSset_scale(axis.id(), name.c_str()));
}

void create_array_on_axes(const Group& group, const std::string& name, const ArrayData& data,
                          const Axes& axes, const std::string& units) {
  const auto check = Checked::writing(group, name);
  std::vector<Handle> scales;
  std::vector<hsize_t> shape;
  for (const std::string& axis : axes) {
    scales.push_back(check.own(H5Dopen2(group.id(), axis.c_str(), H5P_DEFAULT)));
    const Handle space = check.own(H5Dget_space(scales.back().id()));
    shape.push_back(static_cast<hsize_t>(check(H5Sget_simple_extent_npoints(space.id()))));
  }
  const Handle array = create_array(group, name, data, shape);
  for (unsigned dimension = 0; dimension < axes.size(); ++dimension) {
    check(H5DSattach_scale(array.id(), scales[dimension].id(), dimension));
    check(H5DSset_label(array.id(), dimension, axes[dimension].c_str()));
  }
  if (!units.empty()) {
    write_text_attribute(check, array.id(), "units", units);
  }
}

std::vector<const char*> c_strings(const Checked& check, std::span<const std::string> texts) {
  std::vector<const char*> pointers;
  for (const std::string& text : texts) {
    if (text.find('\0') != std::string::npos) {
      check.refuse("HDF5 cannot hold text with a NUL character");
    }
    pointers.push_back(text.c_str());
  }
  return pointers;
}

}  // namespace

void Group::write_axis(const std::string& name, std::span<const std::string> labels) const {
  const auto check = Checked::writing(*this, name);
  create_axis(*this, name, {text_type(check).id(), c_strings(check, labels).data(), labels.size()});
}

void Group::write_axis(const std::string& name, std::span<const int> labels) const {
  create_axis(*this, name, {H5T_NATIVE_INT, labels.data(), labels.size()});
}

void Group::write_axis(const std::string& name, std::size_t count) const {
  std::vector<int> labels(count);
  std::iota(labels.begin(), labels.end(), 1);
  write_axis(name, labels);
}

void Group::write(const std::string& name, std::span<const double> values, const Axes& axes,
                  const std::string& units) const {
  create_array_on_axes(*this, name, {H5T_NATIVE_DOUBLE, values.data(), values.size()}, axes, units);
}

void Group::write(const std::string& name, std::span<const int> values, const Axes& axes,
                  const std::string& units) const {
  create_array_on_axes(*this, name, {H5T_NATIVE_INT, values.data(), values.size()}, axes, units);
}

void Group::write(const std::string& name, std::span<const std::uint8_t> values,
                  const Axes& axes) const {
  create_array_on_axes(*this, name, {H5T_NATIVE_UINT8, values.data(), values.size()}, axes, {});
}

void Group::write(const std::string& name, std::span<const std::string> values,
                  const Axes& axes) const {
  const auto check = Checked::writing(*this, name);
  create_array_on_axes(*this, name,
                       {text_type(check).id(), c_strings(check, values).data(), values.size()},
                       axes, {});
}

void Group::write(const std::string& name, const HourlyTable& rows, const Axes& axes,
                  const std::string& units) const {
  std::vector<double> flat;
  flat.reserve(std::accumulate(rows.begin(), rows.end(), std::size_t{0},
                               [](std::size_t sum, const auto& row) { return sum + row.size(); }));
  for (const auto& row : rows) {
    flat.insert(flat.end(), row.begin(), row.end());
  }
  write(name, flat, axes, units);
}

}  // namespace penstock::io::hdf5
