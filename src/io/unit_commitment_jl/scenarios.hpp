#pragma once

// UnitCommitment.jl's stochastic form: one whole instance for each scenario.

#include "io/case_file.hpp"

namespace penstock::io::unit_commitment_jl {

/// The first file as a valid case, with itself and each of `options.scenario_files` as a scenario
/// that holds only what differs. Throws InputError if they differ in what scenarios must share.
Case read_scenarios(const std::filesystem::path& first, const ReadOptions& options);

}  // namespace penstock::io::unit_commitment_jl
