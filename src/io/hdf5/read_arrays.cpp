#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <limits>

#include "io/hdf5/calls.hpp"
#include "model/limits.hpp"

namespace penstock::io::hdf5 {
namespace {

struct OpenArray {
  Handle handle;
  Handle type;
  Shape shape;
  std::size_t count = 1;
};

OpenArray open_array(const Group& group, const std::string& name) {
  const auto check = Checked::reading(group, name);
  OpenArray array;
  array.handle = open_object(group, name);
  if (H5Iget_type(array.handle.id()) != H5I_DATASET) {
    check.refuse("must be an array");
  }
  array.type = check.own(H5Dget_type(array.handle.id()));
  const Handle space = check.own(H5Dget_space(array.handle.id()));
  if (H5Sget_simple_extent_type(space.id()) == H5S_NULL) {
    check.refuse("holds no data");
  }
  std::vector<hsize_t> lengths(check(H5Sget_simple_extent_ndims(space.id())));
  check(H5Sget_simple_extent_dims(space.id(), lengths.data(), nullptr));
  constexpr std::size_t most = model::limits::unit_hours;
  for (const hsize_t length : lengths) {
    if (length > most || array.count * length > most) {
      check.refuse(fmt::format("has more than {} values, which is the limit", most));
    }
    array.count *= length;
    array.shape.push_back(length);
  }
  return array;
}

/// A few bytes of header can declare gigabytes, or another file, as an array's values.
void require_stored_values(const Checked& check, const OpenArray& array) {
  constexpr hsize_t best_compression = 2000;
  const Handle layout = check.own(H5Dget_create_plist(array.handle.id()));
  if (H5Pget_layout(layout.id()) == H5D_VIRTUAL || H5Pget_external_count(layout.id()) != 0) {
    check.refuse("keeps its values in another file");
  }
  const hsize_t stored = H5Dget_storage_size(array.handle.id());
  const hsize_t expansion = H5Pget_nfilters(layout.id()) > 0 ? best_compression : 1;
  if (array.count * H5Tget_size(array.type.id()) / expansion > stored ||
      (array.count > 0 && stored == 0)) {
    check.refuse(fmt::format("declares {} values that the file does not hold", array.count));
  }
}

OpenArray open_for_reading(const Group& group, const std::string& name, const Axes& axes) {
  OpenArray array = open_array(group, name);
  Shape expected;
  for (const std::string& axis : axes) {
    expected.push_back(open_array(group, axis).count);
  }
  if (!axes.empty() && array.shape != expected) {
    group.refuse(name, fmt::format("has shape ({}), but ({}) is ({})", fmt::join(array.shape, ", "),
                                   fmt::join(axes, ", "), fmt::join(expected, ", ")));
  }
  require_stored_values(Checked::reading(group, name), array);
  return array;
}

herr_t read_values(const Checked& check, const OpenArray& array, hid_t type, void* buffer) {
  const Handle transfer = light_transfer(check);
  return check(H5Dread(array.handle.id(), type, H5S_ALL, H5S_ALL, transfer.id(), buffer));
}

}  // namespace

Shape Group::shape(const std::string& name) const { return open_array(*this, name).shape; }

bool Group::holds_texts(const std::string& name) const {
  return H5Tget_class(open_array(*this, name).type.id()) == H5T_STRING;
}

std::string Group::units(const std::string& name) const {
  const auto check = Checked::reading(*this, name);
  const OpenArray array = open_array(*this, name);
  return check(H5Aexists(array.handle.id(), "units")) > 0
             ? read_text_attribute(check, array.handle.id(), "units")
             : std::string();
}

std::vector<double> Group::read_numbers(const std::string& name, const Axes& axes) const {
  const OpenArray array = open_for_reading(*this, name, axes);
  const H5T_class_t kind = H5Tget_class(array.type.id());
  if (kind != H5T_FLOAT && kind != H5T_INTEGER) {
    refuse(name, "must hold numbers");
  }
  std::vector<double> values(array.count);
  if (!values.empty()) {
    read_values(Checked::reading(*this, name), array, H5T_NATIVE_DOUBLE, values.data());
  }
  return values;
}

std::vector<int> Group::read_integers(const std::string& name, const Axes& axes) const {
  std::vector<int> values;
  // By way of doubles, because HDF5 would round and clip without a word.
  for (const double value : read_numbers(name, axes)) {
    if (value != std::trunc(value) || std::abs(value) > std::numeric_limits<int>::max()) {
      refuse(name, fmt::format("must hold whole numbers of 32 bits, not {}", value));
    }
    values.push_back(static_cast<int>(value));
  }
  return values;
}

std::vector<std::string> Group::read_texts(const std::string& name, const Axes& axes) const {
  const OpenArray array = open_for_reading(*this, name, axes);
  if (array.count == 0) {
    return {};
  }
  const auto check = Checked::reading(*this, name);
  return read_strings(check, array.type.id(), array.count, [&](hid_t type, void* buffer) {
    return read_values(check, array, type, buffer);
  });
}

HourlyTable Group::read_table(const std::string& name, const Axes& axes) const {
  const Shape lengths = shape(name);
  if (lengths.size() != 2 || (lengths[1] == 0 && lengths[0] > model::limits::units)) {
    refuse(name, "must be a table of two dimensions");
  }
  const std::vector<double> flat = read_numbers(name, axes);
  HourlyTable rows(lengths[0]);
  const double* next = flat.data();
  for (auto& row : rows) {
    row.assign(next, next + lengths[1]);
    next += lengths[1];
  }
  return rows;
}

}  // namespace penstock::io::hdf5
