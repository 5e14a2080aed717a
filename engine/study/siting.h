#pragma once

#include "engine/io/results/sites_file.h"
#include "engine/networks/siting.h"
#include "engine/study/period.h"
#include "engine/study/sky.h"
#include "engine/study/stations.h"
#include "engine/study/terrain.h"

namespace firnlight {

struct NetworkSettings {
    double maxSlopeDeg = 35.0;
    std::vector<Path> exclude;
    double clearanceM = 0.0;
    std::vector<StationInput> keep;
    double sensorErrorPercent = 2.0;
};

/// A study, with what is needed to name and write the networks that are scored on it.
struct NetworkStudy {
    SitingStudy study;
    std::vector<Station> kept;

    /// The kept stations have their own names; the others are "Site 1", "Site 2" and so on.
    [[nodiscard]] std::vector<PlannedSite> sitesOf(const Network& network) const;
};

/// Reads the files and simulates the light. Throws BadInput.
/// @param memoryBytes  0 for no limit
[[nodiscard]] NetworkStudy openNetworkStudy(const StudyArea& area, PeriodSettings period, const SkySettings& sky,
                                            const NetworkSettings& settings, std::size_t memoryBytes,
                                            const Progress& progress);

} // namespace firnlight
