#pragma once

#include "engine/core/progress.h"
#include "engine/io/results/outputs.h"

namespace firnlight {

/// What a study that makes results gets from whoever starts it.
struct Work {
    Progress progress;
    std::size_t memoryBytes = 0;
    Outputs* outputs = nullptr; ///< null if nothing is to be kept
    /// Equal for work with the same inputs and settings, whatever its shard, threads or memory.
    /// It takes in the side files that readers have reported so far.
    std::function<std::string()> fingerprint;
};

} // namespace firnlight
