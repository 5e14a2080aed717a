#pragma once

#include "engine/study/stations.h"
#include "engine/terrain/dem.h"

namespace firnlight {

struct TemperatureSettings {
    std::vector<StationInput> inputs; ///< station files, or a product's
    double lapseCPerM = -0.0065;
    std::optional<double> elevationM; ///< of a product's cell, or of a station that states none
};

/// The air's mean over an interval of `period`, carried down to sea level. Several sources are averaged, and a
/// product gives its cell at the DEM's centre. Throws BadInput if they leave a gap of over 6 hours.
[[nodiscard]] std::function<double(Interval)> openAirTemperature(const TemperatureSettings& settings, const Dem& dem,
                                                                 Interval period, const Progress& progress);

} // namespace firnlight
