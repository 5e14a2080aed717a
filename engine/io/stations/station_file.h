#pragma once

#include "engine/core/crs.h"
#include "engine/core/progress.h"
#include "engine/io/system/gdal_access.h"
#include "engine/io/text/cells.h"
#include "engine/stations/records/station.h"

namespace firnlight {

/// Which point of its interval a row's time marks.
enum class Stamp { Start, Middle, End };
enum class DateOrder { DayFirst, MonthFirst };

/// What the user says about a station file. Each setting overrules the file.
struct StationSettings {
    std::optional<std::string> column; ///< of global irradiance: its name, or its number from 1
    std::optional<std::string> units;  ///< of that column
    std::optional<double> scale;       ///< multiplies that column
    std::optional<double> utcOffsetHours;
    std::optional<std::string> zone; ///< in place of an offset: a name such as Europe/Zurich
    std::optional<Stamp> stamp;
    bool openHorizon = false; ///< the values are a product's cell, which no horizon shades
    std::optional<GeoPoint> place;
    std::optional<double> elevationM;
    std::optional<DateOrder> dateOrder;
    std::optional<DecimalMark> decimalMark;
    std::optional<std::string> sunshineColumn, sunshineUnits;
    bool useVisibility = false;     ///< for the aerosol, where the file has no column of that
    bool forSunshine = false;       ///< `column` and `scale` may then mean the sunshine column
    std::vector<Station> positions; ///< for records that have none, by name or code
    Crs crs;                        ///< of x and y columns
    Crs likelyCrs;                  ///< the DEM's: tried for x and y columns if nothing names theirs
};

/// The stations of one file in any known format, with their quality flags set, in the file's order.
/// A station may lack a place or rows. Guesses and skipped rows become doubts. Throws BadInput.
[[nodiscard]] std::vector<Station> readStations(const Path& path, const StationSettings& settings = {},
                                                const Progress& progress = {});

/// Whether the file's first bytes are those of a station record or a list of points. Quick, and never throws.
[[nodiscard]] bool looksLikeStationFile(const Path& path) noexcept;

/// Writes the plain format, with the optional columns that any station has. A bare position is a row with no time.
void writePlainStations(const Path& path, const std::vector<Station>& stations, bool withFlags = false,
                        const Progress& progress = {});

} // namespace firnlight
