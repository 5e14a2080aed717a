#include "engine/tools/demo/valley.h"

#include "engine/core/parallel.h"
#include "engine/tools/demo/noise.h"

// The land is what is left between the valleys of a branching network of streams: each cell takes the lowest of
// the valley sides that reach it, so ridges and peaks appear where sides meet. Positions are in km from the
// south-west corner.
namespace firnlight {
namespace {

constexpr int gridWidth = 640, gridHeight = 512;
constexpr double cellKm = 0.03;

struct Knot {
    double x = 0.0, y = 0.0, heightM = 0.0;
};

/// A straight piece of a stream, or of the glacier's surface.
struct Reach {
    Knot from, to;
    double widthKm = 0.0; ///< of its flat floor

    struct Nearest {
        double distanceKm, heightM;
    };
    [[nodiscard]] Nearest nearest(double x, double y) const
    {
        const double dx = to.x - from.x, dy = to.y - from.y;
        const double along = std::clamp(((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy), 0.0, 1.0);
        const double offX = x - from.x - along * dx, offY = y - from.y - along * dy;
        return {std::sqrt(offX * offX + offY * offY), from.heightM + along * (to.heightM - from.heightM)};
    }
};

class StreamNetwork {
public:
    std::vector<Reach> reaches;

    /// A trough through the given knots, with side valleys.
    void addTrough(const std::vector<Knot>& knots, double widthKm)
    {
        for (std::size_t i = 0; i + 1 < knots.size(); ++i)
            m_pending.push_back({addReach({knots[i], knots[i + 1], widthKm}), 0});
    }

    /// Larger valleys take their room first.
    void growBranches()
    {
        for (std::size_t next = 0; next < m_pending.size(); ++next) {
            const auto [parent, order] = m_pending[next];
            const double heading = std::atan2(parent.to.y - parent.from.y, parent.to.x - parent.from.x);
            for (const double side : {-1.0, 1.0}) {
                const double along = m_random.uniform();
                grow({std::lerp(parent.from.x, parent.to.x, along), std::lerp(parent.from.y, parent.to.y, along),
                      std::lerp(parent.from.heightM, parent.to.heightM, along)},
                     heading + side * (0.9 + 0.5 * m_random.uniform()), order + 1);
            }
        }
    }

private:
    struct Kind {
        int reaches;
        double reachKm, widthKm, roomKm, firstGradient, steepening;
    };

    const Reach& addReach(const Reach& reach) { return reaches.emplace_back(reach); }

    void grow(Knot at, double heading, int order)
    {
        constexpr std::array<Kind, 3> kinds{{{6, 0.75, 0.16, 1.25, 0.13, 0.035},
                                             {4, 0.42, 0.05, 0.55, 0.30, 0.06},
                                             {3, 0.22, 0.015, 0.24, 0.50, 0.07}}};
        const Kind& kind = kinds[order - 1];
        const std::size_t others = reaches.size();
        for (int i = 0; i < kind.reaches; ++i) {
            heading += 0.6 * (m_random.uniform() - 0.5);
            const Knot to{at.x + kind.reachKm * std::cos(heading), at.y + kind.reachKm * std::sin(heading),
                          at.heightM + 1000.0 * kind.reachKm * (kind.firstGradient + i * kind.steepening)};
            const double roomKm = std::min(kind.roomKm, 0.62 * kind.reachKm * (i + 1));
            if (std::any_of(reaches.begin(), reaches.begin() + long(others),
                            [&](const Reach& other) { return other.nearest(to.x, to.y).distanceKm < roomKm; }))
                return;
            addReach({at, to, kind.widthKm});
            if (order < int(kinds.size()))
                m_pending.push_back({reaches.back(), order});
            at = to;
        }
    }

