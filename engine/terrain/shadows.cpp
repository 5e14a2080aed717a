#include "engine/terrain/shadows.h"

#include "engine/core/parallel.h"
#include "engine/terrain/shadow_kernel.h"
#include "engine/terrain/sweep_plane.h"

#include <utility>

namespace firnlight {
namespace {

/// How far a sunray falls from one row to the next. It changes across the frame, as the Earth curves away.
struct RayFall {
    double centreM = 0.0, perColM = 0.0, perRowM = 0.0;
    double centreCol = 0.0;

    RayFall(const Relief& relief, const SweepLines& lines, const Vec3& sun)
    {
        const Window frame = lines.isTransposed ? transposed(relief.frame()) : relief.frame();
        const int middleRow = frame.row + frame.height / 2;
        const double halfWidth = 0.5 * frame.width, halfHeight = 0.5 * frame.height;
        centreCol = frame.col + halfWidth;
        const auto fallAt = [&](double dCol, double dRow) {
            constexpr double highestMu = 0.995; // nearer the zenith the sun's bearing means little
            const double col = centreCol + dCol + 0.5, row = middleRow + dRow + 0.5;
            const GroundFrame ground =
                relief.dem().geometry().frameAt(lines.isTransposed ? CellPoint{row, col} : CellPoint{col, row});
            const double mu = std::clamp(ground.up.dot(sun), -highestMu, highestMu);
            return lines.stepM(ground) * mu / std::sqrt(1.0 - mu * mu);
        };
        centreM = fallAt(0.0, 0.0);
        perColM = (fallAt(halfWidth, 0.0) - fallAt(-halfWidth, 0.0)) / frame.width;
        perRowM = (fallAt(0.0, halfHeight) - fallAt(0.0, -halfHeight)) / frame.height;
    }

    /// @param rows  from the origin row
    [[nodiscard]] double atM(double col, double rows) const
    {
        return centreM + perColM * (col - centreCol) + perRowM * rows;
    }
};

/// One sun's pass over one view.
class Sweep {
public:
    Sweep(const SweepView& view, const SweepLines& lines, const RayFall& fall, double reliefM)
        : m_view(view), m_lines(lines), m_fall(fall), m_window(view.window),
          m_firstRow(lines.rowStep > 0 ? m_window.row : m_window.endRow() - 1), m_mask(m_window.width, m_window.height)
    {
        const Crossing top = crossing(m_window.row), bottom = crossing(m_window.endRow() - 1);
        m_firstLine = m_window.col - std::max(top.shift, bottom.shift) - 1;
        m_endLine = m_window.endCol() - std::min(top.shift, bottom.shift);
        m_topsM.assign(m_endLine - m_firstLine + blockSide + 1, abyssM);

        double leastFallM = INFINITY;
        for (const int col : {m_window.col, m_window.endCol()})
            for (const int row : {m_window.row, m_window.endRow()})
                leastFallM = std::min(leastFallM, fall.atM(col, row - view.originRow));
        constexpr double unbounded = 1e8, safety = 1.05;
        m_reachRows = int(leastFallM > 0.0 ? std::clamp(safety * reliefM / leastFallM, 0.0, unbounded) : unbounded) + 2;
        const Window& near = view.near.cells();
        m_rowsBefore =
            std::min(m_reachRows, lines.rowStep > 0 ? m_firstRow - near.row : near.endRow() - 1 - m_firstRow);
        if (!view.far.cells().empty() && m_reachRows > Relief::nearMargin)
            addFarTerrain();
    }

    /// Whether the two visit the same rows in the same order.
    [[nodiscard]] bool runsBeside(const Sweep& other) const
    {
        return &m_view == &other.m_view && m_lines.rowStep == other.m_lines.rowStep;
    }
    [[nodiscard]] int rowsBefore() const { return m_rowsBefore; }
    [[nodiscard]] int rows() const { return m_window.height; }

    /// @param index  rises by one from call to call, and is 0 at the window's first row
    void visit(int index)
    {
        const int row = m_firstRow + index * m_lines.rowStep;
        const bool hasPrevious = index > -m_rowsBefore;
        if (index >= 0)
            test(row, hasPrevious);
        if (hasPrevious)
            addNearRow(row - m_lines.rowStep);
    }

