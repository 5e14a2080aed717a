#pragma once

#include "engine/stations/records/station.h"

namespace firnlight {

/// An elevation that differs from the DEM's by more than this casts doubt on the position.
[[nodiscard]] double elevationToleranceM(const Site& site, double cellSizeM);

/// A station on a plain, with a level horizon; at sea level if it states no elevation. It must have a place.
[[nodiscard]] Site openSite(const Station& station);

/// The station on the DEM, at its stated elevation if it has one; nothing outside the DEM or in a void.
/// Warns if the two elevations disagree. It must have a place.
[[nodiscard]] std::optional<Site> stationSite(const Station& station, const Dem& dem, SiteSurvey& survey,
                                              double sensorHeightM, const Progress& progress);

} // namespace firnlight
