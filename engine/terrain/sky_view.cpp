#include "engine/terrain/sky_view.h"

#include "engine/core/parallel.h"
#include "engine/terrain/sky_view_kernel.h"
#include "engine/terrain/sweep_plane.h"

namespace firnlight {
namespace {

constexpr int directions = 32;
constexpr int bandCells = HorizonRow::cells, bandLines = bandCells + 1;

/// The upper convex hull of the terrain passed so far, for each line of a band. A point's horizon is its
/// neighbour on the hull, and each point is added and removed at most once.
class Hulls {
public:
    explicit Hulls(int mostPoints)
    {
        // An odd number of cache lines apart, so that the stacks' tops do not compete for the same few.
        const std::size_t pitch = std::size_t(ceilDiv(mostPoints + 2, 8) | 1) * 8;
        m_points = std::make_unique_for_overwrite<Point[]>(pitch * bandLines);
        for (int line = 0; line < bandLines; ++line) {
            Point* bottom = &m_points[pitch * line];
            bottom[0] = {-2e8F, -1e28F}; // never seen, so the one above it is never removed
            bottom[1] = {-1e8F, -1e12F};
            m_tops[line] = bottom + 1;
        }
    }

    /// Adds a point to each line, `here` steps along it, and notes its horizon. Where the step before, which was
    /// not added, is higher, that one goes in instead, so that no crest is lost.
    /// @param curveM  how far the Earth falls away over one step
    void add(float here, const float* elevationsM, const float* skippedM, float curveM)
    {
        std::array<float, bandLines> xs, ys;
        for (int line = 0; line < bandLines; ++line) {
            xs[line] = here - (skippedM[line] > elevationsM[line] ? 1.0F : 0.0F);
            ys[line] = std::max(elevationsM[line], skippedM[line]) - curveM * xs[line] * xs[line];
        }
        for (int line = 0; line < bandLines; ++line) {
            const float x = xs[line], y = ys[line];
            Point* top = m_tops[line];
            const auto isHidden = [&] { return (top[-1].y - y) * (x - top->x) >= (top->y - y) * (x - top[-1].x); };
            // Up to two points go without a branch, which the processor could only guess.
            top -= int(isHidden());
            top -= int(isHidden());
            while (isHidden())
                --top;
            steps[line] = here - top->x;
            horizonM[line] = top->y;
            *++top = {x, y};
            m_tops[line] = top;
        }
        for (int line = 0; line < bandLines; ++line)
            horizonM[line] += curveM * here * (here - 2.0F * steps[line]);
    }

    /// Moves one step along without a new point, keeping each horizon.
    void stepOn()
    {
        for (float& distance : steps)
            distance += 1.0F;
    }

    std::array<float, bandLines> steps{}, horizonM{};

private:
    struct Point {
        float x, y;
    };
    std::unique_ptr<Point[]> m_points;
    std::array<Point*, bandLines> m_tops{};
};

/// The level parts of the normals and the running sums of one view. Rows are padded by a band at either end.
struct ViewSums {
    Grid normalA, normalB, sums;
};

/// One direction's pass over one view.
class HorizonSweep {
public:
    HorizonSweep(const SweepView& view, const SweepLines& lines, double stepM, double azimuthRad, SkyViewKind kind)
        : m_view(view), m_lines(lines), m_kind(kind),
          m_curveM(float(stepM * stepM / (2.0 * earthRadiusM))), m_row{.stepM = float(stepM),
                                                                       .viewA = float(std::sin(azimuthRad)),
                                                                       .viewB = float(std::cos(azimuthRad))},
          m_reachRows(int(std::min(shadingReachM / stepM, 1e7)) + 1)
    {
    }

    void run(ViewSums& out, const Progress& progress) const
    {
        const Window& window = m_view.window;
        const int top = crossing(window.row).shift, bottom = crossing(window.endRow() - 1).shift;
        const int firstLine = window.col - std::max(top, bottom), endLine = window.endCol() - std::min(top, bottom);
        parallelFor(ceilDiv(endLine - firstLine, bandCells), [&](int band) {
            progress.throwIfCancelled();
            sweepBand(firstLine + band * bandCells - 1, out);
        });
    }

private:
    [[nodiscard]] Crossing crossing(int row) const { return Crossing(m_lines.colsPerRow * (row - m_view.originRow)); }
    [[nodiscard]] float stepsTo(int row) const { return float((row - m_view.originRow) * m_lines.rowStep); }

    /// The terrain under the band's lines on one row; false if it lies off the terrain held.
    bool sample(int firstLine, int row, std::array<float, bandLines>& elevationsM) const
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