    /// The result, laid out as the DEM is.
    [[nodiscard]] SunMask takeMask()
    {
        if (!m_lines.isTransposed)
            return std::move(m_mask);
        const Window cells = transposed(m_window);
        SunMask mask(cells.width, cells.height);
        for (int blockRow = 0; blockRow < ceilDiv(cells.height, blockSide); ++blockRow)
            for (int blockCol = 0; blockCol < ceilDiv(cells.width, blockSide); ++blockCol) {
                const int sweptCol = blockRow, sweptRow = blockCol;
                transposeBits(m_mask.block(sweptCol, sweptRow), mask.block(blockCol, blockRow));
            }
        return mask;
    }

private:
    [[nodiscard]] Crossing crossing(int row) const { return Crossing(m_lines.colsPerRow * (row - m_view.originRow)); }

    /// The ray's fall from the origin row to `row`, for lines `spacing` columns apart from `line` on.
    [[nodiscard]] Lift lift(double line, double row, double spacing = 1.0) const
    {
        const double rows = row - m_view.originRow, steps = rows * m_lines.rowStep;
        return {float(steps * m_fall.atM(line + 0.5 * rows * m_lines.colsPerRow, 0.5 * rows)),
                float(steps * m_fall.perColM * spacing)};
    }

    /// The columns of `row` from which a shadow can reach the window.
    [[nodiscard]] std::pair<double, double> shadingColumns(double row) const
    {
        const double toFirst = (m_firstRow - row) * m_lines.rowStep, drift = m_lines.colsPerRow * m_lines.rowStep;
        const double least = drift * std::max(0.0, toFirst),
                     most = drift * std::min<double>(m_reachRows, toFirst + m_window.height);
        return {m_window.col - std::max(least, most) - 2.0, m_window.endCol() - std::min(least, most) + 2.0};
    }

    void addNearRow(int row)
    {
        const Crossing at = crossing(row);
        const Window& near = m_view.near.cells();
        const auto [low, high] = shadingColumns(row);
        const int begin = std::max({int(std::floor(low)), near.col - 1, m_firstLine + at.shift});
        const int end = std::min({int(std::ceil(high)), near.endCol(), m_endLine + at.shift});
        if (begin < end)
            raiseShadow(&m_topsM[begin - at.shift - m_firstLine], {m_view.near.at(begin, row), at.share},
                        lift(begin - at.shift, row), end - begin);
    }

    /// Sweeps the overview on lines of its own, and starts the fine lines from those.
    void addFarTerrain()
    {
        const Window& far = m_view.far.cells();
        const double factor = m_view.farFactor,
                     centre = 0.5 * (factor - 1.0); // coarse line J is fine line J * factor + centre
        const int firstLine = int(std::floor((m_firstLine - centre) / factor));
        const int endLine = int(std::floor((m_endLine - centre) / factor)) + 2;
        std::vector<float> topsM(endLine - firstLine + blockSide, abyssM);
        for (int coarseRow = far.row; coarseRow < far.endRow(); ++coarseRow) {
            const double row = coarseRow * factor + centre, toFirst = (m_firstRow - row) * m_lines.rowStep;
            if (toFirst > m_reachRows || toFirst < -m_window.height)
                continue;
            const Crossing at(m_lines.colsPerRow * (row - m_view.originRow) / factor);
            const auto [low, high] = shadingColumns(row);
            const int begin = std::max({int(std::floor(low / factor)) - 2, far.col - 1, firstLine + at.shift});
            const int end = std::min({int(std::ceil(high / factor)) + 1, far.endCol(), endLine + at.shift});
            if (begin < end)
                raiseShadow(&topsM[begin - at.shift - firstLine], {m_view.far.at(begin, coarseRow), at.share},
                            lift((begin - at.shift) * factor + centre, row, factor), end - begin);
        }
        for (int line = m_firstLine; line < m_endLine; ++line) {
            const Crossing between((line - centre) / factor - firstLine);
            m_topsM[line - m_firstLine] = std::lerp(topsM[between.shift], topsM[between.shift + 1], between.share);
        }
    }

