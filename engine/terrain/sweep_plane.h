#pragma once

#include "engine/terrain/relief.h"

// Shadows and horizons both follow parallel lines that cross the grid's rows, at most one column per row.
// Lines that run nearer to the rows use a transposed copy, so all code here thinks in rows alone.
namespace firnlight {

/// Stands for voids and for the outside: too low to shade anything, yet finite.
inline constexpr float abyssM = -1e7F;

[[nodiscard]] constexpr Window transposed(const Window& window) noexcept
{
    return {window.row, window.col, window.height, window.width};
}
[[nodiscard]] Grid transposed(const Grid& grid);

/// Elevations laid out for sweeping: no NaN, and padded rows, so that vector loads need no tests.
class SweepPlane {
public:
    /// A row may be read this far beyond either end.
    static constexpr int padding = 96;

    SweepPlane() = default;
    /// @param cells  what `elevationsM` covers, and `hole` what to leave out; both before any transposing
    SweepPlane(const Grid& elevationsM, const Window& cells, bool transpose, const Window& hole = {});

    [[nodiscard]] const Window& cells() const noexcept { return m_cells; }
    [[nodiscard]] const float* at(int col, int row) const noexcept
    {
        return m_values.row(row - m_cells.row) + (col - m_cells.col + padding);
    }

private:
    Window m_cells;
    Grid m_values;
};

/// A relief as seen with rows or with columns as the sweep's rows.
struct SweepView {
    SweepView(const Relief& relief, bool transpose);

    bool isTransposed;
    Window window;
    SweepPlane near;
    SweepPlane far; ///< without the terrain that `near` has
    int farFactor;
    int originRow; ///< of the frame's centre: lines are anchored there, whatever the window
};

/// Parallel lines, a column apart, that come from some direction. Line j crosses row r at column j + offset(r).
struct SweepLines {
    /// @param towards  a vector whose level part points to where the lines come from
    SweepLines(const GroundFrame& ground, const Vec3& towards);

    bool isTransposed = false;
    int rowStep = 1;         ///< +1 or -1: the next row along the lines
    double colsPerRow = 0.0; ///< from -1 to 1

    /// The level distance from one row to the next along a line.
    [[nodiscard]] double stepM(const GroundFrame& ground) const noexcept;
};

/// Where lines cross a row: line j lies `share` of the way from column j + shift to the next.
struct Crossing {
    int shift;
    float share;

    explicit Crossing(double offset) : shift(int(std::floor(offset))), share(float(offset - shift)) {}
};

} // namespace firnlight
