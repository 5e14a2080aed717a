#include "engine/terrain/dem.h"

#include <map>
#include <mutex>

namespace firnlight {
namespace {

/// Cuts `cells` into equal parts of at most `most`, in whole tiles of the results where they are large enough.
int frameSide(int cells, double most)
{
    constexpr double mostCells = 1536.0, fewestCells = 64.0;
    const int limit = int(std::clamp(most, fewestCells, mostCells));
    if (cells <= limit)
        return cells;
    const int unit = limit >= 512 ? 256 : 64;
    return ceilDiv(ceilDiv(cells, ceilDiv(cells, limit / unit * unit)), unit) * unit;
}

} // namespace

/// The overview's pieces, read when first needed. The oldest are dropped, so memory stays bounded.
struct Dem::Overview {
    static constexpr int pieceSide = 128;
    static constexpr std::size_t mostPieces = 400;
    struct Piece {
        Grid values;
        long lastUse = 0;
    };
    std::mutex mutex;
    std::map<std::pair<int, int>, Piece> pieces;
    long uses = 0;
};

Dem::Dem(RasterPtr elevationsM)
    : m_source(std::move(elevationsM)), m_geometry(std::make_shared<GridGeometry>(m_source->georef())),
      m_overview(std::make_shared<Overview>())
{
    // Across 128 km, or 1.5 degrees of longitude, the sun's bearing on the grid turns by about a degree.
    constexpr double frameM = 128e3, frameDeg = 1.5, mostOverviewSide = 1200.0;
    const Georef& grid = georef();
    const GroundFrame ground = m_geometry->frameAtCentreOf(bounds());
    const double mostCols =
        std::min(frameM / ground.colStepM.length(), grid.crs.isGeographic() ? frameDeg / grid.cellWidth : INFINITY);
    m_frameWidth = frameSide(grid.width, mostCols);
    m_frameHeight = frameSide(grid.height, frameM / ground.rowStepM.length());

    const double colsInReach =
        std::min<double>(grid.width, m_frameWidth + 2.0 * shadingReachM / ground.colStepM.length());
    const double rowsInReach =
        std::min<double>(grid.height, m_frameHeight + 2.0 * shadingReachM / ground.rowStepM.length());
    m_overviewFactor = 4;
    while (std::sqrt(colsInReach * rowsInReach) / m_overviewFactor > mostOverviewSide)
        m_overviewFactor *= 2;
}

Grid Dem::averaged(const Window& coarseWindow, int factor, const Progress& progress) const
{
    if (factor != m_overviewFactor)
        return readAveraged(*m_source, coarseWindow, factor, progress);
    constexpr int side = Overview::pieceSide;
    Grid values(coarseWindow.width, coarseWindow.height, noData);
    const std::vector<Window> parts = coarseWindow.within(bounds().coarsened(factor)).cut(side, side);
    const std::lock_guard lock(m_overview->mutex);
    auto& pieces = m_overview->pieces;
    for (const Window& part : parts) {
        const std::pair corner{part.col / side * side, part.row / side * side};
        if (!pieces.contains(corner)) {
            if (pieces.size() >= Overview::mostPieces)
                pieces.erase(
                    std::ranges::min_element(pieces, {}, [](const auto& entry) { return entry.second.lastUse; }));
            Grid piece = readAveraged(*m_source, {corner.first, corner.second, side, side}, factor, progress.part(0.0));
            pieces[corner].values = std::move(piece);
        }
        pieces[corner].lastUse = ++m_overview->uses;
        values.paste(pieces[corner].values, corner.first - coarseWindow.col, corner.second - coarseWindow.row);
        progress.advance(1.0 / double(parts.size()));
    }
    return values;
}

Window Dem::frameAt(int col, int row) const noexcept
{
    return Window{col / m_frameWidth * m_frameWidth, row / m_frameHeight * m_frameHeight, m_frameWidth, m_frameHeight}
        .within(bounds());
}

std::vector<Window> Dem::cutByFrames(const Window& window) const
{
    return window.within(bounds()).cut(m_frameWidth, m_frameHeight);
}

} // namespace firnlight
