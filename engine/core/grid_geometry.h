#pragma once

#include "engine/core/georef.h"

namespace firnlight {

/// How a grid lies on the ground at one spot, in Earth-fixed axes.
struct GroundFrame {
    Vec3 up;
    Vec3 colStepM; ///< from one column to the next
    Vec3 rowStepM; ///< from one row to the next

    [[nodiscard]] double cellAreaM2() const noexcept { return colStepM.cross(rowStepM).length(); }
    /// The columns and rows crossed by the level part of `vectorM`.
    [[nodiscard]] CellPoint cellsAlong(const Vec3& vectorM) const noexcept;
    /// The unit normal of ground that rises by so many metres per column and per row.
    [[nodiscard]] Vec3 normal(double risePerColM, double risePerRowM) const noexcept
    {
        const Vec3 across = (rowStepM + up * risePerRowM).cross(colStepM + up * risePerColM);
        return across * std::copysign(1.0 / across.length(), across.dot(up));
    }
    /// Linear interpolation: this frame at 0, `other` at 1.
    [[nodiscard]] GroundFrame towards(const GroundFrame& other, double share) const noexcept
    {
        return {up + (other.up - up) * share, colStepM + (other.colStepM - colStepM) * share,
                rowStepM + (other.rowStepM - rowStepM) * share};
    }
};

/// Ties a grid to the Earth: true cell sizes and directions for any CRS. Thread-safe.
class GridGeometry {
public:
    /// Throws BadInput if the grid does not lie on the Earth in its CRS.
    explicit GridGeometry(Georef georef);

    [[nodiscard]] const Georef& georef() const noexcept { return m_georef; }
    /// Quick: interpolated from a lattice.
    [[nodiscard]] GroundFrame frameAt(CellPoint cell) const noexcept;
    [[nodiscard]] GroundFrame frameAtCentreOf(const Window& window) const noexcept;
    /// Exact, through PROJ; NaN where the CRS does not reach.
    [[nodiscard]] GeoPoint place(CellPoint cell) const;
    [[nodiscard]] CellPoint cell(GeoPoint place) const;
    [[nodiscard]] GeoPoint centre() const noexcept { return m_centre; }
    /// The side of a square as large as the central cell.
    [[nodiscard]] double cellSizeM() const noexcept { return m_cellSizeM; }

private:
    [[nodiscard]] Array2D<GroundFrame> exactFrames(int cols, int rows) const;

    Georef m_georef;
    CrsTransform m_toLonLat;
    CrsTransform m_fromLonLat;
    GeoPoint m_centre;
    double m_cellSizeM = 0.0;
    Array2D<GroundFrame> m_lattice;
};

} // namespace firnlight
