#pragma once

#include "engine/io/system/files.h"
#include "engine/study/maps/map_model.h"

namespace firnlight {

/// What melted at a stake between two visits.
struct StakeReading {
    std::string stake;
    GeoPoint place;
    Interval interval;
    double meltMm = 0.0;
    std::array<double, 2> termsMm{}; ///< as modelled with the factors that were given
    double leftOutMm = NAN;          ///< with factors fitted to the other stakes
};

/// The rows of a table of stake, lat, lon, from, to and melt that lie on the DEM and within `period`.
[[nodiscard]] std::vector<StakeReading> readStakes(const Path& table, const Dem& dem, Interval period,
                                                   const Progress& progress);

/// Models each reading, and returns the factors that fit them best without being negative.
/// @param light  without a surface
[[nodiscard]] MeltFactors fitToStakes(std::vector<StakeReading>& readings, const Dem& dem, const MapModel& light,
                                      const LightModel& model, const Melting& melting, double stepSeconds,
                                      const Progress& progress);

} // namespace firnlight
