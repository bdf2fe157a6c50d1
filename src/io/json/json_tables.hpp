#pragma once

#include "io/csv/fleet.hpp"
#include "io/json/json_object.hpp"

namespace penstock::io {

/// The tables that a case names, which are sought in `folder`, and how to read them.
void read_table_names(JsonObject& root, const std::filesystem::path& folder, CaseDraft& draft);

/// For a case whose lines, or steps, may come from tables: what `complete_grid` reads in others.
void read_draft_keys(JsonObject& root, CaseDraft& draft);

}  // namespace penstock::io