    void sweepBand(int firstLine, ViewSums& out) const
    {
        const Window& window = m_view.window;
        std::vector<int> rows;
        for (int row = window.row; row < window.endRow(); ++row)
            if (const int col = firstLine + 1 + crossing(row).shift;
                col < window.endCol() && col + bandCells > window.col)
                rows.push_back(row);
        if (rows.empty())
            return;
        if (m_lines.rowStep < 0)
            std::ranges::reverse(rows);
        const std::vector<int> before = rowsBefore(rows.front());
        Hulls hulls(int(before.size() + rows.size()));
        std::array<float, bandLines> elevationsM{}, skippedM{};
        skippedM.fill(abyssM);
        for (std::size_t i = 0; i < before.size(); ++i) {
            prefetch(firstLine, before[std::min(i + 2, before.size() - 1)], out);
            if (sample(firstLine, before[i], elevationsM))
                hulls.add(stepsTo(before[i]), elevationsM.data(), skippedM.data(), m_curveM);
        }
        for (const int row : rows) {
            prefetch(firstLine, row + 2 * m_lines.rowStep, out);
            // The hulls cost most, and only serve beyond the near steps, so every second row is enough for them.
            if (row % 2 == 0 || row == rows.front()) {
                sample(firstLine, row, elevationsM);
                hulls.add(stepsTo(row), elevationsM.data(), skippedM.data(), m_curveM);
            } else {
                sample(firstLine, row, skippedM);
                hulls.stepOn();
            }
            addTerms(firstLine, row, hulls, out);
        }
    }

    /// A band is too narrow for the processor to see where it goes. Unless this is inlined, g++ drops it as having no
    /// effect.
    [[gnu::always_inline]] void prefetch(int firstLine, int row, const ViewSums& out) const
    {
        const int col = firstLine + 1 + crossing(row).shift;
        const auto fetch = [](const float* start) __attribute__((always_inline))
        {
            for (int i = 0; i <= bandCells; i += 16)
                __builtin_prefetch(start + i);
        };
        const Window band{col, row, bandCells, 1};
        if (!band.within(m_view.near.cells()).empty())
            fetch(m_view.near.at(col, row));
        if (!band.within(m_view.window).empty())
            for (const Grid* plane : {&out.normalA, &out.normalB, &out.sums})
                fetch(&(*plane)(col - m_view.window.col + bandCells, row - m_view.window.row));
    }

    void addTerms(int firstLine, int row, const Hulls& hulls, ViewSums& out) const
    {
        const Crossing at = crossing(row);
        const Window& near = m_view.near.cells();
        const int col = firstLine + 1 + at.shift;
        const int outCol = col - m_view.window.col + bandCells, outRow = row - m_view.window.row;
        HorizonRow cells = m_row;
        cells.cellsM = m_view.near.at(col, row);
        for (int k = 1; k <= HorizonRow::nearSteps && near.contains(near.col, row - k * m_lines.rowStep); ++k) {
            const Crossing back(-k * m_lines.rowStep * m_lines.colsPerRow);
            cells.nearM[cells.nearCount++] = {m_view.near.at(col + back.shift, row - k * m_lines.rowStep), back.share};
        }
        cells.horizonSteps = hulls.steps.data();
        cells.horizonM = hulls.horizonM.data();
        cells.lineShare = 1.0F - at.share;
        cells.normalA = &out.normalA(outCol, outRow);
        cells.normalB = &out.normalB(outCol, outRow);
        addSkyViewTerm(cells, m_kind, &out.sums(outCol, outRow));
    }

    const SweepView& m_view;
    const SweepLines& m_lines;
    SkyViewKind m_kind;
    float m_curveM;
    HorizonRow m_row;
    int m_reachRows;
};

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

Grid skyView(const Relief& relief, const Normals& normals, SkyViewKind kind, const Progress& progress)
{
    const GroundFrame ground = relief.dem().geometry().frameAtCentreOf(relief.frame());
    const LocalAxes axes(placeUnder(ground.up));
    Grid view(relief.window().width, relief.window().height);
    for (const bool transpose : {false, true}) {
        const SweepView terrain(relief, transpose);
        const Window inner{bandCells, 0, terrain.window.width, terrain.window.height};
        const auto laidOut = [&](const Grid& values) {
            return (transpose ? transposed(values) : values)
                .crop({-bandCells, 0, inner.width + 2 * bandCells, inner.height});
        };
        ViewSums out{laidOut(levelPart(relief, normals, axes.east)), laidOut(levelPart(relief, normals, axes.north)),
                     laidOut(view)};
        for (int i = 0; i < directions; ++i) {
            const double azimuthRad = 2.0 * pi * (i + 0.5) / directions;
            const SweepLines lines(ground, axes.direction(0.0, azimuthRad));
            if (lines.isTransposed != transpose)
                continue;
            HorizonSweep(terrain, lines, lines.stepM(ground), azimuthRad, kind).run(out, progress);
            progress.advance(1.0 / directions);
        }
        out.normalA = out.normalB = {};
        view = transpose ? transposed(out.sums.crop(inner)) : out.sums.crop(inner);
    }
    for (std::size_t i = 0; i < view.size(); ++i)
        view[i] = std::isnan(normals.x[i]) ? noData : std::clamp(view[i] / directions, 0.0F, 1.0F);
    return view;
}

} // namespace firnlight
