#pragma once

#include "engine/io/system/gdal_access.h"
#include "engine/terrain/dem.h"

#include <map>
#include <optional>

namespace firnlight {

/// What a DEM's file does not say.
struct DemReading {
    std::optional<std::string> crs;
    std::optional<double> noData;
    std::optional<double> metresPerUnit;
    std::optional<std::string> variable;
};

struct DemOptions {
    std::optional<std::string> crs;
    std::optional<double> noData;
    std::optional<double> resolutionM;
    std::map<Path, DemReading> own; ///< for single files, in place of the settings for all
    std::optional<double> metresPerUnit;
    std::optional<std::string> variable;

    [[nodiscard]] DemReading forAll() const { return {crs, noData, metresPerUnit, variable}; }
};

/// Opens one DEM, or several tiles as one; elevations are read later, by the window. Throws BadInput, with the
/// parameter "dem-crs" if a CRS is lacking. Doubts, also those of later reads, go to `progress`.
[[nodiscard]] Dem openDem(const std::vector<Path>& files, const DemOptions& options = {},
                          const Progress& progress = {});

} // namespace firnlight
