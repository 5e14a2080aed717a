#pragma once

#include "engine/core/earth.h"

#include <QPointF>
#include <QSizeF>

#include <optional>

namespace firnlight {

/// A camera that circles a point and keeps the horizon level; x is east, y north and z up.
struct OrbitCamera {
    static constexpr double fieldOfViewDeg = 30.0; ///< from the top of the picture to its bottom

    Vec3 focus;
    double headingDeg = 0.0; ///< the azimuth that it looks towards
    double pitchDeg = 30.0;  ///< how steeply it looks down
    double distanceM = 1.0;

    [[nodiscard]] Vec3 forward() const noexcept;
    [[nodiscard]] Vec3 right() const noexcept;
    [[nodiscard]] Vec3 up() const noexcept { return right().cross(forward()); }
    [[nodiscard]] Vec3 eye() const noexcept { return focus - forward() * distanceM; }

    /// Nothing for a point behind the camera.
    [[nodiscard]] std::optional<QPointF> project(const Vec3& point, QSizeF picture) const noexcept;
    /// The direction from the eye through a pixel.
    [[nodiscard]] Vec3 ray(QPointF pixel, QSizeF picture) const noexcept;
    /// At the focus.
    [[nodiscard]] double metresPerPixel(QSizeF picture) const noexcept;
};

/// The unit vector of a direction in the sky, in the camera's frame.
[[nodiscard]] Vec3 towards(double azimuthDeg, double elevationDeg) noexcept;

} // namespace firnlight
