#pragma once

#include "engine/io/results/sites_file.h"
#include "engine/networks/siting.h"
#include "engine/tools/options/period_options.h"
#include "engine/tools/options/sky_options.h"
#include "engine/tools/options/station_options.h"
#include "engine/tools/options/terrain_options.h"

namespace firnlight {

/// A study, with what is needed to name and write the networks that are scored on it.
struct NetworkStudy {
    SitingStudy study;
    std::vector<Station> kept;

    /// The kept stations have their own names; the others are "Site 1", "Site 2" and so on.
    [[nodiscard]] std::vector<PlannedSite> sitesOf(const Network& network) const;
};

/// All parameters of `site`. The window opens the same study from them, to score sites as they are dragged.
struct SitingOptions {
    TerrainOptions terrain;
    PeriodOptions period;
    SkyOptions sky;
    int count = 4;
    double maxSlopeDeg = 35.0;
    std::vector<Path> exclude, keep;
    double clearanceM = 0.0;
    StationOptions keepOptions;
    std::string method = "search";
    int seed = 1;
    double sensorErrorPercent = 2.0;
    double effort = 1.0;
    std::optional<double> goodEnoughRmse;

    void declare(Declaration& declare);
    [[nodiscard]] SitingSettings settings() const;
    /// Reads the files and simulates the light. Throws BadInput.
    [[nodiscard]] NetworkStudy open(const Run& run, const Progress& progress);
};

/// By SitingMethod.
inline constexpr std::array sitingMethodNames{"search", "random", "kmeans"};

} // namespace firnlight
