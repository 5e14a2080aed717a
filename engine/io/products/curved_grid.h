#pragma once

#include "engine/core/georef.h"

#include <functional>

namespace firnlight {

/// A grid that is known only by the latitude and longitude of each cell. Not thread-safe.
class CurvedGrid {
public:
    /// Throws BadInput, with the cause alone, if the points are no grid.
    explicit CurvedGrid(Array2D<MapPoint> lonLats);

    /// The same cells as a regular grid in `crs`, if they are one. A cell size is negative where its axis runs west
    /// or north.
    [[nodiscard]] std::optional<Georef> regularIn(const Crs& crs) const;

    /// A regular grid of the same spacing that covers it, in a projection of its own.
    [[nodiscard]] const Georef& cover();

    /// A window of cover(), bilinear between the stored cells.
    /// @param stored  gives a window of those
    [[nodiscard]] Grid read(const Window& window, const std::function<Grid(const Window&)>& stored);

private:
    /// In cells from the first one's centre; NaN beyond the grid.
    [[nodiscard]] CellPoint locate(MapPoint lonLat, CellPoint start) const;

    Array2D<MapPoint> m_lonLats;
    Georef m_cover;
    Window m_located; ///< the window that `m_positions` is of
    std::vector<CellPoint> m_positions;
};

} // namespace firnlight
