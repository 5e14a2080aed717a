#pragma once

#include "engine/tools/options/station_options.h"

namespace firnlight {

/// Calls `work` for 0 to count - 1 on all threads. Its warnings, and the first exception, come in that order,
/// so that they do not depend on the threads.
void forEachInOrder(std::size_t count, const Progress& progress,
                    const std::function<void(std::size_t, const Progress&)>& work);

/// StationOptions::read() for settings at hand. Among several, a station that lacks the needed record is left out
/// with a warning; with `mayBeEmpty`, even the last one.
[[nodiscard]] std::vector<Station> readStationFiles(const std::vector<Path>& files, const StationSettings& settings,
                                                    StationNeeds needs, const Progress& progress,
                                                    bool mayBeEmpty = false);

/// --station-crs, or --source-crs.
[[nodiscard]] std::string stationCrsOption(const std::string& prefix);

} // namespace firnlight
