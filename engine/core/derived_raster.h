#pragma once

#include "engine/core/raster_source.h"

#include <functional>

// Rasters that are worked out from others when a window is read. A cell's value never depends on that window.
namespace firnlight {

/// @param compute  thread-safe; gets windows that lie inside the grid and are not empty
[[nodiscard]] RasterPtr derivedRaster(Georef georef, std::function<Grid(const Window&)> compute);

/// Several rasters that are dear to work out, and cheapest all at once. Whole blocks are computed and kept.
/// @param compute  gives `count` grids; it is called by one thread at a time, and may run parallel loops
[[nodiscard]] std::vector<RasterPtr> cachedRasters(const Georef& georef, std::size_t count, int blockSide,
                                                   std::size_t mostBytes,
                                                   std::function<std::vector<Grid>(const Window&)> compute);

/// `source` with each void filled smoothly from the nearest values, however far. It reads around a void only as
/// far as it must, but often, so give it a source that is quick or cached. Voids remain only if all is void.
[[nodiscard]] RasterPtr withVoidsFilled(RasterPtr source);

} // namespace firnlight
