#pragma once

#include "engine/core/crs.h"
#include "engine/core/earth.h"
#include "engine/core/grid.h"

#include <array>

namespace firnlight {

/// A position in cells from a grid's top left corner: the first cell's centre is (0.5, 0.5).
struct CellPoint {
    double col = 0.0;
    double row = 0.0;
};

/// Where a grid lies. Rows run from the top of the map down, so both cell sizes are positive.
struct Georef {
    int width = 0;
    int height = 0;
    double left = 0.0; ///< this and the next three are in the CRS's units
    double top = 0.0;
    double cellWidth = 1.0;
    double cellHeight = 1.0;
    Crs crs;

    [[nodiscard]] Window bounds() const noexcept { return {0, 0, width, height}; }
    [[nodiscard]] MapPoint toMap(CellPoint cell) const noexcept
    {
        return {left + cell.col * cellWidth, top - cell.row * cellHeight};
    }
    /// Longitudes are first brought to within 180 degrees of the grid's middle.
    [[nodiscard]] CellPoint toCell(MapPoint point) const noexcept;
    [[nodiscard]] Georef cropped(const Window& window) const;
    /// The grid whose cells each join `factor` x `factor` of these.
    [[nodiscard]] Georef coarsened(int factor) const;
    [[nodiscard]] std::array<double, 6> gdalTransform() const noexcept
    {
        return {left, cellWidth, 0.0, top, 0.0, -cellHeight};
    }
    /// Whether both have the same cells, to a thousandth of one.
    [[nodiscard]] bool sameGridAs(const Georef& other) const;
};

/// The smallest window that holds all the points; NaN points are passed over.
[[nodiscard]] Window windowAround(std::span<const CellPoint> points) noexcept;
/// The cells of `target` that cover `window` of `source`. It may reach beyond the target's bounds.
[[nodiscard]] Window coveringWindow(const Georef& source, const Window& window, const Georef& target,
                                    const CrsTransform& sourceToTarget);

} // namespace firnlight
