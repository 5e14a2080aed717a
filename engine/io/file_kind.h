#pragma once

#include "engine/io/system/gdal_access.h"

namespace firnlight {

enum class FileKind {
    Unknown,
    Dem,          ///< a one-band raster with no sign of being anything else
    Product,      ///< a file, zip or folder for openProduct(), which may still need settings
    Stations,     ///< a table of text or a spreadsheet, a file of points, or a folder of them
    Outline,      ///< polygons
    Project,      ///< a Firnlight project
    ResultMap,    ///< a GeoTIFF that Firnlight wrote; see readMapInfo()
    ResultSeries, ///< the dssr.nc of --each; openProduct() reads it too
    Raster,       ///< any other raster: a picture, an albedo map, irradiance with no time
    Vector,       ///< any other vector file
    Scene,        ///< a Sentinel-2 L2A folder or zip
    RunRecord,    ///< run.json, or a folder of results that holds one
};

/// What a file or folder is, by its content. It reads headers and small samples only, and does not promise that
/// the whole is sound. Throws BadInput if the path does not exist or cannot be read.
[[nodiscard]] FileKind kindOf(const Path& path);

/// "dem", "product", "stations", "outline", "project", "map", "series", "raster", "vector", "scene", "run", "unknown".
[[nodiscard]] const char* nameOf(FileKind kind) noexcept;

} // namespace firnlight
