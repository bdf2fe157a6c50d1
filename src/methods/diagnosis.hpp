#pragma once

#include <functional>
#include <string>

#include "resources/scenarios/scenario_set.hpp"

namespace penstock::methods {

/// Every rank enrols it. Root's call says why some scenario evidently has no schedule, one reason
/// to a line, or nothing.
std::function<std::string()> enrol_diagnosis(resources::ScenarioSet& scenarios);

}  // namespace penstock::methods
