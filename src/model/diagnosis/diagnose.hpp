#pragma once

#include <string>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::model {

/// Proofs, in the user's terms, that a valid case has no schedule. Finding none proves nothing.
/// Takes time in proportion to units times steps times scenarios, and one screening of a grid with
/// hard limits, so that it can run before every solve.
std::vector<std::string> evident_infeasibilities(const Case& problem);

}  // namespace penstock::model
