#pragma once

#include <filesystem>
#include <vector>

#include "study/store/summary.hpp"

namespace penstock::study {

/// Joins all the shards of one sweep into the study that it would have written unsharded.
/// Throws InputError, naming each shard that is missing, unfinished, doubled or foreign.
/// With `may_replace`, `output` may be an earlier study of the same sweep.
Summary merge_shards(const std::vector<std::filesystem::path>& shards,
                     const std::filesystem::path& output, bool may_replace);

}  // namespace penstock::study
