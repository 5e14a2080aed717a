#pragma once

#include "engine/io/stations/station_file.h"

#include <string_view>

// What columns are called, by people, loggers and weather services.
namespace firnlight::tables {

enum class Role {
    // Measured in each row, in the order of stationColumns, then the one that is converted to `Direct`.
    Global,
    Direct,
    Diffuse,
    Reflected,
    Sunshine,
    Temperature,
    Humidity,
    Pressure,
    Aod,
    DirectNormal,
    // These two give the aerosol where nothing else does.
    Visibility,
    Rain,
    // Numbers that describe the station.
    Lat,
    Lon,
    X,
    Y,
    Elevation,
    Slope,
    Aspect,
    OpenHorizon,
    Id,
    Name,
    Time,
    EndTime,
    Year,
    Month,
    Day,
    DayOfYear,
    Hour,
    Minute,
    Second,
    Zone,
    None
};

[[nodiscard]] constexpr std::size_t index(Role role) noexcept
{
    return static_cast<std::size_t>(role);
}
inline constexpr std::size_t measuredRoles = index(Role::Lat), numberRoles = index(Role::Id),
                             allRoles = index(Role::None);

/// The keys of headings that say that their times are starts.
inline constexpr std::string_view startHeadings =
    "timestampstart starttime timestart periodstart intervalstart start begin beginn from von";

/// A network whose files are plain tables, with conventions that they do not state.
struct Service {
    std::string_view name;
    std::string_view markers, alsoMarkers; ///< one heading of each list gives it away
    std::optional<double> utcOffsetHours;
    std::optional<Stamp> stamp;
    bool localStandardTime = false;
};

/// Null for a table of no known network.
[[nodiscard]] const Service* serviceOf(const std::vector<std::string>& headings);

struct Meaning {
    Role role = Role::None;
    int rank = 0;         ///< among columns of one role, the lowest is the best
    bool guessed = false; ///< from a part of the heading only
    std::string unit;     ///< as the heading or its network says
};

[[nodiscard]] Meaning meaningOf(std::string_view heading, const Service* service = nullptr);
/// Whether this is a unit of any column that can be read.
[[nodiscard]] bool isUnit(std::string_view text);
/// A heading's letters and digits in lower case, without what stands in brackets.
[[nodiscard]] std::string headingKey(std::string_view heading);

} // namespace firnlight::tables
