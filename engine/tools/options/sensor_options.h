#pragma once

#include "engine/stations/records/station.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// A station where it stands on a DEM.
struct PlacedSensor {
    const Station* station = nullptr;
    Site site;
    Tilt tilt;
};

/// --sensor and --sensor-height.
struct SensorOptions {
    std::optional<std::string> sensor;
    double heightM = 0.0;

    void declareHeight(Declaration& declare);
    void declare(Declaration& declare);
    /// The stations that lie on the DEM, in order; the others get a warning. Throws BadInput if none does.
    [[nodiscard]] std::vector<PlacedSensor> place(const std::vector<Station>& stations, const Dem& dem,
                                                  const Progress& progress) const;
};

/// Says that a station is off the DEM or in a void, and where the DEM is.
[[nodiscard]] std::string offDemSentence(const Station& station, const Dem& dem);

} // namespace firnlight
