#pragma once

#include "engine/terrain/relief.h"

#include <optional>

namespace firnlight {

/// A point on one of a mesh's triangles, in the mesh's axes.
struct SurfacePoint {
    Vec3 positionM;
    Vec3 normal; ///< of the triangle, on its upper side
    Vec3 up;
    CellPoint cell; ///< on the DEM
    double elevationM = 0.0;
};

/// A relief as triangles between its cells' centres, on the curved Earth, for tracing rays with Embree.
/// Voids are holes. It shares no geometry with the shadow sweep or the sky view, so it can judge them. Thread-safe.
class TerrainMesh {
public:
    /// The relief must outlive the mesh.
    explicit TerrainMesh(const Relief& relief, const Progress& progress = {});
    ~TerrainMesh();

    /// An Earth-fixed vector in the mesh's axes: east, north and up in the middle of the relief's frame.
    [[nodiscard]] Vec3 toMesh(const Vec3& earthFixed) const noexcept;
    /// A point of a valid cell of the window. Where that part of the cell has no triangle, as at the edge, another
    /// part stands in; a cell with none at all is level.
    /// @param across, down  within the cell, from 0 to 1
    [[nodiscard]] SurfacePoint pointOn(int col, int row, double across, double down) const noexcept;
    /// Where a ray lands; nothing if it leaves the terrain or falls through a hole.
    [[nodiscard]] std::optional<SurfacePoint> landing(const SurfacePoint& from, const Vec3& direction) const noexcept;
    [[nodiscard]] bool isBlocked(const SurfacePoint& from, const Vec3& direction) const noexcept;

private:
    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace firnlight
