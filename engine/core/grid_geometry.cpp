#include "engine/core/grid_geometry.h"

#include "engine/core/error.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

bool isUsable(const GroundFrame& frame)
{
    return frame.cellAreaM2() > 0.0;
}

} // namespace

CellPoint GroundFrame::cellsAlong(const Vec3& vectorM) const noexcept
{
    const double area = colStepM.cross(rowStepM).dot(up);
    return {vectorM.cross(rowStepM).dot(up) / area, colStepM.cross(vectorM).dot(up) / area};
}

GridGeometry::GridGeometry(Georef georef)
    : m_georef(std::move(georef)), m_toLonLat(m_georef.crs, Crs::wgs84()), m_fromLonLat(Crs::wgs84(), m_georef.crs),
      m_centre(place({0.5 * m_georef.width, 0.5 * m_georef.height}))
{
    const GroundFrame central = exactFrames(1, 1)(0, 0);
    if (!isUsable(central) || !(std::abs(m_centre.latDeg) <= 90.0) ||
        (m_georef.crs.isGeographic() && std::abs(m_georef.left) > 720.0))
        throw BadInput("bad-crs", fmt::format("Its corner ({:.9g}, {:.9g}) is not a place on Earth in {}.",
                                              m_georef.left, m_georef.top, m_georef.crs.name()));
    m_cellSizeM = std::sqrt(central.cellAreaM2());

    // Nodes 5 km or a quarter of a degree apart keep directions within 0.0001 degrees.
    constexpr double spacingM = 5000.0, spacingDeg = 0.25, mostNodes = 257.0;
    const auto nodes = [&](double spans) { return int(std::clamp(std::ceil(spans) + 1.0, 2.0, mostNodes)); };
    const double lonSpans = m_georef.crs.isGeographic() ? m_georef.width * m_georef.cellWidth / spacingDeg : 0.0;
    m_lattice = exactFrames(nodes(std::max(lonSpans, m_georef.width * central.colStepM.length() / spacingM)),
                            nodes(m_georef.height * central.rowStepM.length() / spacingM));
    for (GroundFrame& frame : m_lattice.values())
        if (!isUsable(frame))
            frame = central;
}

/// Frames at evenly spread nodes, from the first cell's centre to the last one's.
Array2D<GroundFrame> GridGeometry::exactFrames(int cols, int rows) const
{
    constexpr double reach = 0.25; // cells to either side, so that no sample passes a pole
    const auto position = [](int node, int nodes, int cells) {
        return nodes == 1 ? 0.5 * cells : 0.5 + (cells - 1.0) * node / (nodes - 1.0);
    };
    std::vector<MapPoint> points;
    for (int j = 0; j < rows; ++j)
        for (int i = 0; i < cols; ++i) {
            const double col = position(i, cols, m_georef.width), row = position(j, rows, m_georef.height);
            for (const CellPoint cell :
                 {CellPoint{col, row}, {col - reach, row}, {col + reach, row}, {col, row - reach}, {col, row + reach}})
                points.push_back(m_georef.toMap(cell));
        }
    m_toLonLat.apply(points);
    Array2D<GroundFrame> frames(cols, rows);
    for (std::size_t node = 0; node < frames.size(); ++node) {
        const auto sample = [&](std::size_t k) { return GeoPoint{points[5 * node + k].y, points[5 * node + k].x}; };
        frames[node] = {LocalAxes(sample(0)).up, (earthFixedM(sample(2)) - earthFixedM(sample(1))) * (0.5 / reach),
                        (earthFixedM(sample(4)) - earthFixedM(sample(3))) * (0.5 / reach)};
    }
    return frames;
}

GroundFrame GridGeometry::frameAt(CellPoint cell) const noexcept
{
    const double x = (cell.col - 0.5) * (m_lattice.width() - 1) / std::max(1, m_georef.width - 1);
    const double y = (cell.row - 0.5) * (m_lattice.height() - 1) / std::max(1, m_georef.height - 1);
    const int i = std::clamp(int(x), 0, m_lattice.width() - 2), j = std::clamp(int(y), 0, m_lattice.height() - 2);
    GroundFrame frame = m_lattice(i, j)
                            .towards(m_lattice(i + 1, j), x - i)
                            .towards(m_lattice(i, j + 1).towards(m_lattice(i + 1, j + 1), x - i), y - j);
    frame.up = frame.up.unit();
    return frame;
}

GroundFrame GridGeometry::frameAtCentreOf(const Window& window) const noexcept
{
    return frameAt({window.col + 0.5 * window.width, window.row + 0.5 * window.height});
}

GeoPoint GridGeometry::place(CellPoint cell) const
{
    const MapPoint lonLat = m_toLonLat(m_georef.toMap(cell));
    return {lonLat.y, wrapLongitude(lonLat.x)};
}

CellPoint GridGeometry::cell(GeoPoint place) const
{
    return m_georef.toCell(m_fromLonLat({place.lonDeg, place.latDeg}));
}

} // namespace firnlight
