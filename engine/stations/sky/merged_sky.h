#pragma once

#include "engine/radiation/products/product_sky.h"
#include "engine/stations/sky/sky_errors.h"

namespace firnlight {

/// A product's sky, corrected by the stations' differences from it, which fade with distance and height. While a
/// station is silent its bias still counts, and on a day that the product lacks the stations speak alone.
/// @param stations  one for each of the errors' gauges
[[nodiscard]] SkySourcePtr mergedSky(SkySourcePtr product, const std::vector<Station>& stations, SkyErrors errors,
                                     DownscaleMethod method, double stepSeconds);

} // namespace firnlight
