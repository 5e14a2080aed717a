#pragma once

#include "engine/core/georef.h"

#include <cstdint>
#include <string>
#include <vector>

namespace firnlight {

/// A named area, such as a glacier. A point is inside when an odd number of rings surround it, so holes work.
struct Outline {
    std::string name;
    std::vector<std::vector<MapPoint>> rings;
    std::string label; ///< what people call it, if the file says; unlike `name`, it may repeat
};

/// A run of cells in one row.
struct CellRun {
    int row = 0;
    int col = 0;
    int endCol = 0;
};

/// The cells of `window` whose centres lie inside the outline, which is in the grid's CRS.
[[nodiscard]] std::vector<CellRun> cellsInside(const Outline& outline, const Georef& georef, const Window& window);
/// 1 for the cells of `window` inside any of the outlines, else 0.
[[nodiscard]] Array2D<std::uint8_t> maskInside(std::span<const Outline> outlines, const Georef& georef,
                                               const Window& window);
/// The cells that the outlines can touch; it may reach beyond the grid.
[[nodiscard]] Window windowAround(std::span<const Outline> outlines, const Georef& georef);

} // namespace firnlight
