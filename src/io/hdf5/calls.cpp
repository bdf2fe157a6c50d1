#include "io/hdf5/calls.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <cstring>
#include <system_error>
#include <type_traits>

#include "model/limits.hpp"
#include "penstock/error.hpp"

namespace penstock::io::hdf5 {

static_assert(std::is_same_v<hid_t, std::int64_t>);

Handle::~Handle() {
  if (id_ >= 0) {
    H5Idec_ref(id_);
  }
}

std::string last_error() {
  std::string cause;
  const H5E_walk2_t keep_innermost = [](unsigned, const H5E_error2_t* error, void* text) {
    *static_cast<std::string*>(text) = error->desc != nullptr ? error->desc : "";
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, keep_innermost, &cause);
  // A failed system call is reported among buffer addresses and offsets.
  const std::string marker = "errno = ";
  if (const auto at = cause.find(marker); at != std::string::npos) {
    const long number = std::strtol(&cause[at + marker.size()], nullptr, 10);
    return std::generic_category().message(static_cast<int>(number));
  }
  return cause;
}

void Checked::fail() const {
  if (writing_) {
    throw SystemError(fmt::format("cannot write {}: {}{}: {}", group_.file_name(), group_.path(),
                                  name_, last_error()));
  }
  refuse(fmt::format("the file is damaged ({})", last_error()));
}

Handle open_object(const Group& group, const std::string& name) {
  const auto check = Checked::reading(group, name);
  if (!group.has(name)) {
    check.refuse("is missing");
  }
  H5L_info_t link{};
  check(H5Lget_info(group.id(), name.c_str(), &link, H5P_DEFAULT));
  if (link.type != H5L_TYPE_HARD) {
    check.refuse("is a link; the data must be in its place");
  }
  return check.own(H5Oopen(group.id(), name.c_str(), H5P_DEFAULT));
}

Handle light_transfer(const Checked& check) {
  Handle transfer = check.own(H5Pcreate(H5P_DATASET_XFER));
  check(H5Pset_buffer(transfer.id(), std::size_t{1} << 14U, nullptr, nullptr));
  return transfer;
}

Handle text_type(const Checked& check) {
  Handle type = check.own(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type.id(), H5T_VARIABLE));
  check(H5Tset_cset(type.id(), H5T_CSET_UTF8));
  return type;
}

std::vector<std::string> read_strings(const Checked& check, hid_t stored_type, std::size_t count,
                                      const std::function<herr_t(hid_t, void*)>& read) {
  if (H5Tget_class(stored_type) != H5T_STRING) {
    check.refuse("must be text");
  }
  const std::size_t width = H5Tget_size(stored_type);
  if (width == 0 || count > model::limits::file_bytes / (width + sizeof(std::string))) {
    check.refuse("holds too much text");
  }
  std::vector<std::string> texts;
  texts.reserve(count);
  if (check(H5Tis_variable_str(stored_type)) > 0) {
    struct Pointers : std::vector<char*> {
      using vector::vector;
      ~Pointers() {
        for (char* text : *this) {
          H5free_memory(text);
        }
      }
    } pointers(count);
    check(read(stored_type, pointers.data()));
    for (const char* text : pointers) {
      texts.emplace_back(text != nullptr ? text : "");
    }
    return texts;
  }
  std::string block(count * width, '\0');
  check(read(stored_type, block.data()));
  for (std::size_t at = 0; at < block.size(); at += width) {
    texts.emplace_back(&block[at], strnlen(&block[at], width));
  }
  return texts;
}

}  // namespace penstock::io::hdf5
