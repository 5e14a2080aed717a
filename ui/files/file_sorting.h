#pragma once

#include "engine/core/progress.h"
#include "ui/workspace/workspace.h"

namespace firnlight {

/// What a heap of files and folders holds.
struct SortedFiles {
    Path project;                     ///< the first, if there is any
    std::vector<ProjectLayer> layers; ///< in the order in which to add them: terrain first
    std::vector<Path> scenes;         ///< for the snapshot tool
    std::vector<ToolResult> results;  ///< of the runs whose folders were named
    std::vector<std::string> problems;
};

/// Of a run's files, the one of the lowest rank is shown: the series if one was asked for, or else its map.
[[nodiscard]] int rankAmongResults(const Path& file);

/// Tells the files apart by their content. The tiles of a DEM and the files of a product become one layer, and a
/// folder gives what it holds. It reads files, so it is for worker threads.
[[nodiscard]] SortedFiles sortFiles(const std::vector<Path>& paths, const Progress& progress);

} // namespace firnlight
