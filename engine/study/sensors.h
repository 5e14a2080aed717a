#pragma once

#include "engine/radiation/snapshots/snapshot.h"
#include "engine/stations/records/station.h"

namespace firnlight {

/// A station where it stands on a DEM.
struct PlacedSensor {
    const Station* station = nullptr;
    Site site;
    Tilt tilt;
};

struct SensorSettings {
    std::optional<Surface> sensor; ///< unset for each station's own tilt
    double heightM = 0.0;

    /// The stations that lie on the DEM, in order; the others get a doubt. Throws BadInput if none does.
    [[nodiscard]] std::vector<PlacedSensor> place(const std::vector<Station>& stations, const Dem& dem,
                                                  const Progress& progress) const;
};

/// Says that a station is off the DEM or in a void, and where the DEM is.
[[nodiscard]] std::string offDemSentence(const Station& station, const Dem& dem);

} // namespace firnlight
