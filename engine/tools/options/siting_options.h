#pragma once

#include "engine/study/siting.h"
#include "engine/tools/options/period_options.h"
#include "engine/tools/options/sky_options.h"
#include "engine/tools/options/station_options.h"
#include "engine/tools/options/terrain_options.h"

namespace firnlight {

/// All parameters of `site`. The window opens the same study from them, to score sites as they are dragged.
struct SitingOptions {
    TerrainOptions terrain;
    PeriodOptions period;
    SkyOptions sky;
    NetworkSettings network;
    SitingSettings search;
    int count = 4;
    std::vector<Path> keep;
    StationOptions keepOptions;

    void declare(Declaration& declare);
    [[nodiscard]] NetworkStudy open(std::size_t memoryBytes, const Progress& progress);
};

inline const Choices<SitingMethod> sitingMethods{
    {"search", SitingMethod::Search}, {"random", SitingMethod::Random}, {"kmeans", SitingMethod::KMeans}};

} // namespace firnlight
