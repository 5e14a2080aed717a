#pragma once

#include "engine/io/system/files.h"
#include "tests/support/station_trials.h"

#include <fmt/format.h>

namespace firnlight::test {

/// Writes the record as a logger would whose clock is that far ahead of UTC, without naming the clock. Returns `path`.
inline Path writeOnClock(const Path& path, const Station& record, double clockHours)
{
    std::string text = "time,lat,lon,elevation,global (W/m2)\n";
    for (std::size_t row = 0; row < record.times.size(); ++row)
        text += fmt::format("{:.16},{},{},{},{:.2f}\n",
                            formatIsoTime(record.interval(row).end + clockHours * secondsPerHour), record.place->latDeg,
                            record.place->lonDeg, *record.elevationM, record.globalWm2[row]);
    writeFileAtomically(path, text);
    return path;
}

} // namespace firnlight::test
