#include "engine/radiation/reflection/neighbour_reflection.h"

#include "engine/core/parallel.h"
#include "engine/core/random.h"

#include <algorithm>
#include <cmath>

namespace firnlight {
namespace {

constexpr int azimuths = 24;
/// Cells turn their azimuths by one of this many fractions of the spacing, so that no rays show in the map.
constexpr int turns = 16;
constexpr int patchSide = 64;
/// This far outside the wanted cells, one scan serves a square of cells, which cuts a margin's cost to a sixteenth.
constexpr int detailedMargin = 32, sharingSide = 4;
constexpr double settledWm2 = 0.1;
constexpr int mostBounces = 100;

/// Where a line of sight crosses a row or column of cell centres.
struct Crossing {
    std::ptrdiff_t first = 0, second = 0; ///< the cells on either side, as offsets in the padded terrain
    float share = 0.0F;                   ///< of the second
    float perM = 0.0F;                    ///< 1 / distance
    float dropM = 0.0F;                   ///< by the Earth's curvature
    float steps = 0.0F;
};

/// A line of sight at one azimuth. A step is one whole cell along the axis that it follows more closely.
struct SightLine {
    Vec3 direction;
    float colsPerStep = 0.0F, rowsPerStep = 0.0F;
    std::vector<Crossing> crossings;
};

/// Crossings thin out with distance, as the view factor of a cell does.
SightLine sightLine(const GroundFrame& frame, double azimuthRad, int reach, std::ptrdiff_t stride)
{
    const Vec3 across = (frame.colStepM - frame.up * frame.colStepM.dot(frame.up)).unit();
    SightLine line{.direction = across * std::cos(azimuthRad) + frame.up.cross(across) * std::sin(azimuthRad)};
    const CellPoint perM = frame.cellsAlong(line.direction);
    const bool alongRow = std::abs(perM.col) >= std::abs(perM.row);
    const double stepM = 1.0 / std::abs(alongRow ? perM.col : perM.row);
    line.colsPerStep = static_cast<float>(perM.col * stepM);
    line.rowsPerStep = static_cast<float>(perM.row * stepM);
    for (int steps = 1; steps < reach; steps += 1 + steps / 9) {
        const double distanceM = steps * stepM;
        const double aside = (alongRow ? perM.row : perM.col) * distanceM;
        const std::ptrdiff_t ahead = std::lround((alongRow ? perM.col : perM.row) * distanceM);
        const auto before = static_cast<std::ptrdiff_t>(std::floor(aside));
        const std::ptrdiff_t first = alongRow ? before * stride + ahead : ahead * stride + before;
        line.crossings.push_back({.first = first,
                                  .second = first + (alongRow ? stride : 1),
                                  .share = static_cast<float>(aside - std::floor(aside)),
                                  .perM = static_cast<float>(1.0 / distanceM),
                                  .dropM = static_cast<float>(distanceM * distanceM / (2.0 * earthRadiusM)),
                                  .steps = static_cast<float>(steps)});
    }
    return line;
}

float sineOf(float tangent) noexcept
{
    return tangent / std::sqrt(1.0F + tangent * tangent);
}

/// The view factor of one azimuth's band between two elevations, given by their sines, by the midpoint rule.
/// @param along, up  the normal's parts along the line and upwards
float bandView(float along, float up, float lowSine, float highSine) noexcept
{
    const float sine = 0.5F * (lowSine + highSine);
    const float cosine = std::sqrt(std::max(0.0F, 1.0F - sine * sine));
    return std::max(0.0F, (highSine - lowSine) * (along * cosine + up * sine) * (2.0F / azimuths));
}

/// Finds the ground in view of one cell after another.
class ViewScanner {
public:
    /// @param padded  the window's elevations with `reach` voids on every side
    ViewScanner(const Grid& padded, int reach, const GroundFrame& frame, float highestM)
        : m_stride(padded.width()), m_up(frame.up), m_highestM(highestM)
    {
        for (int turn = 0; turn < turns; ++turn)
            for (int i = 0; i < azimuths; ++i)
                m_lines.push_back(sightLine(frame, 2.0 * pi * (i + (turn + 0.5) / turns) / azimuths, reach, m_stride));
        m_stretches.resize(azimuths * m_lines.front().crossings.size());
    }

    /// @param cell  points into the padded terrain
    void scan(const float* cell, const Vec3& normal, std::size_t turn)
    {
        m_cell = cell;
        m_count = 0;
        m_seen = m_belowLevel = 0.0F;
        const auto up = static_cast<float>(normal.dot(m_up));
        for (const SightLine& line : std::span(m_lines).subspan(turn * azimuths, azimuths))
            follow(line, static_cast<float>(normal.dot(line.direction)), up);
    }

