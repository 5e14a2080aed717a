#include "engine/io/products/curved_grid.h"

#include "engine/core/error.h"
#include "engine/core/raster_source.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace firnlight {
namespace {

constexpr int divisions = 16;

GeoPoint placeOf(MapPoint lonLat)
{
    return {lonLat.y, lonLat.x};
}

/// Cells from corner to corner, row by row.
std::vector<std::pair<int, int>> latticeOn(const Window& cells)
{
    std::vector<std::pair<int, int>> nodes;
    for (int j = 0; j <= divisions; ++j)
        for (int i = 0; i <= divisions; ++i)
            nodes.emplace_back(i * (cells.width - 1) / divisions, j * (cells.height - 1) / divisions);
    return nodes;
}

std::vector<MapPoint> latticeIn(const Array2D<MapPoint>& lonLats, const Crs& crs)
{
    std::vector<MapPoint> points;
    for (const auto& [col, row] : latticeOn(lonLats.bounds()))
        points.push_back(lonLats(col, row));
    CrsTransform(Crs::wgs84(), crs).apply(points);
    return points;
}

} // namespace

CurvedGrid::CurvedGrid(Array2D<MapPoint> lonLats) : m_lonLats(std::move(lonLats))
{
    const auto isOnEarth = [](MapPoint point) { return std::abs(point.y) <= 90.0 && std::abs(point.x) <= 720.0; };
    if (m_lonLats.width() < 2 || m_lonLats.height() < 2 || !std::ranges::all_of(m_lonLats.values(), isOnEarth))
        throw BadInput("unknown-layout",
                       "its two-dimensional latitudes and longitudes are too few, or have gaps; bring it "
                       "to a regular grid first, as with cdo remapbil");
}

std::optional<Georef> CurvedGrid::regularIn(const Crs& crs) const
{
    constexpr double tolerance = 0.05; // of a cell
    std::vector<MapPoint> points = latticeIn(m_lonLats, crs);
    for (MapPoint& point : points)
        point.x = crs.isGeographic() ? wrapLongitude(point.x, points[points.size() / 2].x) : point.x;
    const MapPoint first = points.front(), last = points.back();
    const double dx = (last.x - first.x) / (m_lonLats.width() - 1), dy = (first.y - last.y) / (m_lonLats.height() - 1);
    const Georef grid{m_lonLats.width(), m_lonLats.height(), first.x - 0.5 * dx, first.y + 0.5 * dy, dx, dy, crs};
    auto point = points.begin();
    for (const auto& [col, row] : latticeOn(grid.bounds())) {
        const MapPoint regular = grid.toMap({col + 0.5, row + 0.5});
        if (!(std::hypot((point->x - regular.x) / dx, (point->y - regular.y) / dy) < tolerance))
            return std::nullopt;
        ++point;
    }
    return grid;
}

const Georef& CurvedGrid::cover()
{
    if (m_cover.width > 0)
        return m_cover;
    const int col = (m_lonLats.width() - 1) / 2, row = (m_lonLats.height() - 1) / 2;
    const GeoPoint centre = placeOf(m_lonLats(col, row));
    const double cellM = std::round(std::min(distanceM(centre, placeOf(m_lonLats(col + 1, row))),
                                             distanceM(centre, placeOf(m_lonLats(col, row + 1)))));
    const Georef plane{
        0,
        0,
        -0.5 * cellM,
        0.5 * cellM,
        cellM,
        cellM,
        Crs(fmt::format("+proj=stere +lat_0={:.6f} +lon_0={:.6f} +datum=WGS84", centre.latDeg, centre.lonDeg))};
    std::vector<CellPoint> cells;
    for (const MapPoint& point : latticeIn(m_lonLats, plane.crs))
        cells.push_back(plane.toCell(point));
    const Window around = windowAround(cells);
    if (around.empty() || around.cells() > 20 * m_lonLats.size() + 100)
        throw BadInput("unknown-layout",
                       "its two-dimensional latitudes and longitudes are too uneven; bring it to a regular "
                       "grid first, as with cdo remapbil");
    return m_cover = plane.cropped(around);
}

CellPoint CurvedGrid::locate(MapPoint lonLat, CellPoint start) const
{
    // Newton's method, on the plane that touches the Earth at the point.
    const LocalAxes axes(placeOf(lonLat));
    CellPoint at = start;
    for (int round = 0; round < 30; ++round) {
        const int col = int(std::clamp(at.col, 0.0, m_lonLats.width() - 2.0)),
                  row = int(std::clamp(at.row, 0.0, m_lonLats.height() - 2.0));
        const Vec3 corner = LocalAxes(placeOf(m_lonLats(col, row))).up, miss = axes.up - corner;
        const Vec3 across = LocalAxes(placeOf(m_lonLats(col + 1, row))).up - corner,
                   down = LocalAxes(placeOf(m_lonLats(col, row + 1))).up - corner;
        const double area = across.cross(down).dot(axes.up);
        const CellPoint next{col + miss.cross(down).dot(axes.up) / area, row + across.cross(miss).dot(axes.up) / area};
        const bool isSettled = !(std::hypot(next.col - at.col, next.row - at.row) > 0.01);
        at = next;
        if (isSettled)
            break;
    }
    const bool isInside =
        at.col >= -0.5 && at.row >= -0.5 && at.col <= m_lonLats.width() - 0.5 && at.row <= m_lonLats.height() - 0.5;
    return isInside ? at : CellPoint{NAN, NAN};
}

Grid CurvedGrid::read(const Window& window, const std::function<Grid(const Window&)>& stored)
{
    if (std::exchange(m_located, window) != window) {
        std::vector<MapPoint> points;
        for (const Window& cell : window.cut(1, 1))
            points.push_back(cover().toMap({cell.col + 0.5, cell.row + 0.5}));
        CrsTransform(cover().crs, Crs::wgs84()).apply(points);
        m_positions.clear();
        CellPoint start{0.5 * m_lonLats.width(), 0.5 * m_lonLats.height()};
        for (const MapPoint& point : points)
            if (const CellPoint at = m_positions.emplace_back(locate(point, start)); !std::isnan(at.col))
                start = at;
    }
    Grid values(window.width, window.height, noData);
    const Window needed = windowAround(m_positions).grown(1).within(m_lonLats.bounds());
    const Grid cells = needed.empty() ? Grid() : stored(needed);
    for (std::size_t i = 0; i < values.size() && !cells.empty(); ++i)
        values[i] = interpolatedAt(cells, m_positions[i].col - needed.col, m_positions[i].row - needed.row);
    return values;
}

} // namespace firnlight
