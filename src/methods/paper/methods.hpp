#pragma once

#include "methods/algorithm.hpp"

namespace penstock::paper {

/// Method 1 or Method 2 of Yan, Luh, Guan and Rogan (1992), as `options.method` says.
/// All arguments must outlive it.
std::unique_ptr<methods::Algorithm> make_method(const resources::System& system,
                                                parallel::Crew& crew, const Options& options);

}  // namespace penstock::paper
