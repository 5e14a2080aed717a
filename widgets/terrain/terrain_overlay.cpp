#include "widgets/terrain/terrain_overlay.h"

#include "widgets/map/map_furniture.h"

#include <QPainterPath>

namespace firnlight {
namespace {

/// What terrain hides shows through this faintly, so that it can still be found.
constexpr double hiddenOpacity = 0.4;
constexpr QColor sunColour{255, 224, 76};

/// Enough points for the line to follow the ground.
std::vector<CellPoint> densified(const Track& track, const GridGeometry& geometry)
{
    std::vector<CellPoint> cells;
    const int parts = std::max(1, 300 / std::max(1, static_cast<int>(track.places.size())));
    for (const GeoPoint& place : track.places) {
        const CellPoint to = geometry.cell(place), from = cells.empty() ? to : cells.back();
        for (int part = cells.empty() ? parts : 1; part <= parts; ++part)
            cells.push_back(
                {std::lerp(from.col, to.col, 1.0 * part / parts), std::lerp(from.row, to.row, 1.0 * part / parts)});
    }
    return cells;
}

/// With a dark edge, so that it shows on any colour. A NaN point leaves a gap.
void paintLine(QPainter& painter, const TerrainStage& stage, const std::vector<Vec3>& points, const QPen& pen)
{
    QPainterPath seen, hidden;
    std::optional<QPointF> last;
    for (const Vec3& point : points) {
        const std::optional<QPointF> at = stage.project(point);
        if (at && last) {
            QPainterPath& path = stage.isHidden(point) ? hidden : seen;
            if (path.isEmpty() || path.currentPosition() != *last)
                path.moveTo(*last);
            path.lineTo(*at);
        }
        last = at;
    }
    painter.setOpacity(hiddenOpacity);
    painter.strokePath(hidden, QPen(pen.color(), 1.0));
    painter.setOpacity(1.0);
    painter.strokePath(seen,
                       QPen(QColor(0, 0, 0, 130), pen.widthF() + 2.0, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.strokePath(seen, pen);
}

void paintCompass(QPainter& painter, const QRectF& box, double headingDeg)
{
    Dial dial;
    dial.centre = box.center();
    dial.radius = 0.5 * box.width();
    painter.setPen(Qt::NoPen);
    painter.setBrush(QColor(255, 255, 255, 215));
    painter.drawEllipse(box);
    for (const auto& [azimuthDeg, colour] : {std::pair{0.0, QColor(205, 50, 40)}, {180.0, QColor(110, 115, 125)}}) {
        const double turn = azimuthDeg - headingDeg;
        painter.setBrush(colour);
        painter.drawPolygon(QPolygonF({dial.at(turn, 0.46), dial.at(turn + 90.0, 0.16), dial.at(turn - 90.0, 0.16)}));
    }
    painter.setPen(Ink().text);
    drawLabel(painter, dial.at(-headingDeg, 0.7), Qt::AlignCenter, "N");
}

} // namespace

void TerrainOverlay::setMarkers(const MarkerSets& markers, const Tracks& tracks, const GridGeometry& geometry)
{
    m_pins.clear();
    for (const auto& [set, members] : markers)
        for (int index = 0; index < std::ssize(members); ++index)
            m_pins.push_back({set, index, members[index], geometry.cell(members[index].place)});
    m_tracks.clear();
    for (const auto& [name, track] : tracks)
        m_tracks.emplace_back(track, densified(track, geometry));
}

const TerrainOverlay::Pin* TerrainOverlay::pinAt(const TerrainStage& stage, QPointF pixel) const
{
    const Pin* nearest = nullptr;
    double least = 10.0;
    for (const Pin& pin : m_pins)
        if (const auto at = stage.project(stage.groundAt(pin.cell)); at)
            if (const double distance = QLineF(*at, pixel).length(); distance <= least) {
                least = distance;
                nearest = &pin;
            }
    return nearest;
}

QRectF TerrainOverlay::compassBox(QSizeF picture, const QFont& font)
{
    const double side = 3.2 * QFontMetricsF(font).height();
    return {picture.width() - side - 10.0, 10.0, side, side};
}

void TerrainOverlay::paintTracks(QPainter& painter, const TerrainStage& stage) const
{
    for (const auto& [track, cells] : m_tracks) {
        std::vector<Vec3> points;
        for (const CellPoint& cell : cells)
            points.push_back(stage.groundAt(cell));
        paintLine(painter, stage, points, QPen(track.colour, 2.0, track.dashed ? Qt::DashLine : Qt::SolidLine));
    }
}

void TerrainOverlay::paintSun(QPainter& painter, const TerrainStage& stage) const
{
    std::vector<Vec3> path;
    for (const SkyPoint& direction : sunPath.points)
        path.push_back(direction.elevationDeg >= 0.0 ? stage.onDome(direction) : Vec3{NAN, NAN, NAN});
    paintLine(painter, stage, path, QPen(sunColour, 1.8));
    paintHours(painter, stage);
    const Vec3 centre = stage.onDome(sun);
    const std::optional<QPointF> at = stage.project(centre);
    if (sunPath.points.empty() || sun.elevationDeg < 0.0 || !at)
        return;
    // A ray towards the ground tells whether the sun is before the terrain or beyond it.
    std::vector<Vec3> ray;
    for (int step = 0; step <= 12; ++step)
        ray.push_back(centre - towards(sun.azimuthDeg, sun.elevationDeg) * (0.025 * step * stage.mesh->radiusM()));
    paintLine(painter, stage, ray, QPen(Qt::white, 1.4, Qt::DashLine));
    const double radius = 0.75 * painter.fontMetrics().height();
    QRadialGradient glow(*at, 2.4 * radius);
    glow.setStops({{0.4, QColor(255, 255, 235, 210)}, {1.0, QColor(255, 255, 235, 0)}});
    painter.setOpacity(stage.isHidden(centre) ? hiddenOpacity : 1.0);
    painter.setPen(Qt::NoPen);
    painter.setBrush(glow);
    painter.drawEllipse(*at, glow.radius(), glow.radius());
    painter.setPen(QPen(QColor(120, 70, 0), 1.5));
    painter.setBrush(sunColour);
    painter.drawEllipse(*at, radius, radius);
    painter.setOpacity(1.0);
}

void TerrainOverlay::paintHours(QPainter& painter, const TerrainStage& stage) const
{
    const std::optional<QPointF> sunAt = stage.project(stage.onDome(sun));
    QRectF lastLabel;
    for (std::size_t hour = 0; !sunPath.points.empty() && hour < 24; hour += 2) {
        const SkyPoint& direction = sunPath.points[hour * (sunPath.points.size() - 1) / 24];
        const std::optional<QPointF> at = stage.project(stage.onDome(direction));
        if (direction.elevationDeg < 0.0 || !at || stage.isHidden(stage.onDome(direction)))
            continue;
        painter.setPen(QPen(QColor(90, 60, 0), 1.0));
        painter.setBrush(sunColour);
        painter.drawEllipse(*at, 2.5, 2.5);
        QPainterPath label;
        const double line = painter.fontMetrics().height();
        const bool isBySun = sunAt && QLineF(*sunAt, *at).length() < 2.5 * line;
        const double lowestY = isBySun ? std::min(at->y(), sunAt->y() - 0.75 * line) : at->y();
        label.addText(QPointF(at->x() + 8.0, lowestY - 6.0), painter.font(), QString("%1h").arg(hour));
        if (label.boundingRect().intersects(lastLabel))
            continue;
        lastLabel = label.boundingRect().adjusted(-4.0, -4.0, 4.0, 4.0);
        painter.strokePath(label, QPen(QColor(0, 0, 0, 190), 3.0, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
        painter.fillPath(label, Qt::white);
    }
}

void TerrainOverlay::paint(QPainter& painter, const TerrainStage& stage, bool withLegend) const
{
    const QRectF area({}, stage.picture);
    painter.setRenderHint(QPainter::Antialiasing);
    paintTracks(painter, stage);
    paintSun(painter, stage);
    for (const Pin& pin : m_pins) {
        const Vec3 ground = stage.groundAt(pin.cell);
        if (const std::optional<QPointF> at = stage.project(ground); at && area.contains(*at)) {
            painter.setOpacity(stage.isHidden(ground) ? hiddenOpacity : 1.0);
            paintMarker(painter, *at, pin.marker);
        }
    }
    painter.setOpacity(1.0);
    paintCompass(painter, compassBox(stage.picture, painter.font()), stage.camera.headingDeg);
    if (!caption.isEmpty())
        paintCaption(painter, area, caption);
    if (legend && withLegend)
        paintLegend(painter, area, *legend);
}

} // namespace firnlight
