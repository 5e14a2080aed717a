#include "engine/terrain/sky_view.h"

#include "engine/core/parallel.h"
#include "engine/terrain/hulls.h"
#include "engine/terrain/sky_view_kernel.h"
#include "engine/terrain/sweep_plane.h"

namespace firnlight {
namespace {

constexpr int directions = 32;
constexpr int bandCells = HorizonRow::cells, bandLines = bandCells + 1;

using BandHulls = Hulls<bandLines>;

/// The level parts of the normals and the running sums of one view. Rows are padded by a band at either end.
struct ViewSums {
    Grid normalA, normalB, sums;
    Grid band; ///< empty if it is not wanted
};

/// A band is too narrow for the processor to see where it goes. Unless this is inlined, g++ drops it as having no
/// effect.
[[gnu::always_inline]] inline void prefetchBand(const float* start)
{
    for (int i = 0; i <= bandCells; i += 16)
        __builtin_prefetch(start + i);
}

/// Finds the horizons in one direction, band by band.
class HorizonSweep {
public:
    HorizonSweep(const SweepView& view, const SweepLines& lines, double stepM)
        : m_view(view), m_lines(lines), m_stepM(float(stepM)), m_curveM(float(stepM * stepM / (2.0 * earthRadiusM))),
          m_reachRows(int(std::min(shadingReachM / stepM, 1e7)) + 1)
    {
        for (int k = 1; k <= HorizonRow::nearSteps; ++k)
            m_nearCrossings.emplace_back(-k * lines.rowStep * lines.colsPerRow);
    }

    [[nodiscard]] Crossing crossing(int row) const { return Crossing(m_lines.colsPerRow * (row - m_view.originRow)); }

    /// Calls `visit(row, horizons)` for each of the rows, which are given from the top, in the order of the sweep.
    template <class Visit>
    void sweepBand(int firstLine, std::vector<int> rows, Visit visit) const
    {
        if (m_lines.rowStep < 0)
            std::ranges::reverse(rows);
        const std::vector<int> before = rowsBefore(rows.front());
        BandHulls hulls(int(before.size() + rows.size()));
        BandHulls::Values elevationsM{}, skippedM{};
        skippedM.fill(abyssM);
        for (std::size_t i = 0; i < before.size(); ++i) {
            prefetch(firstLine, before[std::min(i + 2, before.size() - 1)]);
            if (sample(firstLine, before[i], elevationsM))
                hulls.add(stepsTo(before[i]), elevationsM, skippedM, m_curveM);
        }
        for (const int row : rows) {
            prefetch(firstLine, row + 2 * m_lines.rowStep);
            // The hulls cost most, and only serve beyond the near steps, so every second row is enough for them.
            if (row % 2 == 0 || row == rows.front()) {
                sample(firstLine, row, elevationsM);
                hulls.add(stepsTo(row), elevationsM, skippedM, m_curveM);
            } else {
                sample(firstLine, row, skippedM);
                hulls.stepOn();
            }
            visit(row, horizons(firstLine, row, hulls));
        }
    }

private:
    [[nodiscard]] float stepsTo(int row) const { return float((row - m_view.originRow) * m_lines.rowStep); }

    /// The terrain under the band's lines on one row; false if it lies off the terrain held.
    bool sample(int firstLine, int row, BandHulls::Values& elevationsM) const
    {
        const Crossing at = crossing(row);
        const int col = firstLine + at.shift;
        const Window &near = m_view.near.cells(), &far = m_view.far.cells();
        const Window band{col, row, bandLines + 1, 1};
        const Window onNear = band.within(near);
        if (onNear.empty()) {
            elevationsM.fill(abyssM);
        } else {
            const float* z = m_view.near.at(col, row);
            for (int line = 0; line < bandLines; ++line)
                elevationsM[line] = z[line] + (z[line + 1] - z[line]) * at.share;
        }
        const int factor = m_view.farFactor;
        if (onNear == band || band.coarsened(factor).within(far).empty())
            return !onNear.empty();
        for (int line = 0; line < bandLines; ++line) {
            const Crossing coarse((col + line + double(at.share) + 0.5) / factor - 0.5);
            const float* z = m_view.far.at(coarse.shift, row / factor);
            if (!near.contains(col + line, row))
                elevationsM[line] = z[0] + (z[1] - z[0]) * coarse.share;
        }
        return true;
    }

    /// Outside the window, terrain is sampled more thinly the farther it is.
    [[nodiscard]] std::vector<int> rowsBefore(int entryRow) const
    {
        constexpr int distancePerGap = 48;
        std::vector<int> rows;
        for (int distance = 1; distance <= m_reachRows; distance += 1 + distance / distancePerGap)
            rows.push_back(entryRow - distance * m_lines.rowStep);
        std::ranges::reverse(rows);
        return rows;
    }

    [[gnu::always_inline]] void prefetch(int firstLine, int row) const
    {
        if (const Window band{firstLine + 1 + crossing(row).shift, row, bandCells, 1};
            !band.within(m_view.near.cells()).empty())
            prefetchBand(m_view.near.at(band.col, row));
    }

    [[nodiscard]] HorizonRow horizons(int firstLine, int row, const BandHulls& hulls) const
    {
        const Crossing at = crossing(row);
        const Window& near = m_view.near.cells();
        const int col = firstLine + 1 + at.shift;
        HorizonRow cells{.cellsM = m_view.near.at(col, row),
                         .horizonSteps = hulls.steps.data(),
                         .horizonM = hulls.horizonM.data(),
                         .lineShare = 1.0F - at.share,
                         .stepM = m_stepM};
        for (const Crossing& back : m_nearCrossings) {
            row -= m_lines.rowStep;
            if (!near.contains(near.col, row))
                break;
            cells.nearM[cells.nearCount++] = {m_view.near.at(col + back.shift, row), back.share};
        }
        return cells;
    }

