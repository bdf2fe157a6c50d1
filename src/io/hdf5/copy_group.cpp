// H5Ocopy leaves the references between arrays and their dimension scales pointing into the old
// file, so a group is copied by reading and writing it. That also verifies its checksums.

#include <array>

#include "io/hdf5/calls.hpp"

namespace penstock::io::hdf5 {
namespace {

void copy_attributes(const Group& from, const Group& to) {
  std::vector<std::string> names;
  const H5A_operator2_t add = [](hid_t, const char* name, const H5A_info_t*, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  Checked::reading(from,
                   {})(H5Aiterate2(from.id(), H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names));
  for (const std::string& name : names) {
    const auto check = Checked::reading(from, name);
    const Handle attribute = check.own(H5Aopen(from.id(), name.c_str(), H5P_DEFAULT));
    const H5T_class_t kind = H5Tget_class(check.own(H5Aget_type(attribute.id())).id());
    if (kind == H5T_STRING) {
      to.set_text(name, from.text(name));
    } else if (kind == H5T_INTEGER) {
      to.set_integer(name, from.integer(name));
    } else {
      to.set_number(name, from.number(name));
    }
  }
}

Axes axes_of(const Group& group, const std::string& name, hid_t array) {
  Axes axes(group.shape(name).size());
  for (unsigned dimension = 0; dimension < axes.size(); ++dimension) {
    std::array<char, 256> label{};
    Checked::reading(group, name)(H5DSget_label(array, dimension, label.data(), label.size()));
    axes[dimension] = label.data();
    if (axes[dimension].empty()) {
      group.refuse(name, "has a dimension without a name");
    }
  }
  return axes;
}

void copy_axis(const Group& from, const Group& to, const std::string& name, hid_t axis) {
  if (H5Tget_class(Checked::reading(from, name).own(H5Dget_type(axis)).id()) == H5T_STRING) {
    to.write_axis(name, from.read_texts(name));
  } else {
    to.write_axis(name, from.read_integers(name));
  }
}

void copy_array(const Group& from, const Group& to, const std::string& name, hid_t array) {
  const auto check = Checked::reading(from, name);
  const Axes axes = axes_of(from, name, array);
  const Handle type = check.own(H5Dget_type(array));
  const std::string units =
      check(H5Aexists(array, "units")) > 0 ? read_text_attribute(check, array, "units") : "";
  if (H5Tget_class(type.id()) == H5T_STRING) {
    to.write(name, from.read_texts(name, axes), axes);
  } else if (H5Tget_class(type.id()) == H5T_FLOAT) {
    to.write(name, from.read_numbers(name, axes), axes, units);
  } else if (const auto values = from.read_integers(name, axes); H5Tget_size(type.id()) == 1) {
    to.write(name, std::vector<std::uint8_t>(values.begin(), values.end()), axes);
  } else {
    to.write(name, values, axes, units);
  }
}

}  // namespace

void Group::copy_group(const Group& source, const std::string& name) const {
  create_group(name).copy_contents(source);
}

void Group::copy_contents(const Group& source) const {
  // Hard links can form a loop.
  constexpr std::size_t longest_path = 500;
  if (source.path().size() > longest_path) {
    source.refuse({}, "groups are nested too deeply");
  }
  const Group& target = *this;
  copy_attributes(source, target);
  std::vector<std::pair<std::string, Handle>> arrays;
  for (const std::string& child : source.children()) {
    Handle object = open_object(source, child);
    if (H5Iget_type(object.id()) == H5I_GROUP) {
      target.copy_group(source.group(child), child);
    } else if (Checked::reading(source, child)(H5DSis_scale(object.id())) > 0) {
      copy_axis(source, target, child, object.id());
    } else {
      arrays.emplace_back(child, std::move(object));
    }
  }
  for (const auto& [child, array] : arrays) {
    copy_array(source, target, child, array.id());
  }
}

}  // namespace penstock::io::hdf5
