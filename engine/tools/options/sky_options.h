#pragma once

#include "engine/radiation/model/slope_light.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// --clear-sky, --linke, --aod, --water, --albedo, --diffuse and --reflection.
struct SkyOptions {
    std::string clearSky = "esra";
    std::optional<double> linke;
    std::optional<NumberOrFile> aod, water;
    NumberOrFile albedo{.number = 0.2};
    std::string diffuse = "hay-davies";
    std::string reflection = "simple";

    void declare(Declaration& declare);
    /// Opens the rasters, and warns of settings that the chosen models do not use.
    /// @param dem  null for a tool with no DEM, which then refuses rasters
    [[nodiscard]] LightModel open(const Dem* dem, const Run& run) const;
};

} // namespace firnlight
