#pragma once

#include <string>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::model {

/// Every rule of the format that the case breaks, each naming unit, field and rule.
std::vector<std::string> case_faults(const Case& problem);

/// Throws InputError with the case's faults, each after `source` (a file name) if one is given.
void validate(const Case& problem, const std::string& source = {});

}  // namespace penstock::model
