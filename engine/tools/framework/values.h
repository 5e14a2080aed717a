#pragma once

#include "engine/core/earth.h"
#include "engine/core/time.h"
#include "engine/io/system/gdal_access.h"

#include <optional>
#include <string>

// The types that a tool's parameters can have, and how each is spelled.
namespace firnlight {

/// Tells a front end which editor a parameter needs.
enum class ValueKind {
    Flag,
    Integer,
    Number,
    Text,
    File,
    TimedFile,
    Time,
    Date,
    DateOrTime,
    Place,
    Area,
    NumberOrFile,
    Size
};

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

/// 512M, 4G
struct ByteSize {
    std::size_t bytes = 0;
};

/// Defined for bool, int, double, std::string, Path, Date and the types above.
template <class T>
struct Spelling {
    static const ValueKind kind;
    /// Throws BadInput that quotes the text and shows a good example. Paths become absolute.
    static T parse(const std::string& text);
    static std::string format(const T& value);
};

} // namespace firnlight
