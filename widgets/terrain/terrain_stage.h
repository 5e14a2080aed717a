#pragma once

#include "widgets/charts/sky_dome_view.h"
#include "widgets/map/scene.h"
#include "widgets/terrain/orbit_camera.h"
#include "widgets/terrain/terrain_mesh.h"

namespace firnlight {

/// The terrain as one camera sees it: the geometry between places on Earth and pixels of the view.
/// Points are in the mesh's frame with heights exaggerated. The mesh must be set.
struct TerrainStage {
    TerrainMeshPtr mesh;
    OrbitCamera camera;
    double exaggeration = 1.0;
    QSizeF picture;

    /// z is NaN in voids and outside the DEM.
    [[nodiscard]] Vec3 groundAt(CellPoint cell) const noexcept;
    [[nodiscard]] std::optional<Vec3> groundUnder(QPointF pixel) const;
    [[nodiscard]] std::optional<GeoPoint> placeUnder(QPointF pixel) const;
    [[nodiscard]] std::optional<QPointF> project(const Vec3& point) const { return camera.project(point, picture); }
    /// Whether terrain stands between the point and the eye.
    [[nodiscard]] bool isHidden(const Vec3& point) const;
    /// Where a direction meets the dome on which the sun is shown.
    [[nodiscard]] Vec3 onDome(const SkyPoint& direction) const noexcept;

    /// Shows the whole block and the given points of the dome, from the side that the noon sun is on.
    void frame(const std::vector<SkyPoint>& sky);
    void orbit(QPointF pixels);
    void pan(QPointF pixels);
    /// Keeps the ground under `pixel` where it is. A factor below 1 goes nearer.
    void zoom(double factor, QPointF pixel);
    /// Keeps the focus over the DEM and the eye above the ground.
    void constrain();
};

} // namespace firnlight
