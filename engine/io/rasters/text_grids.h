#pragma once

#include "engine/core/raster_source.h"

#include <optional>
#include <string>

namespace firnlight {

/// Points of x, y and a value on a regular grid, in any order and with any left out. Null if the text has a heading
/// that puts its columns in another order. Throws BadInput with the cause alone.
[[nodiscard]] RasterPtr readXyzGrid(const std::string& gdalName, const Crs& crs);

/// The cells of an ASCII grid with marks such as NA or * among its numbers, which GDAL would read as 0. Nothing if it
/// has none.
[[nodiscard]] std::optional<Grid> readMarkedAsciiGrid(const std::string& gdalName, int width, int height);

} // namespace firnlight
