#pragma once

#include "engine/core/progress.h"
#include "engine/stations/inspection/sensor_model.h"

// Finds a record's clear days and its unshaded rows from the record alone: the DEM's horizon is what is on trial.
namespace firnlight {

/// A day on which the sensor saw the sun through a smooth sky for some hours.
struct SunnyDay {
    Date date;
    std::size_t firstRow = 0, endRow = 0;
    std::vector<std::size_t> openRows; ///< in full sun, as are both of their neighbours
    double linke = 0.0;
    double scatter = 0.0; ///< of the open rows about the model, as a share of the reading
    bool clear = false;   ///< throughout, as far as the terrain lets the sensor see
};

/// The brightest smooth days, found without knowing the tilt. Only the model's clock needs to be about right.
[[nodiscard]] std::vector<SunnyDay> smoothDays(const Station& record, const SensorModel& model,
                                               const Progress& progress);

/// The days that follow the model, each with its own turbidity.
[[nodiscard]] std::vector<SunnyDay> sunnyDays(const Station& record, const SensorModel& model,
                                              const Progress& progress);

/// What a reading's error is measured against: its size, plus a floor for low sun [W/m2].
[[nodiscard]] constexpr double errorScaleWm2(double readingWm2) noexcept
{
    return readingWm2 + 100.0;
}

} // namespace firnlight
