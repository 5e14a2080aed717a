#pragma once

#include "engine/study/sky.h"
#include "engine/study/terrain.h"

namespace firnlight {

/// A Sentinel-2 scene on a DEM's grid. Under cloud, shadow and defects, values come from clear cells nearby.
struct SceneOnDem {
    std::string name;
    UnixTime time = 0.0;
    RasterPtr aod550, waterCm, albedo;
    RasterPtr cloud; ///< the cloudy share of each cell; noData where the scene has no data
    std::string baseline;
    double sunElevationDeg = 0.0;
    double cloudyShare = 0.0, filledShare = 0.0; ///< of the area
};

/// Throws BadInput if the scene is of the night, misses the area or shows no ground in it.
[[nodiscard]] SceneOnDem openSceneOn(const Path& path, const StudyArea& area, std::size_t memoryBytes,
                                     const Progress& progress);

/// The model of `sky`, with the scene's aerosol, water vapour and albedo wherever the user gave none.
[[nodiscard]] LightModel lightUnder(const SceneOnDem& scene, const SkySettings& sky, const Dem& dem,
                                    const Progress& progress);

} // namespace firnlight
