#pragma once

// The bundled cases whose optima HiGHS found, from a formulation that shares nothing with ours.

#include <optional>
#include <string>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::test {

struct Reference {
  std::string file;            ///< within tests/cases
  std::optional<double> cost;  ///< the best known; absent if there is no schedule
  double bound = 0;

  Case read() const;
};

/// The cases whose paths begin with `prefix`. Of those, only the ones whose paths hold one of the
/// `quick` texts, unless there are none of these or $PENSTOCK_ALL_CASES is set.
std::vector<Reference> references(const std::string& prefix,
                                  const std::vector<std::string>& quick = {});

}  // namespace penstock::test
