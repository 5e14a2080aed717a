#pragma once

#include "engine/core/grid_geometry.h"
#include "widgets/map/pyramid.h"

#include <cstdint>
#include <optional>

namespace firnlight {

/// Arrays for the graphics card.
struct Triangles {
    std::vector<float> points;             ///< x, y and z of each
    std::vector<float> textureCoordinates; ///< u and v of each; v runs down from the top row
    std::vector<std::int32_t> corners;     ///< three points for each triangle
};

/// A DEM, thinned for drawing. Its frame is in metres: x to true east and y to true north of the DEM's centre,
/// z above the lowest node. Small numbers keep floats exact, where map coordinates would step and jitter.
class TerrainMesh {
public:
    /// For worker threads. Throws BadInput or Cancelled.
    /// @param mostNodes  along the side of a square DEM
    explicit TerrainMesh(const Pyramid& elevationsM, int mostNodes = 512, const Progress& progress = {});

    [[nodiscard]] const GridGeometry& geometry() const noexcept { return m_geometry; }
    /// From the centre to the farthest corner.
    [[nodiscard]] double radiusM() const noexcept { return m_radiusM; }
    [[nodiscard]] double reliefM() const noexcept { return m_reliefM; }
    [[nodiscard]] double spacingM() const noexcept { return m_spacingM; }

    /// On the surface; z is NaN in voids and outside.
    [[nodiscard]] Vec3 pointAt(CellPoint cell) const noexcept;
    [[nodiscard]] CellPoint cellAt(const Vec3& point) const noexcept;
    [[nodiscard]] double heightAt(const Vec3& point) const noexcept { return pointAt(cellAt(point)).z; }
    /// Where a ray first meets the surface from above, within `reach` times the direction's length.
    [[nodiscard]] std::optional<Vec3> hit(const Vec3& origin, const Vec3& direction, double reach = INFINITY) const;

    /// No triangle touches a void.
    [[nodiscard]] const Triangles& surface() const noexcept { return m_surface; }
    /// A ninth of the triangles, for a quick picture while something moves.
    [[nodiscard]] const Triangles& draft() const noexcept { return m_draft; }
    /// The walls below the DEM's edges, which make it a block.
    [[nodiscard]] const Triangles& walls() const noexcept { return m_walls; }

private:
    [[nodiscard]] CellPoint cellOfNode(int col, int row) const noexcept;
    [[nodiscard]] Vec3 levelPoint(CellPoint cell) const noexcept;
    [[nodiscard]] Triangles triangulate(int stride) const;
    [[nodiscard]] Triangles buildWalls() const;

    GridGeometry m_geometry;
    Vec3 m_colStepM, m_rowStepM;
    CellPoint m_firstNode, m_nodeStep;
    Grid m_heightsM;
    double m_radiusM = 0.0, m_reliefM = 0.0, m_spacingM = 0.0;
    Triangles m_surface, m_draft, m_walls;
};

using TerrainMeshPtr = std::shared_ptr<const TerrainMesh>;

} // namespace firnlight
