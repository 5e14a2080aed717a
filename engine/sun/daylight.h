#pragma once

#include "engine/core/earth.h"
#include "engine/core/time.h"

#include <optional>

namespace firnlight {

/// When the sun's centre, unrefracted, crosses a flat horizon on one local mean solar day.
struct Daylight {
    Interval day;
    UnixTime noon = 0.0;             ///< the sun crosses the meridian
    std::optional<UnixTime> sunrise; ///< none in polar day and night
    std::optional<UnixTime> sunset;
    double seconds = 0.0; ///< with the sun up: 0 in polar night, 86400 in polar day
};

[[nodiscard]] Daylight daylightOn(Date date, GeoPoint place);

/// How long the sun is above a flat horizon during `interval`.
[[nodiscard]] double daylightSeconds(Interval interval, GeoPoint place);

} // namespace firnlight
