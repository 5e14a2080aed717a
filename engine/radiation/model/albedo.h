#pragma once

#include "engine/radiation/model/slope_light.h"

namespace firnlight {

/// The albedo of each cell of `window`; the number fills a raster's voids.
[[nodiscard]] Grid cellAlbedo(const NumberOrField& albedo, const Window& window);
/// The mean albedo of the ground within about 500 m of each cell, which simple reflection takes as what it sees.
[[nodiscard]] Grid surroundingAlbedo(const NumberOrField& albedo, const Dem& dem, const Window& window);

} // namespace firnlight
