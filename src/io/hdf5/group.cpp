#include <fmt/format.h>

#include <algorithm>

#include "io/hdf5/calls.hpp"
#include "penstock/error.hpp"

namespace penstock::io::hdf5 {

Group::Group(Handle handle, std::string file, std::string path)
    : handle_(std::move(handle)), file_(std::move(file)), path_(std::move(path)) {}

Group Group::create_group(const std::string& name) const {
  const auto check = Checked::writing(*this, name);
  const Handle properties = check.own(H5Pcreate(H5P_GROUP_CREATE));
  check(H5Pset_obj_track_times(properties.id(), false));
  // Past eight links or attributes HDF5 would build indexes larger than what most groups hold.
  check(H5Pset_link_phase_change(properties.id(), 64, 48));
  check(H5Pset_attr_phase_change(properties.id(), 32, 24));
  return {check.own(H5Gcreate2(id(), name.c_str(), H5P_DEFAULT, properties.id(), H5P_DEFAULT)),
          file_, path_ + name + "/"};
}

Group Group::group(const std::string& name) const {
  Handle object = open_object(*this, name);
  if (H5Iget_type(object.id()) != H5I_GROUP) {
    refuse(name, "must be a group");
  }
  return {std::move(object), file_, path_ + name + "/"};
}

bool Group::has(const std::string& name) const {
  return Checked::reading(*this, name)(H5Lexists(id(), name.c_str(), H5P_DEFAULT)) > 0;
}

std::vector<std::string> Group::children() const {
  std::vector<std::string> names;
  const H5L_iterate_t add = [](hid_t, const char* name, const H5L_info_t*, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  Checked::reading(*this,
                   {})(H5Literate(id(), H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, add, &names));
  std::sort(names.begin(), names.end());
  return names;
}

void Group::refuse(const std::string& name, const std::string& fault) const {
  const std::string place = path_ + name;
  throw InputError(place == "/" ? fmt::format("{}: {}", file_, fault)
                                : fmt::format("{}: {}: {}", file_, place, fault));
}

void mark_format(const Group& group, const std::string& format, int version) {
  group.set_text("format", format);
  group.set_integer("format_version", version);
}

std::string format_of(const Group& group) {
  try {
    const std::string format = group.text("format");
    return format.starts_with("penstock-") ? format : std::string();
  } catch (const InputError&) {
    return {};  // Another program's file lacks the attribute, or uses it in its own way.
  }
}

void require_format(const Group& group, const std::string& format, int newest_version) {
  const std::string found = format_of(group);
  if (found.empty()) {
    group.refuse({}, fmt::format("this is HDF5 of another program, not a {} file", format));
  }
  if (found != format) {
    group.refuse({}, fmt::format("this is a {} file, not a {} file", found, format));
  }
  const std::int64_t version = group.integer("format_version");
  if (version > newest_version) {
    group.refuse({}, fmt::format("{} version {} is newer than this Penstock, which reads up to "
                                 "version {}; upgrade Penstock",
                                 format, version, newest_version));
  }
  if (version < 1) {
    group.refuse("format_version", "must be at least 1");
  }
}

}  // namespace penstock::io::hdf5
