#include "io/hdf5/calls.hpp"

namespace penstock::io::hdf5 {
namespace {

void write_attribute(const Checked& check, hid_t object, const std::string& name, hid_t type,
                     const void* value) {
  if (check(H5Aexists(object, name.c_str())) > 0) {
    check(H5Adelete(object, name.c_str()));
  }
  const Handle space = check.own(H5Screate(H5S_SCALAR));
  const Handle attribute =
      check.own(H5Acreate2(object, name.c_str(), type, space.id(), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute.id(), type, value));
}

Handle open_attribute(const Checked& check, hid_t object, const std::string& name) {
  if (check(H5Aexists(object, name.c_str())) == 0) {
    check.refuse("the attribute is missing");
  }
  Handle attribute = check.own(H5Aopen(object, name.c_str(), H5P_DEFAULT));
  const Handle space = check.own(H5Aget_space(attribute.id()));
  if (H5Sget_simple_extent_npoints(space.id()) != 1) {
    check.refuse("the attribute must hold one value");
  }
  return attribute;
}

template <class Number>
Number read_number_attribute(const Group& group, const std::string& name, hid_t type) {
  const auto check = Checked::reading(group, name);
  const Handle attribute = open_attribute(check, group.id(), name);
  const H5T_class_t stored = H5Tget_class(check.own(H5Aget_type(attribute.id())).id());
  if (stored != H5T_INTEGER && stored != H5Tget_class(type)) {
    check.refuse(type == H5T_NATIVE_DOUBLE ? "must be a number" : "must be a whole number");
  }
  Number value{};
  check(H5Aread(attribute.id(), type, &value));
  return value;
}

}  // namespace

void write_text_attribute(const Checked& check, hid_t object, const std::string& attribute,
                          const std::string& value) {
  const char* text = value.c_str();
  write_attribute(check, object, attribute, text_type(check).id(), &text);
}

std::string read_text_attribute(const Checked& check, hid_t object, const std::string& attribute) {
  const Handle opened = open_attribute(check, object, attribute);
  const Handle stored = check.own(H5Aget_type(opened.id()));
  return read_strings(check, stored.id(), 1, [&](hid_t type, void* buffer) {
    return H5Aread(opened.id(), type, buffer);
  })[0];
}

void Group::set_text(const std::string& attribute, const std::string& value) const {
  write_text_attribute(Checked::writing(*this, attribute), id(), attribute, value);
}

void Group::set_number(const std::string& attribute, double value) const {
  write_attribute(Checked::writing(*this, attribute), id(), attribute, H5T_NATIVE_DOUBLE, &value);
}

void Group::set_number(const std::string& attribute, const std::optional<double>& value) const {
  if (value) {
    set_number(attribute, *value);
  }
}

void Group::set_integer(const std::string& attribute, std::int64_t value) const {
  write_attribute(Checked::writing(*this, attribute), id(), attribute, H5T_NATIVE_INT64, &value);
}

bool Group::has_attribute(const std::string& attribute) const {
  return Checked::reading(*this, attribute)(H5Aexists(id(), attribute.c_str())) > 0;
}

std::string Group::text(const std::string& attribute) const {
  return read_text_attribute(Checked::reading(*this, attribute), id(), attribute);
}

double Group::number(const std::string& attribute) const {
  return read_number_attribute<double>(*this, attribute, H5T_NATIVE_DOUBLE);
}

std::optional<double> Group::optional_number(const std::string& attribute) const {
  return has_attribute(attribute) ? std::optional(number(attribute)) : std::nullopt;
}

std::int64_t Group::integer(const std::string& attribute) const {
  return read_number_attribute<std::int64_t>(*this, attribute, H5T_NATIVE_INT64);
}

}  // namespace penstock::io::hdf5
