#pragma once

#include <string>
#include <vector>

#include "model/faults.hpp"
#include "penstock/error.hpp"

namespace penstock::study {

/// If there are faults, throws an InputError with the first of them, one on each line.
inline void refuse_faults(const std::vector<std::string>& lines) {
  model::Faults faults;
  for (const std::string& line : lines) {
    faults.add(line);
  }
  faults.throw_if_any();
}

}  // namespace penstock::study