    /// The part of `groundView` that the terrain found stands for. The scan steps over some crests, so it may fall
    /// a little short of the sky view's; more than that is ground out of reach.
    [[nodiscard]] float sampledView(float groundView) const noexcept
    {
        return m_seen > 0.0F ? std::min(1.1F * m_seen, groundView * m_seen / (m_seen + m_belowLevel)) : 0.0F;
    }

    /// Draws cells at even steps of view factor, starting `phase` of a step in.
    void draw(std::span<std::uint32_t> samples, std::size_t ownIndex, int width, float phase) const noexcept
    {
        std::size_t found = 0;
        for (std::size_t i = 0; i < samples.size(); ++i) {
            const float view = m_seen * (static_cast<float>(i) + phase) / static_cast<float>(samples.size());
            while (found + 1 < m_count && m_stretches[found].viewSoFar < view)
                ++found;
            const float start = found > 0 ? m_stretches[found - 1].viewSoFar : 0.0F;
            const float span = m_stretches[found].viewSoFar - start;
            const auto [cols, rows] = cellOn(m_stretches[found], span > 0.0F ? (view - start) / span : 1.0F);
            samples[i] = static_cast<std::uint32_t>(static_cast<std::ptrdiff_t>(ownIndex) + rows * width + cols);
        }
    }

private:
    /// Ground that rises into view on the way to a crossing. Heights are tangents of the elevation angle.
    struct Stretch {
        const SightLine* line = nullptr;
        const Crossing* end = nullptr;
        float before = 0.0F, skyline = 0.0F, after = 0.0F; ///< the last crossing, what hides it, and this one
        float viewSoFar = 0.0F;
    };

    void follow(const SightLine& line, float along, float up) noexcept
    {
        const float ownM = *m_cell, headroomM = m_highestM - ownM;
        float skyline = -along / up, skylineSine = sineOf(skyline), before = noData, seen = m_seen;
        for (const Crossing& crossing : line.crossings) {
            const float firstM = m_cell[crossing.first];
            const float groundM = firstM + crossing.share * (m_cell[crossing.second] - firstM);
            const float height = (groundM - ownM - crossing.dropM) * crossing.perM;
            if (height > skyline) {
                const float sine = sineOf(height);
                seen += bandView(along, up, skylineSine, sine);
                m_stretches[m_count++] = {&line, &crossing, before, skyline, height, seen};
                skyline = height;
                skylineSine = sine;
            } else if (headroomM * crossing.perM < skyline) {
                break;
            }
            before = height;
        }
        m_seen = seen;
        if (skyline < 0.0F)
            m_belowLevel += bandView(along, up, skylineSine, 0.0F);
    }

    /// The columns and rows to the cell that shows `share` of the way up a stretch.
    [[nodiscard]] std::pair<std::ptrdiff_t, std::ptrdiff_t> cellOn(const Stretch& stretch, float share) const noexcept
    {
        const auto cellAt = [&](float steps) {
            return std::pair{std::lrint(steps * stretch.line->colsPerStep),
                             std::lrint(steps * stretch.line->rowsPerStep)};
        };
        if (std::isnan(stretch.before))
            return cellAt(stretch.end->steps);
        const float height = stretch.skyline + std::clamp(share, 0.0F, 1.0F) * (stretch.after - stretch.skyline);
        const float along = (height - stretch.before) / (stretch.after - stretch.before);
        const float startSteps = (stretch.end - 1)->steps;
        const auto cell = cellAt(startSteps + along * (stretch.end->steps - startSteps));
        return std::isnan(m_cell[cell.second * m_stride + cell.first]) ? cellAt(stretch.end->steps) : cell;
    }

