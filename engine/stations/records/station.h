#pragma once

#include "engine/core/earth.h"
#include "engine/core/time.h"
#include "engine/terrain/site.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace firnlight {

/// A station and its record, whatever file it came from. A bare position has no rows.
struct Station {
    std::string name;
    std::optional<GeoPoint> place;
    std::optional<double> elevationM;
    Tilt sensor; ///< level unless the file says otherwise

    /// The usual length of a row's interval.
    double stepSeconds = 0.0;
    /// The middle of each row's interval, rising, without repeats.
    std::vector<UnixTime> times;
    /// Each column is empty, or has one value for each time, NaN where it is missing. Irradiances are means over
    /// the interval; direct and diffuse are on the horizontal.
    std::vector<float> globalWm2, directWm2, diffuseWm2;
    std::vector<float> sunshineHours, temperatureC, humidityPercent, pressureHpa, aod550;
    /// Empty, or for each row the bits of the quality tests that it fails; see quality_control.h.
    std::vector<std::uint16_t> flags;

    std::vector<float> reflectedWm2;    ///< from a sensor that faces down; a column like the others
    std::string id;                     ///< the network's code, where the file has one beside the name
    std::optional<UnixTime> firstStamp; ///< the first time as the file writes it, in UTC
    bool openHorizon = false;           ///< the values are estimates for an open horizon, whatever stands around

    [[nodiscard]] Interval interval(std::size_t row) const noexcept
    {
        return {times[row] - 0.5 * stepSeconds, times[row] + 0.5 * stepSeconds};
    }
};

/// Every measured column, for code that treats them alike.
inline constexpr std::vector<float> Station::*stationColumns[] = {
    &Station::globalWm2,       &Station::directWm2,     &Station::diffuseWm2,
    &Station::reflectedWm2,    &Station::sunshineHours, &Station::temperatureC,
    &Station::humidityPercent, &Station::pressureHpa,   &Station::aod550};

/// The step of a record of calendar months.
inline constexpr double secondsPerMonth = 365.25 / 12.0 * secondsPerDay;

} // namespace firnlight
