#pragma once

#include "engine/study/stations.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// --at, --column, --utc-offset, --stamp, --units, --scale and the rarer ones: what a station file does not say.
struct StationOptions {
    StationSettings reading;
    std::optional<Place> at;
    std::optional<std::string> crs;
    bool isSource = false; ///< of the station given to --radiation, whose flags begin with source-
    PerFile perFile;

    void declare(Declaration& declare);
    /// Each file with these settings, and with its own from --per-file over them.
    [[nodiscard]] std::vector<StationInput> inputs(const std::vector<Path>& files, const Progress& progress = {}) const;
    [[nodiscard]] std::vector<Station> read(const std::vector<Path>& files, const Progress& progress,
                                            StationNeeds needs, const Crs& demCrs = {}) const
    {
        return openStations(inputs(files, progress), needs, demCrs, progress);
    }
};

} // namespace firnlight
