#pragma once

#include "engine/core/derived_raster.h"
#include "engine/core/time.h"
#include "engine/io/system/files.h"

namespace firnlight {

/// One time of a field that is no radiation, such as an albedo or the air's temperature.
struct DatedMap {
    UnixTime time = 0.0;
    std::function<RasterPtr()> open;
};

/// In order of time: the steps of NetCDF and GRIB files, and the rasters with a date in their names. Files with no
/// time are passed over. Throws BadInput.
/// @param names  blank-separated: what the variable may be called in a file of several
[[nodiscard]] std::vector<DatedMap> openDatedMaps(const std::vector<Path>& paths, std::string_view names);

} // namespace firnlight
