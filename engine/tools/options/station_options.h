#pragma once

#include "engine/io/stations/station_file.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// What a tool cannot do without; a station that lacks it is bad input.
enum class StationNeeds {
    Nothing,
    Place,
    Record,  ///< a place, and global irradiance or sunshine
    Global,  ///< a place and global irradiance
    Sunshine ///< a place and sunshine
};

/// --at, --column, --utc-offset, --stamp, --units, --scale and the rarer ones: what a station file does not say.
struct StationOptions {
    std::optional<Place> at;
    std::optional<std::string> column, stamp, units;
    std::optional<double> utcOffset, scale;
    std::optional<std::string> dateOrder, decimal, crs, sunshineColumn, sunshineUnits;
    std::string prefix; ///< as declared

    /// @param flagPrefix  "source-" for the station given to --radiation
    void declare(Declaration& declare, const std::string& flagPrefix = {});
    [[nodiscard]] StationSettings settings() const;

    /// The stations of all files, as stored and with their flags; see withoutFlagged(). Files of one station are
    /// joined, and a list of positions gives its places to the records of the same names.
    /// @param demCrs  tried for x and y columns whose system nothing names
    [[nodiscard]] std::vector<Station> read(const std::vector<Path>& files, const Run& run, StationNeeds needs,
                                            const Crs& demCrs = {}) const;
    /// For a run that reads no station file: warns of each option that was set, --at only if `alsoAt`.
    void warnUnused(const Run& run, const std::string& reason, bool alsoAt = true) const;
};

} // namespace firnlight
