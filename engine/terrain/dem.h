#pragma once

#include "engine/core/grid_geometry.h"
#include "engine/core/raster_source.h"

namespace firnlight {

/// Elevations in metres on a georeferenced grid of any size. Thread-safe; copies share their data.
class Dem {
public:
    /// Throws BadInput if the grid does not lie on the Earth in its CRS.
    explicit Dem(RasterPtr elevationsM);

    [[nodiscard]] const RasterPtr& source() const noexcept { return m_source; }
    [[nodiscard]] const GridGeometry& geometry() const noexcept { return *m_geometry; }
    [[nodiscard]] const Georef& georef() const noexcept { return m_geometry->georef(); }
    [[nodiscard]] Window bounds() const noexcept { return georef().bounds(); }
    [[nodiscard]] Grid read(const Window& window) const { return m_source->read(window); }

    /// Far terrain is taken from an overview whose cells each join this many in both directions.
    [[nodiscard]] int overviewFactor() const noexcept { return m_overviewFactor; }
    /// As readAveraged(), but the overview's cells are kept for the next caller.
    [[nodiscard]] Grid averaged(const Window& coarseWindow, int factor, const Progress& progress = {}) const;

    /// Frames cut the DEM into parts small enough for shadows to run parallel across each. They depend on the
    /// DEM alone, so areas, shards and memory limits do not change a cell's shadows.
    [[nodiscard]] Window frameAt(int col, int row) const noexcept;
    /// `window`, cut along the frames' edges, row by row.
    [[nodiscard]] std::vector<Window> cutByFrames(const Window& window) const;

private:
    struct Overview;
    RasterPtr m_source;
    std::shared_ptr<const GridGeometry> m_geometry;
    std::shared_ptr<Overview> m_overview;
    int m_overviewFactor = 1;
    int m_frameWidth = 1;
    int m_frameHeight = 1;
};

/// Terrain farther away casts no shadow: at 100 km, a range 3000 m higher stands 1.3 degrees tall.
inline constexpr double shadingReachM = 100e3;

} // namespace firnlight
