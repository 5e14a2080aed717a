#pragma once

#include "engine/core/angles.h"

namespace firnlight {

inline constexpr double earthRadiusM = 6371000.0;

/// A place on WGS 84.
struct GeoPoint {
    double latDeg = 0.0;
    double lonDeg = 0.0;
    bool operator==(const GeoPoint&) const = default;
};

/// Unless said otherwise, in Earth-fixed axes: x to 0 N 0 E, y to 0 N 90 E, z to the North Pole.
/// One sun vector then serves every cell, and the poles are not special.
struct Vec3 {
    double x = 0.0;
    double y = 0.0;
    double z = 0.0;

    constexpr Vec3 operator+(const Vec3& b) const noexcept { return {x + b.x, y + b.y, z + b.z}; }
    constexpr Vec3 operator-(const Vec3& b) const noexcept { return {x - b.x, y - b.y, z - b.z}; }
    constexpr Vec3 operator*(double factor) const noexcept { return {x * factor, y * factor, z * factor}; }
    [[nodiscard]] constexpr double dot(const Vec3& b) const noexcept { return x * b.x + y * b.y + z * b.z; }
    [[nodiscard]] constexpr Vec3 cross(const Vec3& b) const noexcept
    {
        return {y * b.z - z * b.y, z * b.x - x * b.z, x * b.y - y * b.x};
    }
    [[nodiscard]] double length() const noexcept { return std::sqrt(dot(*this)); }
    [[nodiscard]] Vec3 unit() const noexcept { return *this * (1.0 / length()); }
};

/// The unit vectors towards true east, true north and the zenith of one place.
struct LocalAxes {
    Vec3 east;
    Vec3 north;
    Vec3 up;

    explicit LocalAxes(GeoPoint place) noexcept;
    [[nodiscard]] Vec3 direction(double elevationRad, double azimuthRad) const noexcept;
    [[nodiscard]] double elevationRad(const Vec3& unitVector) const noexcept;
    /// Clockwise from true north, from 0 up to 2 pi.
    [[nodiscard]] double azimuthRad(const Vec3& vector) const noexcept;
};

/// The place whose zenith is `up`.
[[nodiscard]] GeoPoint placeUnder(const Vec3& up) noexcept;
/// The place's position on the ellipsoid [m].
[[nodiscard]] Vec3 earthFixedM(GeoPoint place) noexcept;
/// Distance along the ground; within a millimetre per kilometre up to 100 km, and 0.5 % anywhere.
[[nodiscard]] double distanceM(GeoPoint a, GeoPoint b) noexcept;

} // namespace firnlight
