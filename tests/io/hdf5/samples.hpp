#pragma once

#include <string>

#include "generator/generate.hpp"
#include "io/hdf5/result_file.hpp"
#include "penstock/error.hpp"

namespace penstock::io::hdf5 {

/// A result in which every field of case, options and result differs from its default somewhere.
StoredResult full_result();

/// The message of the InputError that `read` throws, or "accepted".
template <class Read>
std::string refusal(Read read) {
  try {
    read();
    return "accepted";
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace penstock::io::hdf5