    void test(int row, bool hasPrevious)
    {
        const Crossing at = crossing(row), back(-m_lines.colsPerRow * m_lines.rowStep);
        const int col = m_window.col, previous = row - m_lines.rowStep;
        const double line = col - at.shift - double(at.share); // the first cell's own ray
        ShadowTest cells{
            m_view.near.at(col, row), lift(line, row), {&m_topsM[col - at.shift - 1 - m_firstLine], 1.0F - at.share}};
        cells.previousRowM =
            hasPrevious ? Between{m_view.near.at(col + back.shift, previous), back.share} : Between{cells.cellsM};
        cells.previousLift = hasPrevious ? lift(line, previous) : Lift{abyssM};
        const int inWindow = row - m_window.row;
        testShadow(cells, m_window.width, m_mask.block(0, inWindow / blockSide) + inWindow % blockSide, blockSide);
    }

    const SweepView& m_view;
    SweepLines m_lines;
    RayFall m_fall;
    Window m_window;
    int m_firstRow, m_firstLine = 0, m_endLine = 0, m_reachRows = 0, m_rowsBefore = 0;
    SunMask m_mask;
    std::vector<float> m_topsM;
};

float lowestInWindowM(const Relief& relief)
{
    const Window onNear = relief.window().relativeTo(relief.nearWindow());
    float lowestM = relief.highestM();
    for (int row = onNear.row; row < onNear.endRow(); ++row)
        for (const float elevationM : std::span(relief.near().row(row) + onNear.col, onNear.width))
            lowestM = elevationM < lowestM ? elevationM : lowestM;
    return lowestM;
}

} // namespace

struct ShadowCaster::State {
    const Relief& relief;
    SweepView byRows, byColumns;
    double reliefM;
};

ShadowCaster::ShadowCaster(const Relief& relief)
    : m_state(new State{relief,
                        {relief, false},
                        {relief, true},
                        std::isfinite(relief.highestM()) ? relief.highestM() - lowestInWindowM(relief) : 0.0})
{
}

ShadowCaster::~ShadowCaster() = default;

SunMask ShadowCaster::cast(const Vec3& sun) const
{
    return std::move(cast(std::span(&sun, 1)).front());
}

std::vector<SunMask> ShadowCaster::cast(std::span<const Vec3> suns) const
{
    const Relief& relief = m_state->relief;
    const GroundFrame ground = relief.dem().geometry().frameAtCentreOf(relief.frame());
    std::vector<Sweep> sweeps;
    sweeps.reserve(suns.size());
    for (const Vec3& sun : suns) {
        const SweepLines lines(ground, sun);
        sweeps.emplace_back(lines.isTransposed ? m_state->byColumns : m_state->byRows, lines,
                            RayFall(relief, lines, sun), m_state->reliefM);
    }
    // In step, so that each row of terrain comes from memory once and from the cache after that.
    for (std::size_t first = 0, end = 0; first < sweeps.size(); first = end) {
        int rowsBefore = 0;
        for (end = first; end < sweeps.size() && sweeps[end].runsBeside(sweeps[first]); ++end)
            rowsBefore = std::max(rowsBefore, sweeps[end].rowsBefore());
        for (int index = -rowsBefore; index < sweeps[first].rows(); ++index)
            for (std::size_t i = first; i < end; ++i)
                sweeps[i].visit(index);
    }
    std::vector<SunMask> masks;
    masks.reserve(sweeps.size());
    for (Sweep& sweep : sweeps)
        masks.push_back(sweep.takeMask());
    return masks;
}

Grid litMap(const Relief& relief, const Normals& normals, const SunMask& mask, const Vec3& sun)
{
    const Window& window = relief.window();
    Grid lit(window.width, window.height);
    parallelFor(window.height, [&](int row) {
        const auto muAt = [&](int col) {
            return relief.dem().geometry().frameAt({window.col + col + 0.5, window.row + row + 0.5}).up.dot(sun);
        };
        const double firstMu = muAt(0), muPerCol = (muAt(window.width) - firstMu) / window.width;
        for (int col = 0; col < window.width; ++col) {
            const double incidence = normals.at(col, row).dot(sun);
            lit(col, row) = std::isnan(incidence)
                                ? noData
                                : float(incidence > 0.0 && firstMu + muPerCol * col > 0.0 && mask.isOpen(col, row));
        }
    });
    return lit;
}

} // namespace firnlight
