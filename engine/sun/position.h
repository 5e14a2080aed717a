#pragma once

#include "engine/core/earth.h"
#include "engine/core/time.h"

namespace firnlight {

inline constexpr double solarConstantWm2 = 1367.0;

/// The sun as seen from anywhere on Earth at one time.
struct Sun {
    Vec3 direction;      ///< Earth-fixed unit vector; its dot product with a zenith is mu
    double topWm2 = 0.0; ///< E0, the normal irradiance at the top of the atmosphere
};

/// The sun as seen from one place.
struct SunPosition {
    double elevationRad = 0.0; ///< unrefracted
    double azimuthRad = 0.0;   ///< clockwise from true north
    double topWm2 = 0.0;
};

/// The apparent sun from ERFA, good to 0.005 degrees: parallax and UT1 - UTC are left out.
/// Thread-safe, and quick once a day has been asked for.
[[nodiscard]] Sun sunAt(UnixTime time);
[[nodiscard]] SunPosition sunPosition(UnixTime time, GeoPoint place);

} // namespace firnlight
