#pragma once

#include "engine/core/outline.h"
#include "engine/io/rasters/dem_file.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// A DEM, and the part of it where results are wanted.
struct StudyArea {
    Dem dem;
    Window window;
    std::vector<Outline> outlines; ///< in the DEM's CRS; if any, cells outside them get no result

    [[nodiscard]] Georef georef() const { return dem.georef().cropped(window); }
    /// Sets the cells outside the outlines to noData; `values` covers `cells` of the DEM.
    void maskOutside(Grid& values, const Window& cells) const;
};

/// --dem, --dem-crs, --dem-nodata, --resolution, --area and --outline.
struct TerrainOptions {
    std::vector<Path> files;
    DemOptions dem;
    std::optional<Area> area;
    std::optional<Path> outline;

    /// Without --area and --outline.
    void declareDem(Declaration& declare, bool required = true);
    void declare(Declaration& declare);
    [[nodiscard]] StudyArea open(const Run& run) const;
};

} // namespace firnlight
