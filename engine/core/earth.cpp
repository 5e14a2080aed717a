#include "engine/core/earth.h"

#include <algorithm>

namespace firnlight {

LocalAxes::LocalAxes(GeoPoint place) noexcept
{
    const double sinLat = std::sin(radians(place.latDeg)), cosLat = std::cos(radians(place.latDeg));
    const double sinLon = std::sin(radians(place.lonDeg)), cosLon = std::cos(radians(place.lonDeg));
    east = {-sinLon, cosLon, 0.0};
    north = {-sinLat * cosLon, -sinLat * sinLon, cosLat};
    up = {cosLat * cosLon, cosLat * sinLon, sinLat};
}

Vec3 LocalAxes::direction(double elevationRad, double azimuthRad) const noexcept
{
    return (east * std::sin(azimuthRad) + north * std::cos(azimuthRad)) * std::cos(elevationRad) +
           up * std::sin(elevationRad);
}

double LocalAxes::elevationRad(const Vec3& unitVector) const noexcept
{
    return std::asin(std::clamp(unitVector.dot(up), -1.0, 1.0));
}

double LocalAxes::azimuthRad(const Vec3& vector) const noexcept
{
    return wrapAzimuth(std::atan2(vector.dot(east), vector.dot(north)));
}

GeoPoint placeUnder(const Vec3& up) noexcept
{
    return {degrees(std::atan2(up.z, std::hypot(up.x, up.y))), degrees(std::atan2(up.y, up.x))};
}

Vec3 earthFixedM(GeoPoint place) noexcept
{
    constexpr double equatorRadiusM = 6378137.0, eccentricitySquared = 6.69437999014e-3;
    const Vec3 up = LocalAxes(place).up;
    const double normalRadiusM = equatorRadiusM / std::sqrt(1.0 - eccentricitySquared * up.z * up.z);
    return Vec3{up.x, up.y, up.z * (1.0 - eccentricitySquared)} * normalRadiusM;
}

double distanceM(GeoPoint a, GeoPoint b) noexcept
{
    const double chordM = (earthFixedM(a) - earthFixedM(b)).length();
    return 2.0 * earthRadiusM * std::asin(std::min(1.0, chordM / (2.0 * earthRadiusM)));
}

} // namespace firnlight
