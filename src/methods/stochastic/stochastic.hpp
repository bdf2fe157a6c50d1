#pragma once

#include "methods/algorithm.hpp"

namespace penstock::methods {

/// The default method for a case with scenarios. `dealt` is this rank's message from
/// `ScenarioSet::deal`; `problem` is the user's case, which only root reads. The arguments that are
/// references must outlive the algorithm.
std::unique_ptr<Algorithm> make_stochastic(const Case& problem, std::span<const std::byte> dealt,
                                           parallel::Crew& crew,
                                           const parallel::Communicator& ranks,
                                           const Options& options);

}  // namespace penstock::methods
