#include "widgets/terrain/orbit_camera.h"

namespace firnlight {
namespace {

double focalLengthPixels(QSizeF picture) noexcept
{
    return 0.5 * std::max(picture.height(), 1.0) / std::tan(radians(0.5 * OrbitCamera::fieldOfViewDeg));
}

} // namespace

Vec3 towards(double azimuthDeg, double elevationDeg) noexcept
{
    const double level = std::cos(radians(elevationDeg));
    return {level * std::sin(radians(azimuthDeg)), level * std::cos(radians(azimuthDeg)),
            std::sin(radians(elevationDeg))};
}

Vec3 OrbitCamera::forward() const noexcept
{
    return towards(headingDeg, -pitchDeg);
}

Vec3 OrbitCamera::right() const noexcept
{
    return towards(headingDeg + 90.0, 0.0);
}

std::optional<QPointF> OrbitCamera::project(const Vec3& point, QSizeF picture) const noexcept
{
    const Vec3 offset = point - eye();
    const double depth = offset.dot(forward());
    if (!(depth > 1e-4 * distanceM))
        return {};
    return QPointF(0.5 * picture.width(), 0.5 * picture.height()) +
           QPointF(offset.dot(right()), -offset.dot(up())) * focalLengthPixels(picture) / depth;
}

Vec3 OrbitCamera::ray(QPointF pixel, QSizeF picture) const noexcept
{
    return (forward() * focalLengthPixels(picture) + right() * (pixel.x() - 0.5 * picture.width()) +
            up() * (0.5 * picture.height() - pixel.y()))
        .unit();
}

double OrbitCamera::metresPerPixel(QSizeF picture) const noexcept
{
    return distanceM / focalLengthPixels(picture);
}

} // namespace firnlight
