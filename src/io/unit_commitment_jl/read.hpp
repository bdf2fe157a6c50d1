#pragma once

// Instances of UnitCommitment.jl, from the unversioned ones to version 0.5, as its "Input data
// format" guide defines them. docs/imports.md gives the mapping.

#include <string>

#include "io/case_file.hpp"
#include "io/json/json_document.hpp"

namespace penstock::io::unit_commitment_jl {

bool is_instance(const JsonValue& root);

/// A valid case. Throws InputError with every fault found.
Case read(const JsonValue& root, const std::string& source, const ReadOptions& options);

}  // namespace penstock::io::unit_commitment_jl
