#pragma once

#include "engine/core/raster_source.h"
#include "engine/io/system/gdal_access.h"

#include <functional>
#include <map>
#include <optional>

namespace firnlight {

struct RasterFile;

struct RasterOptions {
    int band = 1;
    Crs crs;                           ///< replaces the file's own, if known
    std::optional<double> extraNoData; ///< a stored value that also means a void
    std::string part;                  ///< GDAL's name of a member or a variable, to be read in place of the file
    /// Replaces the stored values before any are resampled, so that what it makes void blends into nothing.
    std::function<RasterPtr(const RasterFile&)> clean;
};

/// One band of a raster file, unpacked by its scale and offset, with rows from north to south.
struct RasterFile {
    RasterPtr values; ///< its CRS is unknown if neither the file nor the options give one
    int bands = 1;
    std::string unit;
    double metresPerHeight = 0.0; ///< by the vertical part of its own CRS; 0 without one
    std::string description;
    std::map<std::string, std::string> metadata;          ///< of the file and the band
    std::optional<std::pair<double, double>> storedRange; ///< least and greatest value, if the file states them
};

/// Opens any raster that GDAL reads; values are read later, by the window. Throws BadInput.
[[nodiscard]] RasterFile openRaster(const Path& path, const RasterOptions& options = {});

/// A raster file brought to another grid; see resampled(). Throws BadInput if it has no CRS or misses the grid.
[[nodiscard]] RasterPtr openRasterOn(const Path& path, const Georef& grid);

} // namespace firnlight
