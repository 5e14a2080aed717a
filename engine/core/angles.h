#pragma once

#include <cmath>
#include <numbers>

namespace firnlight {

inline constexpr double pi = std::numbers::pi;

[[nodiscard]] constexpr double radians(double angleDeg) noexcept
{
    return angleDeg * (pi / 180.0);
}

[[nodiscard]] constexpr double degrees(double angleRad) noexcept
{
    return angleRad * (180.0 / pi);
}

/// The same direction, from 0 up to 2 pi.
[[nodiscard]] inline double wrapAzimuth(double azimuthRad) noexcept
{
    const double wrapped = azimuthRad - 2.0 * pi * std::floor(azimuthRad / (2.0 * pi));
    return wrapped >= 2.0 * pi ? 0.0 : wrapped;
}

/// The same meridian, within 180 degrees of `nearDeg`.
[[nodiscard]] inline double wrapLongitude(double lonDeg, double nearDeg = 0.0) noexcept
{
    return nearDeg + std::remainder(lonDeg - nearDeg, 360.0);
}

} // namespace firnlight
