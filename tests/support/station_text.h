#pragma once

#include "engine/io/stations/station_import.h"
#include "engine/io/system/files.h"
#include "engine/tools/framework/notice_json.h"

namespace firnlight::test {

/// Markup, a formula, quotes, a separator and a QGIS expression at once.
inline constexpr const char* awkwardStationName = "<b>=1+1\"'; [% x %]";

/// Reads text as the content of a file called test.csv.
inline StationImport imported(std::string text, const StationSettings& settings = {})
{
    StationImport result;
    importStationText(std::move(text), "test.csv", settings, {}, result);
    return result;
}

/// The guesses and faults, one to a line.
inline std::string doubtsOf(const StationImport& result)
{
    std::string doubts;
    for (const StationReading& reading : result.readings)
        if (reading.doubtful)
            doubts += withFlags(reading.text) + '\n';
    return doubts;
}

inline Path writeText(const Path& path, std::string_view text)
{
    writeFileAtomically(path, text);
    return path;
}

} // namespace firnlight::test
