#pragma once

#include <stdexcept>

namespace penstock {

/// A case, file or option breaks a rule. The text has one fault on each line.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The system failed: a file cannot be written, or memory ran out.
class SystemError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace penstock