    std::ptrdiff_t m_stride;
    Vec3 m_up;
    float m_highestM;
    std::vector<SightLine> m_lines;
    std::vector<Stretch> m_stretches;
    const float* m_cell = nullptr;
    std::size_t m_count = 0;
    float m_seen = 0.0F, m_belowLevel = 0.0F;
};

/// The mean of `leaving` over the samples that have a value, or else `fallback`.
float meanOver(std::span<const std::uint32_t> samples, const Grid& leaving, float fallback) noexcept
{
    float sum = 0.0F;
    int count = 0;
    for (const std::uint32_t sample : samples)
        if (const float value = leaving[sample]; !std::isnan(value)) {
            sum += value;
            ++count;
        }
    return count > 0 ? sum / static_cast<float>(count) : fallback;
}

} // namespace

int NeighbourReflection::marginCells(const Dem& dem) noexcept
{
    return static_cast<int>(std::clamp(8000.0 / dem.geometry().cellSizeM(), 64.0, 384.0));
}

NeighbourReflection::NeighbourReflection(const Relief& relief, const Normals& normals, const Grid& skyView, Grid albedo,
                                         const Progress& progress, std::optional<Window> wanted)
    : m_albedo(std::move(albedo)), m_sampledView(skyView.width(), skyView.height()),
      m_distantView(skyView.width(), skyView.height()), m_samples(skyView.width(), skyView.height())
{
    const Window window = relief.window(), detailed = wanted.value_or(window).grown(detailedMargin);
    const int reach = marginCells(relief.dem());
    const Grid padded =
        relief.near().crop(window.relativeTo(relief.nearWindow()), noData).crop(skyView.bounds().grown(reach), noData);
    // Patches and random streams follow the DEM's own rows and columns, so that tiling does not change them.
    const std::vector<Window> patches = window.cut(patchSide, patchSide);
    parallelFor(static_cast<int>(patches.size()), [&](int number) {
        const Window& patch = patches[number];
        const Window whole{patch.col / patchSide * patchSide, patch.row / patchSide * patchSide, patchSide, patchSide};
        const GroundFrame frame = relief.dem().geometry().frameAtCentreOf(whole.within(relief.dem().bounds()));
        ViewScanner scanner(padded, reach, frame, relief.highestM());
        const auto sample = [&](int col, int row) {
            if (!(skyView(col, row) < 1.0F))
                return;
            // Each cell of a row takes another turn than its neighbours, so their errors cancel.
            const int demCol = window.col + col, demRow = window.row + row;
            const std::size_t turn = (RandomStream({demRow}).below(turns) + std::size_t{7} * demCol) % turns;
            scanner.scan(&padded(col + reach, row + reach), normals.at(col, row), turn);
            m_sampledView(col, row) = scanner.sampledView(1.0F - skyView(col, row));
            if (m_sampledView(col, row) > 0.0F)
                scanner.draw(m_samples(col, row), static_cast<std::size_t>(row) * window.width + col, window.width,
                             static_cast<float>(RandomStream({demCol, demRow}).uniform()));
        };
        for (const Window& square : patch.cut(sharingSide, sharingSide)) {
            const Window cells = square.relativeTo(window);
            const int midCol = cells.col + cells.width / 2, midRow = cells.row + cells.height / 2;
            sample(midCol, midRow);
            const bool shared = square.within(detailed).empty() && m_sampledView(midCol, midRow) > 0.0F;
            const float sampledShare = shared ? m_sampledView(midCol, midRow) / (1.0F - skyView(midCol, midRow)) : 0.0F;
            for (int row = cells.row; row < cells.endRow(); ++row)
                for (int col = cells.col; col < cells.endCol(); ++col) {
                    const float groundView = std::max(0.0F, 1.0F - skyView(col, row)); // 0 in a void
                    if (shared) {
                        m_samples(col, row) = m_samples(midCol, midRow);
                        m_sampledView(col, row) = sampledShare * groundView;
                    } else if (col != midCol || row != midRow) {
                        sample(col, row);
                    }
                    m_distantView(col, row) = std::max(0.0F, groundView - m_sampledView(col, row));
                }
        }
        progress.advance(1.0 / static_cast<double>(patches.size()));
    });
}

Grid NeighbourReflection::reflected(const Grid& incoming, const Grid& horizontal, double weight,
                                    const Progress& progress) const
{
    const int width = incoming.width(), height = incoming.height();
    Grid result(width, height), leaving(width, height);
    std::vector<float> changes(height);
    for (int bounce = 0; bounce < mostBounces && height > 0; ++bounce) {
        progress.throwIfCancelled();
        for (std::size_t i = 0; i < leaving.size(); ++i)
            leaving[i] = m_albedo[i] * (incoming[i] + result[i]);
        parallelFor(height, [&](int row) {
            float change = 0.0F;
            for (int col = 0; col < width; ++col) {
                const float distant = m_albedo(col, row) * horizontal(col, row);
                float light = std::isnan(incoming(col, row)) ? noData : m_distantView(col, row) * distant;
                if (m_sampledView(col, row) > 0.0F)
                    light += m_sampledView(col, row) * meanOver(m_samples(col, row), leaving, distant);
                change = std::max(change, light - result(col, row)); // a NaN leaves it as it is
                result(col, row) = light;
            }
            changes[row] = change;
        });
        if (std::ranges::max(changes) <= settledWm2 * weight)
            break;
    }
    return result;
}

} // namespace firnlight
