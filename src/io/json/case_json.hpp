#pragma once

#include <filesystem>
#include <string>

#include "io/case_file.hpp"
#include "penstock/case.hpp"

namespace penstock::io {

struct CaseDraft;

/// A valid case from UTF-8 text in Penstock's or UnitCommitment.jl's format. `source` is named in
/// messages, and tables that the case refers to are sought beside it.
Case case_from_json(std::string text, const std::filesystem::path& source,
                    const ReadOptions& options = {});

/// The same for a case that tables are still to complete.
CaseDraft draft_from_json(const std::string& text, const std::filesystem::path& source,
                          const ReadOptions& options = {});

/// Text from which `case_from_json` gives back an equal case.
std::string case_to_json(const Case& problem);

}  // namespace penstock::io
