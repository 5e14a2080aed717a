#pragma once

#include "engine/io/stations/station_file.h"

namespace firnlight {

/// One thing that was found out about a station file.
struct StationReading {
    std::string topic;     ///< "Time zone", "Unit"
    std::string text;      ///< a whole sentence
    bool doubtful = false; ///< a guess or a fault, rather than a note
};

/// A station file, and how it was understood.
struct StationImport {
    std::string format;
    std::vector<std::string> headings;
    std::vector<std::string> uses;                 ///< for each heading, what it was read as; empty if it was not
    std::vector<std::vector<std::string>> preview; ///< the first rows
    std::vector<StationReading> readings;
    std::size_t skippedRows = 0;
    std::vector<Station> stations;
};

/// As readStations(). If it throws, `result` keeps what was found out until then, so that a dialog can ask the rest.
void importStations(const Path& path, const StationSettings& settings, const Progress& progress, StationImport& result);

/// The same for a text file's bytes, with no look at other files.
void importStationText(std::string bytes, const std::string& fileName, const StationSettings& settings,
                       const Progress& progress, StationImport& result);

/// Whether the file's first rows are positions with no measurements. Quick, and never throws.
[[nodiscard]] bool isListOfPositions(const Path& path) noexcept;

} // namespace firnlight
