#pragma once

#include "engine/core/progress.h"
#include "engine/io/project_file.h"

namespace firnlight {

/// What a heap of files and folders holds.
struct SortedFiles {
    Path project;                     ///< the first, if there is any
    std::vector<ProjectLayer> layers; ///< in the order in which to add them: terrain first
    std::vector<Path> scenes;         ///< for the snapshot tool
    std::vector<std::string> problems;
};

/// Tells the files apart by their content. The tiles of a DEM and the files of a product become one layer, and a
/// folder gives what it holds. It reads files, so it is for worker threads.
[[nodiscard]] SortedFiles sortFiles(const std::vector<Path>& paths, const Progress& progress);

} // namespace firnlight
