#pragma once

#include "widgets/map/pyramid.h"

namespace firnlight {

/// A transform that is made once for each pair of systems, as PROJ takes milliseconds to find one. Thread-safe.
[[nodiscard]] CrsTransform transformBetween(const Crs& from, const Crs& to);

/// Which cell of a raster lies under each pixel of a view, in any two systems.
class Sampling {
public:
    Sampling(const Georef& raster, const Georef& view);

    /// The overview that has one or two cells to a pixel, and its cells in view with a margin; may be empty.
    [[nodiscard]] int factor() const noexcept { return m_factor; }
    [[nodiscard]] const Window& window() const noexcept { return m_window; }
    [[nodiscard]] double pixelsPerCell() const noexcept { return m_pixelsPerCell; }

    /// One value for each pixel, from cells of that overview; noData in voids and outside.
    [[nodiscard]] Grid sample(const Pyramid::Piece& piece, bool blend) const;

private:
    Array2D<CellPoint> m_nodes; ///< exact at every few pixels, and interpolated between
    int m_width, m_height;
    int m_factor = 1;
    Window m_window;
    double m_pixelsPerCell = 1.0;
};

} // namespace firnlight
