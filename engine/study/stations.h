#pragma once

#include "engine/io/stations/station_file.h"

#include <map>
#include <span>

namespace firnlight {

/// What a tool cannot do without; a station that lacks it is bad input.
enum class StationNeeds {
    Nothing,
    Place,
    Record,  ///< a place, and global irradiance or sunshine
    Global,  ///< a place and global irradiance
    Sunshine ///< a place and sunshine
};

/// A station file, and how it is read.
struct StationInput {
    Path file;
    StationSettings settings;
    std::map<std::string, GeoPoint> moved; ///< by name: where stations stand, whatever the file says
};

/// The stations of all files, as stored and with their flags; see withoutFlagged(). Files of one station are joined,
/// and a list of positions gives its places to the records of the same names. Among several, a station that lacks
/// the needed record is left out with a doubt; with `mayBeEmpty`, even the last one.
/// @param demCrs  tried for x and y columns whose system nothing names
[[nodiscard]] std::vector<Station> openStations(std::vector<StationInput> inputs, StationNeeds needs, const Crs& demCrs,
                                                const Progress& progress, bool mayBeEmpty = false);

/// The one rule of all tools that use measurements: impossible and stuck values count as gaps, with a doubt.
/// Spells under snow or rime stay, with a doubt, unless `dropCovered` is set.
/// @param period  if set, only its rows are doubted
[[nodiscard]] Station usableRows(Station station, bool dropCovered, const Progress& progress,
                                 std::optional<Interval> period = {});

/// The parameters that say how a station file is read.
[[nodiscard]] const std::vector<std::string>& stationParameters();
/// What one of those is called for a station that is the source of the sky; other names stay.
[[nodiscard]] std::string asSourceParameter(const std::string& name);

/// Calls `work` for 0 to count - 1 on all threads. Its notices, and the first exception, come in that order,
/// so that they do not depend on the threads.
void forEachInOrder(std::size_t count, const Progress& progress,
                    const std::function<void(std::size_t, const Progress&)>& work);

} // namespace firnlight
