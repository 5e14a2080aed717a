#include "widgets/map/viewport.h"

#include "widgets/map/sampling.h"

namespace firnlight {

Viewport::Viewport(const Crs& crs)
    : m_crs(crs), m_toLonLat(transformBetween(crs, Crs::wgs84())), m_fromLonLat(transformBetween(Crs::wgs84(), crs))
{
}

double Viewport::pixelWidth() const noexcept
{
    return m_pixelHeight * m_stretch;
}

void Viewport::fit(std::span<const MapPoint> points, double margin)
{
    MapPoint low{INFINITY, INFINITY}, high{-INFINITY, -INFINITY};
    for (const MapPoint& point : points)
        if (std::isfinite(point.x + point.y)) {
            low = {std::min(low.x, point.x), std::min(low.y, point.y)};
            high = {std::max(high.x, point.x), std::max(high.y, point.y)};
        }
    if (low.x > high.x || m_size.isEmpty())
        return;
    m_centre = {0.5 * (low.x + high.x), 0.5 * (low.y + high.y)};
    m_stretch = m_crs.isGeographic() ? 1.0 / std::max(0.02, std::cos(radians(m_centre.y))) : 1.0;
    const double needed = std::max((high.x - low.x) / m_stretch / m_size.width(), (high.y - low.y) / m_size.height());
    if (needed > 0.0)
        m_pixelHeight = needed * (1.0 + margin);
    else if (m_pixelHeight == 0.0)
        m_pixelHeight = m_crs.isGeographic() ? 2e-4 : 20.0;
}

void Viewport::pan(QPointF pixels) noexcept
{
    m_centre = toMap(rect().center() - pixels);
}

void Viewport::zoom(double factor, QPointF anchor) noexcept
{
    const double unit = m_crs.isGeographic() ? 1e-5 : 1.0;
    const MapPoint held = toMap(anchor);
    m_pixelHeight = std::clamp(m_pixelHeight / factor, 0.01 * unit, 5e4 * unit);
    const MapPoint moved = toMap(anchor);
    m_centre = {m_centre.x + held.x - moved.x, m_centre.y + held.y - moved.y};
}

MapPoint Viewport::toMap(QPointF pixel) const noexcept
{
    const QPointF offset = pixel - rect().center();
    return {m_centre.x + offset.x() * pixelWidth(), m_centre.y - offset.y() * m_pixelHeight};
}

QPointF Viewport::toPixel(MapPoint point) const noexcept
{
    return rect().center() + QPointF((point.x - m_centre.x) / pixelWidth(), (m_centre.y - point.y) / m_pixelHeight);
}

GeoPoint Viewport::placeAt(QPointF pixel) const
{
    const MapPoint lonLat = m_toLonLat ? (*m_toLonLat)(toMap(pixel)) : MapPoint{NAN, NAN};
    return std::abs(lonLat.y) <= 90.0 ? GeoPoint{lonLat.y, wrapLongitude(lonLat.x)} : GeoPoint{NAN, NAN};
}

MapPoint Viewport::toMap(GeoPoint place) const
{
    MapPoint point = m_fromLonLat ? (*m_fromLonLat)({place.lonDeg, place.latDeg}) : MapPoint{NAN, NAN};
    if (m_crs.isGeographic())
        point.x = wrapLongitude(point.x, m_centre.x);
    return point;
}

Georef Viewport::georef(double pixelRatio) const
{
    const MapPoint corner = toMap(QPointF());
    return {.width = static_cast<int>(std::ceil(m_size.width() * pixelRatio)),
            .height = static_cast<int>(std::ceil(m_size.height() * pixelRatio)),
            .left = corner.x,
            .top = corner.y,
            .cellWidth = pixelWidth() / pixelRatio,
            .cellHeight = m_pixelHeight / pixelRatio,
            .crs = m_crs};
}

double Viewport::metresPerPixel() const
{
    return distanceM(placeAt(rect().center() - QPointF(5.0, 0.0)), placeAt(rect().center() + QPointF(5.0, 0.0))) / 10.0;
}

double Viewport::northDeg() const
{
    const GeoPoint middle = placeAt(rect().center());
    const QPointF north = toPixel(GeoPoint{std::min(90.0, middle.latDeg + 1e-4), middle.lonDeg}) -
                          toPixel(GeoPoint{std::max(-90.0, middle.latDeg - 1e-4), middle.lonDeg});
    return degrees(std::atan2(north.x(), -north.y()));
}

std::vector<MapPoint> borderOf(const Georef& grid)
{
    std::vector<MapPoint> points;
    const double width = grid.width, height = grid.height;
    for (int i = 0; i <= 8; ++i)
        for (const CellPoint cell : {CellPoint{width * i / 8, 0.0}, CellPoint{width * i / 8, height},
                                     CellPoint{0.0, height * i / 8}, CellPoint{width, height * i / 8}})
            points.push_back(grid.toMap(cell));
    return points;
}

} // namespace firnlight
