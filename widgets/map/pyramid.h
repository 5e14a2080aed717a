#pragma once

#include "engine/core/raster_source.h"

#include <map>
#include <mutex>

namespace firnlight {

/// A raster with overviews, each half as fine as the last, so that any zoom costs about one screen of cells.
/// Overviews that are small enough stay in memory; finer ones come from the source. Thread-safe.
class Pyramid {
public:
    /// Cells of one level; `values` covers `window`, which may be more than was asked for.
    struct Piece {
        std::shared_ptr<const Grid> values;
        Window window;
    };

    /// Reads the whole source once. Throws BadInput or Cancelled.
    /// @param averaged  false for angles and classes, which are thinned instead
    Pyramid(RasterPtr source, bool averaged, const Progress& progress);
    Pyramid(Grid values, Georef georef);
    /// Keeps nothing: for one time step of a product, of which little is ever seen.
    explicit Pyramid(RasterPtr source);

    [[nodiscard]] const Georef& georef() const noexcept { return m_georef; }
    [[nodiscard]] bool isAveraged() const noexcept { return m_averaged; }
    /// @param window  counts cells of `georef().coarsened(factor)`
    /// @param factor  a power of two
    [[nodiscard]] Piece read(const Window& window, int factor, const Progress& progress = {}) const;
    /// The smallest power of two that brings the window down to `mostCells`.
    [[nodiscard]] static int factorFor(const Window& window, std::size_t mostCells) noexcept;
    /// The value of the cell that holds the point; noData outside.
    [[nodiscard]] float valueAt(CellPoint cell) const;

private:
    [[nodiscard]] Grid readSource(const Window& window, int factor, const Progress& progress) const;

    RasterPtr m_source;
    Georef m_georef;
    bool m_averaged = true;
    int m_finestKept = 0; ///< 0 if no level is kept
    mutable std::mutex m_mutex;
    mutable std::map<int, std::shared_ptr<const Grid>> m_levels;
};

using PyramidPtr = std::shared_ptr<const Pyramid>;

/// One level as a raster of its own.
[[nodiscard]] RasterPtr levelOf(PyramidPtr pyramid, int factor);

} // namespace firnlight
