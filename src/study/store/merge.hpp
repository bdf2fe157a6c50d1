#pragma once

#include <filesystem>
#include <vector>

#include "study/store/summary.hpp"

namespace penstock::study {

/// Joins all the shards of one sweep into the study that it would have written unsharded.
/// Throws InputError, naming each shard that is missing, unfinished, doubled or foreign.
Summary merge_shards(const std::vector<std::filesystem::path>& shards,
                     const std::filesystem::path& output);

}  // namespace penstock::study
