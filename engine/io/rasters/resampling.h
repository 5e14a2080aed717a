#pragma once

#include "engine/core/raster_source.h"

#include <optional>

namespace firnlight {

enum class Resampling {
    Automatic, ///< averages when the new cells are larger, and is bilinear when they are not
    Nearest,   ///< for classes and angles
};

/// Where `inner`'s cells are on `outer`, if they are cells of `outer` too.
[[nodiscard]] std::optional<Window> alignedWindow(const Georef& inner, const Georef& outer);

/// `source` as seen on another grid, in any CRS. Nothing is read until a window is asked for.
[[nodiscard]] RasterPtr resampled(RasterPtr source, const Georef& grid, Resampling method = Resampling::Automatic);

/// Several rasters as one, on the first one's grid, extended. Where they overlap, the first with a value wins.
[[nodiscard]] RasterPtr mosaic(std::vector<RasterPtr> tiles);

} // namespace firnlight
