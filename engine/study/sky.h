#pragma once

#include "engine/core/colour_map.h"
#include "engine/radiation/model/slope_light.h"
#include "engine/study/values.h"

namespace firnlight {

inline constexpr ValueRange aodRange{0.0, 5.0}, waterRangeCm{0.01, 10.0}, albedoRange{0.0, 1.0};

struct SkySettings {
    ClearSkyModel clearSky = ClearSkyModel::Esra;
    std::optional<double> linke;
    std::optional<NumberOrFile> aod, water;
    std::optional<NumberOrFile> albedo; ///< unset for the source's own, or else the usual one
    DiffuseModel diffuse = DiffuseModel::Perez;
    Reflection reflection = Reflection::Simple;
    std::optional<Path> snowLine; ///< in place of `albedo`
    double snowAlbedo = 0.75, iceAlbedo = 0.3;
    bool absorbs = false; ///< the albedo also says what the surface takes up

    /// Opens the rasters, and tells of settings that the chosen models do not use.
    /// @param dem  null where there is none; rasters are then refused
    [[nodiscard]] LightModel open(const Dem* dem, const Progress& progress) const;
};

} // namespace firnlight
