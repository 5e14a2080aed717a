#pragma once

#include "engine/core/raster_source.h"
#include "engine/core/time.h"

namespace firnlight {

/// What a Sentinel-2 L2A scene tells of the air and the ground. Each layer has its own grid, in one CRS.
struct Scene {
    std::string name; ///< for messages
    UnixTime time = 0.0;
    std::string baseline;
    RasterPtr aod550, waterCm;
    std::array<RasterPtr, 5> reflectance; ///< B02, B04, B08, B11, B12
    RasterPtr classes;                    ///< SCL
};

/// Broadband shortwave albedo from the reflectances of Scene, by the Landsat weights of
/// Liang (2001), Remote Sensing of Environment 76, 213-238.
[[nodiscard]] constexpr double albedoLiang2001(const std::array<double, 5>& r) noexcept
{
    return std::clamp(0.356 * r[0] + 0.130 * r[1] + 0.373 * r[2] + 0.085 * r[3] + 0.072 * r[4] - 0.0018, 0.0, 1.0);
}

/// A scene's layers with noData where cloud, shadow or a defect hides the ground.
struct ClearScene {
    RasterPtr aod550, waterCm, albedo;
    RasterPtr cloud; ///< 1 for cloud, else 0; noData where the scene has no data
};

/// Nothing is read until a window is asked for.
[[nodiscard]] ClearScene maskScene(const Scene& scene);

} // namespace firnlight
