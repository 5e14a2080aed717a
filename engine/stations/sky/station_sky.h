#pragma once

#include "engine/radiation/products/product_sky.h"
#include "engine/stations/records/station.h"
#include "engine/stations/sky/record_sky.h"

namespace firnlight {

/// The times inside `span`, in order, at which a row of some station starts or ends.
[[nodiscard]] std::vector<UnixTime> rowEdges(const std::vector<Station>& stations, Interval span);

/// @param site  of the station on `dem`; without one, its horizon is open
[[nodiscard]] RecordSky skyOfRecord(const Station& record, std::optional<Site> site, const Dem& dem,
                                    const LightModel& model, double stepSeconds);

/// The sky that stations measured, spread by the inverse square of their distance; see RecordSky.
/// A station outside the DEM is taken to have an open horizon. DownscaleMethod::Paper keeps the clear sky's direct
/// share. Records finer than `stepSeconds` are averaged to it. Throws BadInput if no station has a value.
/// @param stations  with places, and without the values that quality control rejects
[[nodiscard]] SkySourcePtr stationSky(const std::vector<Station>& stations,
                                      DownscaleMethod method = DownscaleMethod::AllSky, double stepSeconds = 600.0);

} // namespace firnlight
