#pragma once

#include "engine/radiation/snapshots/extrapolation.h"
#include "engine/stations/sky/validation.h"
#include "engine/study/radiation.h"
#include "engine/study/sensors.h"

namespace firnlight {

/// One way to model a station.
struct Method {
    std::string name;
    std::function<MeanOver(const PlacedSensor&, Interval period, const Progress&)> at;
};

/// The source that serves one sensor.
using SourceFor = std::function<Radiation(const PlacedSensor&)>;

/// Whether a source's record is that of the sensor being scored, or a part of it. A tilted one beside it is not.
[[nodiscard]] bool isSameSensor(const Station& source, const Station& scored);

/// The product's cell, or else the nearest source station, unchanged.
[[nodiscard]] Method rawMethod(SourceFor sourceFor);

[[nodiscard]] Method downscaledMethod(std::string name, const Dem& dem, SourceFor sourceFor, const LightModel& model,
                                      double stepSeconds);

[[nodiscard]] Method extrapolatedMethod(const Dem& dem, const Extrapolation& extrapolation, const LightModel& model,
                                        double stepSeconds);

/// The source's own steps, as they are at a place.
[[nodiscard]] std::vector<Interval> intervalsOf(const Radiation& radiation, GeoPoint place);

} // namespace firnlight
