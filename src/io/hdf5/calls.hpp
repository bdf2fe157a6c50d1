#pragma once

// Checked calls to the HDF5 library, for the files that implement Group and File.

#include <hdf5.h>
#include <hdf5_hl.h>

#include <functional>
#include <string>
#include <vector>

#include "io/hdf5/group.hpp"

namespace penstock::io::hdf5 {

/// The cause of the last failed call.
std::string last_error();

/// Turns the failure of a call on behalf of one object into an error that names it.
class Checked {
 public:
  static Checked reading(const Group& group, const std::string& name) {
    return {group, name, false};
  }
  static Checked writing(const Group& group, const std::string& name) {
    return {group, name, true};
  }

  template <class Status>
  Status operator()(Status status) const {
    if (status < 0) {
      fail();
    }
    return status;
  }
  Handle own(hid_t id) const { return Handle((*this)(id)); }
  [[noreturn]] void refuse(const std::string& fault) const { group_.refuse(name_, fault); }

 private:
  Checked(const Group& group, const std::string& name, bool writing)
      : group_(group), name_(name), writing_(writing) {}
  [[noreturn]] void fail() const;

  const Group& group_;
  const std::string& name_;
  bool writing_;
};

/// Opens a group or an array. Links that lead elsewhere are refused.
Handle open_object(const Group& group, const std::string& name);

/// Transfer properties without the megabyte that HDF5 otherwise clears for every conversion.
Handle light_transfer(const Checked& check);

/// UTF-8 of any length.
Handle text_type(const Checked& check);

/// Reads `count` texts of fixed or variable length; `read` fills a buffer with the given type.
std::vector<std::string> read_strings(const Checked& check, hid_t stored_type, std::size_t count,
                                      const std::function<herr_t(hid_t, void*)>& read);

void write_text_attribute(const Checked& check, hid_t object, const std::string& attribute,
                          const std::string& value);
std::string read_text_attribute(const Checked& check, hid_t object, const std::string& attribute);

}  // namespace penstock::io::hdf5
