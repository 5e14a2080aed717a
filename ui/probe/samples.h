#pragma once

#include "engine/core/grid_geometry.h"
#include "engine/core/outline.h"
#include "widgets/map/pyramid.h"

// A layer's values along a line and within outlines, for worker threads.
namespace firnlight {

struct LineSamples {
    std::vector<GeoPoint> places;
    std::vector<double> distancesKm; ///< along the ground's projection on the ellipsoid
};

/// About one for each cell of the grid, and at most 1500, on a line that is straight on that grid's map.
[[nodiscard]] LineSamples samplesAlong(const std::vector<GeoPoint>& corners, const GridGeometry& grid);
/// The value of the cell under each place; NaN where there is none.
[[nodiscard]] std::vector<double> valuesAt(const Pyramid& raster, const std::vector<GeoPoint>& places);

/// The cells that have both a value and an elevation.
struct AreaSamples {
    std::vector<double> values, areasKm2;
    std::vector<double> aspectsDeg; ///< NaN on level ground
    int factor = 1;                 ///< how many of the DEM's cells each joins in both directions
};

/// Takes an overview where the area holds over a million cells.
/// @param outlines  in the DEM's CRS; none for the whole DEM
[[nodiscard]] AreaSamples samplesWithin(const PyramidPtr& raster, const PyramidPtr& elevationsM,
                                        std::span<const Outline> outlines, const Progress& progress);

struct AspectSectors {
    std::vector<double> areaPercent, means;
};

/// The first sector is centred on north. Level ground counts in the whole area, but in no sector.
[[nodiscard]] AspectSectors byAspect(const AreaSamples& samples, int sectors);

} // namespace firnlight
