#pragma once

#include "engine/core/grid.h"
#include "engine/io/system/gdal_access.h"

#include <optional>

namespace firnlight {

/// Work in progress, for the same version of the program on the same kind of machine. It is no result.
struct Checkpoint {
    std::vector<double> numbers;
    std::vector<Grid> grids;
};

/// Replaces the file only once the new one is whole. A full disk throws BadInput.
void writeCheckpoint(const Path& path, const std::vector<double>& numbers, const std::vector<const Grid*>& grids);
/// Nothing if the file is missing or not whole.
[[nodiscard]] std::optional<Checkpoint> readCheckpoint(const Path& path);

} // namespace firnlight
