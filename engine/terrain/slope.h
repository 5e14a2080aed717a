#pragma once

#include "engine/terrain/relief.h"
#include "engine/terrain/site.h"

namespace firnlight {

/// The Earth-fixed unit normal of each cell of a relief's window; noData in voids.
struct Normals {
    Grid x, y, z;

    [[nodiscard]] Vec3 at(int col, int row) const noexcept { return {x(col, row), y(col, row), z(col, row)}; }
};

/// Horn (1981), Proceedings of the IEEE 69, 14-47. Beside a void or the edge, differences are one-sided.
[[nodiscard]] Normals surfaceNormals(const Relief& relief);
/// The same for one cell of the near window, by its column and row on the DEM.
[[nodiscard]] Tilt groundTilt(const Relief& relief, int col, int row);

struct SlopeMaps {
    Grid slopeDeg;
    Grid aspectDeg; ///< noData where the ground is level
};

[[nodiscard]] SlopeMaps slopeAndAspect(const Relief& relief);

} // namespace firnlight