    const SweepView& m_view;
    SweepLines m_lines;
    float m_stepM, m_curveM;
    int m_reachRows;
    std::vector<Crossing> m_nearCrossings;
};

/// Adds the terms of one direction and its opposite. They share their lines, so the normals and sums are read once.
void addOpposites(const SweepView& view, const SweepLines& lines, double stepM, double azimuthRad, SkyViewKind kind,
                  ViewSums& out, const Progress& progress)
{
    SweepLines opposite = lines;
    opposite.rowStep = -lines.rowStep;
    const HorizonSweep ahead(view, lines, stepM), behind(view, opposite, stepM);
    const Window& window = view.window;
    const int top = ahead.crossing(window.row).shift, bottom = ahead.crossing(window.endRow() - 1).shift;
    const int firstLine = window.col - std::max(top, bottom), endLine = window.endCol() - std::min(top, bottom);
    const auto viewA = float(std::sin(azimuthRad)), viewB = float(std::cos(azimuthRad));
    parallelFor(ceilDiv(endLine - firstLine, bandCells), [&](int band) {
        progress.throwIfCancelled();
        const int line = firstLine + band * bandCells - 1;
        const auto colAt = [&](int row) { return line + 1 + ahead.crossing(row).shift; };
        std::vector<int> rows;
        for (int row = window.row; row < window.endRow(); ++row)
            if (colAt(row) < window.endCol() && colAt(row) + bandCells > window.col)
                rows.push_back(row);
        if (rows.empty())
            return;
        const auto startOf = [&](Grid& plane, int row) {
            return &plane(colAt(row) - window.col + bandCells, row - window.row);
        };
        const auto tangentsAhead = std::make_unique_for_overwrite<HorizonTangents[]>(rows.size());
        ahead.sweepBand(line, rows, [&](int row, const HorizonRow& horizons) {
            findHorizonTangents(horizons, tangentsAhead[row - rows.front()]);
        });
        behind.sweepBand(line, rows, [&](int row, const HorizonRow& horizons) {
            for (Grid* plane : {&out.normalA, &out.normalB, &out.sums, out.band.empty() ? &out.sums : &out.band})
                prefetchBand(startOf(*plane, std::clamp(row + 2 * opposite.rowStep, rows.front(), rows.back())));
            HorizonTangents tangentsBehind;
            findHorizonTangents(horizons, tangentsBehind);
            addSkyViewTerms({tangentsAhead[row - rows.front()], tangentsBehind, startOf(out.normalA, row),
                             startOf(out.normalB, row), viewA, viewB},
                            kind, startOf(out.sums, row), out.band.empty() ? nullptr : startOf(out.band, row));
        });
    });
}

/// Each normal's part along `axis`, after that is laid level at the cell.
Grid levelPart(const Relief& relief, const Normals& normals, const Vec3& axis)
{
    const Window& window = relief.window();
    Grid parts(window.width, window.height);
    parallelFor(window.height, [&](int row) {
        const auto levelAt = [&](int col) {
            const Vec3 up = relief.dem().geometry().frameAt({window.col + col + 0.5, window.row + row + 0.5}).up;
            return axis - up * axis.dot(up);
        };
        const Vec3 first = levelAt(0), perCol = (levelAt(window.width) - first) * (1.0 / window.width);
        for (int col = 0; col < window.width; ++col)
            parts(col, row) = float(normals.at(col, row).dot(first + perCol * col));
    });
    return parts;
}

} // namespace

Grid skyView(const Relief& relief, const Normals& normals, SkyViewKind kind, const Progress& progress, Grid* band)
{
    const GroundFrame ground = relief.dem().geometry().frameAtCentreOf(relief.frame());
    const LocalAxes axes(placeUnder(ground.up));
    Grid view(relief.window().width, relief.window().height);
    if (band)
        *band = view;
    for (const bool transpose : {false, true}) {
        const SweepView terrain(relief, transpose);
        const Window inner{bandCells, 0, terrain.window.width, terrain.window.height};
        const auto laidOut = [&](const Grid& values) {
            return (transpose ? transposed(values) : values)
                .crop({-bandCells, 0, inner.width + 2 * bandCells, inner.height});
        };
        ViewSums out{laidOut(levelPart(relief, normals, axes.east)), laidOut(levelPart(relief, normals, axes.north)),
                     laidOut(view), band ? laidOut(*band) : Grid()};
        for (int i = 0; i < directions / 2; ++i) {
            const double azimuthRad = 2.0 * pi * (i + 0.5) / directions;
            const SweepLines lines(ground, axes.direction(0.0, azimuthRad));
            if (lines.isTransposed != transpose)
                continue;
            addOpposites(terrain, lines, lines.stepM(ground), azimuthRad, kind, out, progress);
            progress.advance(2.0 / directions);
        }
        out.normalA = out.normalB = {};
        view = transpose ? transposed(out.sums.crop(inner)) : out.sums.crop(inner);
        if (band)
            *band = transpose ? transposed(out.band.crop(inner)) : out.band.crop(inner);
    }
    for (float& value : band ? band->values() : std::span<float>())
        value *= float(pi / directions);
    for (std::size_t i = 0; i < view.size(); ++i)
        view[i] = std::isnan(normals.x[i]) ? noData : std::clamp(view[i] / directions, 0.0F, 1.0F);
    return view;
}

} // namespace firnlight
