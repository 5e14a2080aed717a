#include "engine/terrain/sweep_plane.h"

#include "engine/core/parallel.h"

namespace firnlight {
namespace {

/// Copies columns of `from` to rows of `to`, a strip at a time so that both stay in the cache.
void transposeInto(const Grid& from, Grid& to, int firstCol)
{
    constexpr int strip = 16;
    parallelFor(ceilDiv(from.width(), strip), [&](int index) {
        const int begin = index * strip, end = std::min(begin + strip, from.width());
        for (int top = 0; top < from.height(); top += strip)
            for (int col = begin; col < end; ++col)
                for (int row = top; row < std::min(top + strip, from.height()); ++row)
                    to(firstCol + row, col) = from(col, row);
    });
}

/// The lowest of the cells around one, by its column and row on `elevationsM`.
float lowestAroundM(const Grid& elevationsM, int col, int row)
{
    const Window around = Window{col, row, 1, 1}.grown(1).within(elevationsM.bounds());
    float lowestM = INFINITY;
    for (int r = around.row; r < around.endRow(); ++r)
        for (int c = around.col; c < around.endCol(); ++c)
            lowestM = std::fmin(lowestM, elevationsM(c, r));
    return lowestM;
}

} // namespace

Grid transposed(const Grid& grid)
{
    Grid turned(grid.height(), grid.width());
    transposeInto(grid, turned, 0);
    return turned;
}

SweepPlane::SweepPlane(const Grid& elevationsM, const Window& cells, bool transpose, const Window& hole)
    : m_cells(transpose ? transposed(cells) : cells), m_values(m_cells.width + 2 * padding, m_cells.height, noData)
{
    if (transpose)
        transposeInto(elevationsM, m_values, padding);
    else
        m_values.paste(elevationsM, padding, 0);
    const Window left = (transpose ? transposed(hole) : hole).within(m_cells).relativeTo(m_cells);
    parallelFor(m_cells.height, [&](int row) {
        if (left.contains(left.col, row))
            std::fill_n(m_values.row(row) + padding + left.col, left.width, noData);
        // A line that passes within a cell needs a height on both sides. So a void beside a cell gets one, too low to
        // shade any cell around it.
        float* values = m_values.row(row) + padding;
        bool afterCell = false;
        for (int col = -1; col <= m_cells.width; ++col) {
            const bool isCell = !std::isnan(values[col]);
            if (!isCell && (afterCell || !std::isnan(values[col + 1])))
                values[col] = lowestAroundM(elevationsM, transpose ? row : col, transpose ? col : row);
            afterCell = isCell;
        }
        for (float& value : std::span(m_values.row(row), m_values.width()))
            value = std::isnan(value) ? abyssM : value;
    });
}

SweepView::SweepView(const Relief& relief, bool transpose)
    : isTransposed(transpose), window(transpose ? transposed(relief.window()) : relief.window()),
      near(relief.near(), relief.nearWindow(), transpose), farFactor(relief.dem().overviewFactor())
{
    const Window frame = transpose ? transposed(relief.frame()) : relief.frame();
    originRow = frame.row + frame.height / 2;
    if (relief.far().empty())
        return;
    // The overview's cells that the near window only partly covers stay, except along the DEM's own edge.
    const Window inner = relief.nearWindow(), bounds = relief.dem().bounds();
    const auto end = [&](int own, int last) { return own == last ? ceilDiv(own, farFactor) : own / farFactor; };
    const int col = ceilDiv(inner.col, farFactor), row = ceilDiv(inner.row, farFactor);
    far = SweepPlane(relief.far(), relief.farWindow(), transpose,
                     {col, row, end(inner.endCol(), bounds.width) - col, end(inner.endRow(), bounds.height) - row});
}

SweepLines::SweepLines(const GroundFrame& ground, const Vec3& towards)
{
    const CellPoint cells = ground.cellsAlong(towards);
    isTransposed = std::abs(cells.col) > std::abs(cells.row);
    const double rows = isTransposed ? cells.col : cells.row, cols = isTransposed ? cells.row : cells.col;
    rowStep = rows > 0.0 ? -1 : 1;
    colsPerRow = rows != 0.0 ? cols / rows : 0.0;
}

double SweepLines::stepM(const GroundFrame& ground) const noexcept
{
    return (isTransposed ? ground.colStepM + ground.rowStepM * colsPerRow
                         : ground.rowStepM + ground.colStepM * colsPerRow)
        .length();
}

} // namespace firnlight
