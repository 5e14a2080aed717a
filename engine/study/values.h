#pragma once

#include "engine/core/earth.h"
#include "engine/core/time.h"
#include "engine/io/system/gdal_access.h"

#include <optional>

namespace firnlight {

/// LAT,LON[,ELEVATION]
struct Place {
    GeoPoint point;
    std::optional<double> elevationM;
};

/// WEST,SOUTH,EAST,NORTH in degrees
struct Area {
    double westDeg = 0.0, southDeg = 0.0, eastDeg = 0.0, northDeg = 0.0;
};

/// An ISO 8601 time
struct Moment {
    UnixTime time = 0.0;
};

/// Exactly one of the two is set.
struct DateOrTime {
    std::optional<Date> date;
    std::optional<UnixTime> time;
};

/// FILE[@TIME]
struct TimedFile {
    Path file;
    std::optional<UnixTime> time;
};

/// A number, unless `file` is set.
struct NumberOrFile {
    double number = 0.0;
    Path file;
};

} // namespace firnlight
