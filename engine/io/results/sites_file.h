#pragma once

#include "engine/core/earth.h"
#include "engine/core/table.h"
#include "engine/io/system/gdal_access.h"

#include <span>

namespace firnlight {

/// A station of a planned network.
struct PlannedSite {
    std::string name;
    GeoPoint place;
    double elevationM = 0.0;
    double slopeDeg = 0.0, aspectDeg = 0.0; ///< of its sensor
    bool kept = false;                      ///< it stands there already
};

[[nodiscard]] Table tableOf(std::span<const PlannedSite> sites);

/// Writes `.csv`, `.gpx` or `.gpkg`, by the path's ending, in WGS 84. An earlier file survives any failure.
/// Throws BadInput.
void writeSites(const Path& path, std::span<const PlannedSite> sites);

} // namespace firnlight
