#pragma once

#include "engine/core/grid.h"

#include <array>

namespace firnlight {

struct CoarseCell;

/// Gives each noData cell the mean of its nearest cells with a value. Returns false if there are none.
bool fillFromNeighbours(Grid& values);

/// A surface without edges over coarse cells, whose mean over each cell's terrain is that cell's value.
///
/// Each cell is a biquadratic Bezier patch that shares its border with its neighbours. The patches start as one
/// quadratic B-spline. Where a dark cell lies among bright ones, which would drive that below 0, its border is
/// lowered and the cells' middles make up for it. A patch that would then rise far above every cell near it is
/// flattened on top, and made steeper to keep its mean.
class SmoothField {
public:
    SmoothField() = default;
    /// @param values  not negative, and without noData
    /// @param ceilings  what the field may not pass in each cell, unless that cell's own value does. It may be
    ///                  empty; null flattens nothing.
    SmoothField(const Grid& values, const Array2D<CoarseCell>& cells, const Grid* ceilings);

    [[nodiscard]] static constexpr std::array<float, 3> basis(float position) noexcept
    {
        return {(1.0F - position) * (1.0F - position), 2.0F * position * (1.0F - position), position * position};
    }

    /// @param across, down  from 0 to 1 within the cell
    [[nodiscard]] float at(int col, int row, float across, float down) const noexcept
    {
        const std::array<float, 3> x = basis(across), y = basis(down);
        float value = 0.0F;
        for (int j = 0; j < 3; ++j) {
            const float* controls = &m_controls(2 * col, 2 * row + j);
            value += y[j] * (x[0] * controls[0] + x[1] * controls[1] + x[2] * controls[2]);
        }
        return std::min(value * m_scales(col, row), m_caps(col, row));
    }

private:
    /// Moves the patch's middle as far as it may go, and returns the factor that its mean still lacks.
    float matchByMiddle(int col, int row, float value, const CoarseCell& cell) noexcept;
    void flatten(int col, int row, float cap, const CoarseCell& cell) noexcept;
    [[nodiscard]] float meanOver(int col, int row, const CoarseCell& cell) const noexcept;

    Grid m_controls; ///< at the cells' corners, edges and middles
    Grid m_scales;   ///< 1, unless a sliver of terrain could not be matched otherwise
    Grid m_caps;
};

} // namespace firnlight
