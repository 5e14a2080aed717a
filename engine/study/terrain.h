#pragma once

#include "engine/core/outline.h"
#include "engine/io/rasters/dem_file.h"
#include "engine/study/values.h"

namespace firnlight {

struct TerrainSettings {
    std::vector<Path> files;
    DemOptions dem;
    std::optional<Area> area;
    std::optional<Path> outline;
    std::vector<Path> surroundings;
};

/// A DEM, and the part of it where results are wanted.
struct StudyArea {
    Dem dem;
    Window window;
    std::vector<Outline> outlines; ///< in the DEM's CRS; if any, cells outside them get no result
    /// With surroundings, `dem` holds those too; this is then the DEM proper on that grid, whose voids get no result.
    RasterPtr surveyed;

    [[nodiscard]] Georef georef() const { return dem.georef().cropped(window); }
    /// Sets the cells that get no result to noData; `values` covers `cells` of the DEM.
    void maskOutside(Grid& values, const Window& cells) const;
};

/// Throws BadInput.
[[nodiscard]] StudyArea openTerrain(const TerrainSettings& settings, const Progress& progress);

/// Raises a doubt if the DEM ends while it still rises to the horizons of that window or point.
void doubtNearEdge(const Dem& dem, const Window& cells, const std::string& what, const Progress& progress);

/// The share of the area's cells for which `counts` holds, of those where the DEM and the outlines have one.
/// A large area is sampled in strips.
[[nodiscard]] double shareOfArea(const StudyArea& area, const RasterSource& raster,
                                 const std::function<bool(float)>& counts, const Progress& progress);

} // namespace firnlight
