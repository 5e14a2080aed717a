#pragma once

#include "engine/core/outline.h"
#include "engine/core/progress.h"
#include "engine/io/system/gdal_access.h"

namespace firnlight {

/// All that a vector file holds, for drawing.
struct Shapes {
    std::vector<Outline> outlines;
    std::vector<std::vector<MapPoint>> lines;
    std::vector<MapPoint> points;
};

/// The polygons, lines and points of any vector file that GDAL reads, converted to `crs`. Throws BadInput.
[[nodiscard]] Shapes readShapes(const Path& path, const Crs& crs, const Progress& progress = {});

} // namespace firnlight
