#pragma once

#include <filesystem>

#include "study/evaluation/evaluation.hpp"

namespace penstock::study {

/// From a result file or a JSON schedule, of this case or of any with the same thermal units and
/// steps. Throws InputError if it is neither, or does not fit.
model::OnTable read_commitment(const std::filesystem::path& path, const Case& problem);

/// The format "penstock-evaluation" of docs/studies.md. Both are atomic.
void write_evaluation(const std::filesystem::path& path, const Evaluation& evaluation);
/// A row for each plan in each scenario.
void write_evaluation_csv(const std::filesystem::path& path, const Evaluation& evaluation);

}  // namespace penstock::study
