#pragma once

#include <optional>

#include "study/run/ensemble.hpp"
#include "study/store/workspace.hpp"

namespace penstock::study {

/// Readies the workspace, with a file for each result that an earlier run left. Returns the rows
/// instead if the study is complete already. Throws InputError if there was an earlier run and it
/// may not be resumed, or had other inputs or options.
std::optional<Summary> begin_study(const Workspace& workspace, const StudyIdentity& identity,
                                   bool resume);

bool is_finished(const Task& task, const Parts& parts);

}  // namespace penstock::study
