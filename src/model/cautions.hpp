#pragma once

// Rules of the model that a case probably does not mean to invoke.

#include <string>
#include <vector>

#include "penstock/case.hpp"

namespace penstock::model {

/// A sentence for each such rule that can change the answer of this valid case.
std::vector<std::string> cautions(const Case& problem);

/// The sentence for weights that are meant as probabilities, or nothing if they add up to 1.
std::string caution_on_probabilities(const std::vector<double>& weights);

}  // namespace penstock::model