    std::vector<std::pair<Reach, int>> m_pending;
    RandomStream m_random{{7}};
};

std::vector<Reach> streams()
{
    StreamNetwork network;
    network.addTrough({{20.5, 12.9, 1480},
                       {18.2, 11.7, 1560},
                       {16.1, 11.2, 1640},
                       {14.2, 9.9, 1760},
                       {12.4, 9.0, 1900},
                       {10.6, 8.6, 2040},
                       {8.9, 7.5, 2220},
                       {7.5, 6.2, 2420},
                       {6.0, 5.4, 2620},
                       {4.6, 4.9, 2840}},
                      0.34);
    network.addTrough({{14.2, 9.9, 1760}, {14.5, 8.0, 1930}, {14.0, 6.1, 2080}, {14.3, 4.2, 2260}, {13.5, 2.5, 2500}},
                      0.24);
    network.addTrough({{7.5, 6.2, 2420}, {7.8, 4.8, 2660}, {7.3, 3.6, 2900}}, 0.34);
    network.addTrough({{8.9, 7.5, 2220}, {7.3, 8.4, 2520}, {5.6, 8.5, 2830}}, 0.30);
    network.addTrough({{12.0, 16.6, 1650},
                       {9.8, 14.7, 1800},
                       {7.5, 14.2, 1950},
                       {5.2, 13.2, 2120},
                       {3.0, 12.8, 2320},
                       {1.4, 11.4, 2560}},
                      0.26);
    network.addTrough({{-1.2, 7.5, 2050},
                       {-0.4, 5.0, 1950},
                       {0.2, 2.6, 1820},
                       {1.6, 0.4, 1700},
                       {4.0, -0.9, 1620},
                       {6.6, -1.2, 1750},
                       {9.4, -0.6, 2050}},
                      0.26);
    network.addTrough({{20.6, 7.6, 1750}, {19.4, 5.2, 1900}, {19.3, 2.7, 2100}, {18.0, 0.5, 2350}}, 0.22);
    network.growBranches();
    return network.reaches;
}

/// The ice's surface along its three flow lines.
const std::vector<Reach>& iceSurface()
{
    static const std::vector<Reach> reaches{
        {{10.3, 8.4, 2060}, {9.8, 8.1, 2240}, 0.2}, {{9.8, 8.1, 2240}, {8.9, 7.5, 2430}, 0.4},
        {{8.9, 7.5, 2430}, {7.5, 6.2, 2690}, 0.5},  {{7.5, 6.2, 2690}, {6.0, 5.4, 2930}, 0.7},
        {{6.0, 5.4, 2930}, {4.4, 4.8, 3190}, 0.9},  {{7.5, 6.2, 2690}, {7.8, 4.8, 2930}, 0.5},
        {{7.8, 4.8, 2930}, {7.2, 3.4, 3200}, 0.7},  {{8.9, 7.5, 2430}, {7.3, 8.4, 2730}, 0.4},
        {{7.3, 8.4, 2730}, {5.4, 8.5, 3090}, 0.6}};
    return reaches;
}

double rockM(const std::vector<Reach>& nearby, double x, double y)
{
    constexpr double sideGradientMPerKm = 760.0, summitLevelM = 3950.0, roundingM = 260.0;
    double heightM = 6000.0;
    for (const Reach& reach : nearby) {
        const Reach::Nearest at = reach.nearest(x, y);
        const double riseM = sideGradientMPerKm *
                             (std::sqrt(at.distanceKm * at.distanceKm + reach.widthKm * reach.widthKm) - reach.widthKm);
        heightM = std::min(heightM, at.heightM + riseM);
    }
    heightM -= roundingM * std::log1p(std::exp((heightM - summitLevelM) / roundingM));
    const double crags = 1.0 - 2.0 * std::abs(fractalNoise(1.5 * x, 1.5 * y, 5, 3));
    return heightM + std::clamp((heightM - 1500.0) / 1500.0, 0.15, 1.0) *
                         (45.0 * crags + 25.0 * fractalNoise(4.0 * x, 4.0 * y, 3, 4));
}

double iceM(double x, double y)
{
    double weights = 0.0, surfaceM = 0.0, edge = INFINITY;
    for (const Reach& reach : iceSurface()) {
        const Reach::Nearest at = reach.nearest(x, y);
        const double weight = 1.0 / std::pow(0.15 + at.distanceKm * at.distanceKm, 3);
        weights += weight;
        surfaceM += weight * at.heightM;
        edge = std::min(edge, at.distanceKm / reach.widthKm);
    }
    return surfaceM / weights - 14.0 * edge * edge - 160.0 * std::pow(std::max(0.0, edge - 1.4), 2) +
           8.0 * fractalNoise(x, y, 3, 5);
}

/// Follows the edge of the ice around the cell given, keeping the ice on the right.
Outline outlineOf(const Array2D<std::uint8_t>& isIce, int col, int row, const Georef& georef)
{
    while (isIce(col, row - 1))
        --row;
    const int firstCol = col, firstRow = row;
    std::vector<CellPoint> corners;
    int dCol = 1, dRow = 0;
    const auto iceAhead = [&](int side) {
        return isIce(col + (dCol - side * dRow - 1) / 2, row + (dRow + side * dCol - 1) / 2) != 0;
    };
    do {
        corners.push_back({double(col), double(row)});
        col += dCol;
        row += dRow;
        const int turn = !iceAhead(1) ? 1 : iceAhead(-1) ? -1 : 0;
        if (turn != 0)
            dCol = -turn * std::exchange(dRow, turn * dCol);
    } while (col != firstCol || row != firstRow);

    constexpr std::size_t smoothing = 5;
    Outline outline{"Synthetic glacier", {{}}};
    for (std::size_t i = 0; i < corners.size(); i += 2) {
        CellPoint mean;
        for (std::size_t k = 0; k < smoothing; ++k)
            mean = {mean.col + corners[(i + k) % corners.size()].col / smoothing,
                    mean.row + corners[(i + k) % corners.size()].row / smoothing};
        outline.rings[0].push_back(georef.toMap(mean));
    }
    return outline;
}

CellPoint cellAt(double x, double y)
{
    return {std::floor(x / cellKm) + 0.5, std::floor(gridHeight - y / cellKm) + 0.5};
}

/// The highest or the lowest cell within `radius` cells.
CellPoint extremeNear(const Grid& elevationsM, CellPoint around, int radius, float sign)
{
    const Window search = Window{int(around.col), int(around.row), 1, 1}.grown(radius);
    for (int row = search.row; row < search.endRow(); ++row)
        for (int col = search.col; col < search.endCol(); ++col)
            if (sign * elevationsM(col, row) > sign * elevationsM(int(around.col), int(around.row)))
                around = {col + 0.5, row + 0.5};
    return around;
}

} // namespace

DemoValley makeDemoValley()
{
    DemoValley valley{{gridWidth, gridHeight, 627600.0, 5192100.0, 1000.0 * cellKm, 1000.0 * cellKm, Crs("EPSG:32632")},
                      Grid(gridWidth, gridHeight)};
    const std::vector<Reach> reaches = streams();
    Array2D<std::uint8_t> isIce(gridWidth, gridHeight);
    Grid iceSurfaceM(gridWidth, gridHeight);
    const std::vector<Window> patches = valley.georef.bounds().cut(16, 16);
    parallelFor(int(patches.size()), [&](int index) {
        const Window& patch = patches[index];
        std::vector<Reach> nearby;
        std::ranges::copy_if(reaches, std::back_inserter(nearby), [&](const Reach& reach) {
            return reach.nearest((patch.col + 8) * cellKm, (gridHeight - patch.row - 8) * cellKm).distanceKm <
                   (reach.widthKm > 0.1 ? 4.5 : 2.2);
        });
        for (int row = patch.row; row < patch.endRow(); ++row)
            for (int col = patch.col; col < patch.endCol(); ++col) {
                // Bending the map makes straight streams and ridges wind.
                const double trueX = (col + 0.5) * cellKm, trueY = (gridHeight - row - 0.5) * cellKm;
                const double x = trueX + 0.3 * fractalNoise(0.7 * trueX, 0.7 * trueY, 4, 1),
                             y = trueY + 0.3 * fractalNoise(0.7 * trueX, 0.7 * trueY, 4, 2);
                const double groundM = rockM(nearby, x, y), surfaceM = iceM(x, y);
                isIce(col, row) = surfaceM > groundM && valley.georef.bounds().grown(-2).contains(col, row);
                valley.elevationsM(col, row) = float(groundM);
                iceSurfaceM(col, row) = float(std::max(groundM, surfaceM));
            }
    });
    valley.glacier = outlineOf(isIce, int(cellAt(9.6, 7.95).col), int(cellAt(9.6, 7.95).row), valley.georef);
    // Beyond the ridges the same surface would float over other valleys.
    const Array2D<std::uint8_t> inGlacier = maskInside({&valley.glacier, 1}, valley.georef, valley.georef.bounds());
    for (std::size_t i = 0; i < inGlacier.size(); ++i)
        valley.elevationsM[i] = std::round(10.0F * (inGlacier[i] ? iceSurfaceM[i] : valley.elevationsM[i])) / 10.0F;
    valley.onGlacier = cellAt(7.0, 5.9);
    valley.onSummit = extremeNear(valley.elevationsM, cellAt(10.6, 4.6), 50, 1.0F);
    valley.onValleyFloor = extremeNear(valley.elevationsM, cellAt(14.6, 10.2), 10, -1.0F);
    valley.inGully = cellAt(11.5, 7.9);
    return valley;
}

} // namespace firnlight
