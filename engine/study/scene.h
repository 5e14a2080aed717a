#pragma once

#include "engine/tools/options/sky_options.h"
#include "engine/tools/options/terrain_options.h"

namespace firnlight {

/// A Sentinel-2 scene on a DEM's grid. Under cloud, shadow and defects, values come from clear cells nearby.
struct SceneOnDem {
    std::string name;
    UnixTime time = 0.0;
    RasterPtr aod550, waterCm, albedo;
    RasterPtr cloud; ///< the cloudy share of each cell; noData where the scene has no data
};

/// Adds the overpass and the cloudy share of the area to the report, under "scene". Throws BadInput if the scene
/// is of the night, misses the area or shows no ground in it.
[[nodiscard]] SceneOnDem openSceneOn(const Path& path, const StudyArea& area, Run& run);

/// The model of `sky`, with the scene's aerosol, water vapour and albedo wherever the user gave none.
[[nodiscard]] LightModel lightUnder(const SceneOnDem& scene, const SkyOptions& sky, const Dem& dem, const Run& run);

} // namespace firnlight
