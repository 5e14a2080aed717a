#pragma once

#include "engine/radiation/products/product_sky.h"
#include "engine/stations/records/station.h"

namespace firnlight {

/// The sky that stations measured, spread by the inverse square of their distance; see RecordSky.
/// A station outside the DEM is taken to have an open horizon. DownscaleMethod::Paper keeps the clear sky's direct
/// share. Records finer than `stepSeconds` are averaged to it. Throws BadInput if no station has a value.
/// @param stations  with places, and without the values that quality control rejects
[[nodiscard]] SkySourcePtr stationSky(const std::vector<Station>& stations,
                                      DownscaleMethod method = DownscaleMethod::AllSky, double stepSeconds = 600.0);

} // namespace firnlight
