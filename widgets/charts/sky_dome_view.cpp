#include "widgets/charts/sky_dome_view.h"

#include "engine/sun/position.h"

#include <QDate>
#include <QLocale>
#include <QPainter>
#include <QPainterPath>

#include <map>

namespace firnlight {
namespace {

constexpr QColor skyColour{110, 175, 235, 50};
constexpr QColor landColour{128, 120, 110, 170};

QPointF onDial(const Dial& dial, const SkyPoint& point)
{
    return dial.at(point.azimuthDeg, 1.0 - std::max(point.elevationDeg, 0.0) / 90.0);
}

SkyPoint pointOf(const Skyline& skyline, std::size_t index)
{
    return {360.0 * static_cast<double>(index) / static_cast<double>(skyline.elevationsRad.size()),
            degrees(skyline.elevationsRad[index])};
}

double skylineDeg(const Skyline& skyline, double azimuthDeg)
{
    const std::size_t count = skyline.elevationsRad.size();
    return count == 0
               ? 0.0
               : pointOf(skyline, std::lround(azimuthDeg / 360.0 * static_cast<double>(count)) % count).elevationDeg;
}

std::vector<SkyPoint> averagedByDegree(const std::vector<SkyPoint>& measurements)
{
    std::map<std::pair<long, long>, std::pair<double, int>> bins;
    for (const SkyPoint& point : measurements)
        if (point.elevationDeg >= 0.0 && std::isfinite(point.value + point.azimuthDeg)) {
            auto& [sum, count] = bins[{std::lround(point.azimuthDeg), std::lround(point.elevationDeg)}];
            sum += point.value;
            ++count;
        }
    std::vector<SkyPoint> averaged;
    for (const auto& [at, bin] : bins)
        averaged.push_back({static_cast<double>(at.first), static_cast<double>(at.second), bin.first / bin.second});
    return averaged;
}

QPolygonF outlineOf(const Dial& dial, const Skyline& skyline)
{
    QPolygonF outline;
    for (std::size_t i = 0; i < skyline.elevationsRad.size(); ++i)
        if (std::isfinite(skyline.elevationsRad[i]))
            outline << onDial(dial, pointOf(skyline, i));
    return outline;
}

void drawLand(QPainter& painter, const Dial& dial, const Skyline& skyline)
{
    if (skyline.elevationsRad.empty())
        return;
    QPainterPath land;
    land.addEllipse(dial.centre, dial.radius, dial.radius);
    land.addPolygon(outlineOf(dial, skyline));
    painter.fillPath(land, landColour);
}

void drawPath(QPainter& painter, const Dial& dial, const SunPath& path, const Ink& ink)
{
    QPainterPath line;
    for (std::size_t i = 1; i < path.points.size(); ++i) {
        const SkyPoint &from = path.points[i - 1], &to = path.points[i];
        if (from.elevationDeg < 0.0 && to.elevationDeg < 0.0)
            continue;
        if (line.isEmpty() || from.elevationDeg < 0.0)
            line.moveTo(onDial(dial, from));
        line.lineTo(onDial(dial, to));
    }
    painter.strokePath(line, QPen(path.colour, path.showsHours ? 2.4 : 1.4));
    const QFontMetricsF metrics(painter.font());
    const double em = metrics.height();
    QRectF lastLabel;
    for (std::size_t hour = 0; path.showsHours && !path.points.empty() && hour < 24; ++hour) {
        const SkyPoint& point = path.points[hour * (path.points.size() - 1) / 24];
        if (point.elevationDeg < 0.0)
            continue;
        painter.setPen(Qt::NoPen);
        painter.setBrush(ink.text);
        painter.drawEllipse(onDial(dial, point), 1.6, 1.6);
        painter.setPen(ink.text);
        const QString text = QString("%1h").arg(hour);
        QRectF label(0.0, 0.0, metrics.horizontalAdvance(text) + 0.3 * em, em);
        label.moveCenter(onDial(dial, {point.azimuthDeg, point.elevationDeg + 80.0 * em / dial.radius}));
        if (hour % 3 == 0 && !label.intersects(lastLabel)) {
            drawLabel(painter, label.center(), Qt::AlignCenter, text);
            lastLabel = label;
        }
    }
}

} // namespace

SunPath sunPathFrom(UnixTime start, GeoPoint place)
{
    SunPath path{.colour = directColour};
    for (int minute = 0; minute <= 24 * 60; minute += 5) {
        const SunPosition sun = sunPosition(start + 60.0 * minute, place);
        path.points.push_back({degrees(sun.azimuthRad), degrees(sun.elevationRad)});
    }
    return path;
}

SunPath sunPathOn(Date date, GeoPoint place)
{
    SunPath path = sunPathFrom(solarDay(date, place.lonDeg).start, place);
    path.name = QLocale::c().toString(QDate(date.year, date.month, date.day), "d MMM");
    return path;
}

std::vector<SunPath> seasonalSunPaths(int year, GeoPoint place)
{
    std::vector<SunPath> paths;
    for (const auto& [month, day, colour] : {std::array{6, 21, 1}, {3, 20, 2}, {12, 21, 0}}) {
        paths.push_back(sunPathOn({year, month, day}, place));
        paths.back().colour = seriesColour(colour);
    }
    return paths;
}

struct SkyDomeView::Layout {
    Dial dial;
    ChartLegend legend;
    QRectF colourBar;
};

void SkyDomeView::setDome(SkyDome dome)
{
    m_dome = std::move(dome);
    m_averaged = averagedByDegree(m_dome.measurements);
    std::vector<double> values;
    for (const SkyPoint& point : m_averaged)
        values.push_back(point.value);
    m_dome.scale = m_dome.scale.fittedTo(values);
    int next = 3;
    for (Skyline& skyline : m_dome.skylines)
        if (!skyline.colour.isValid())
            skyline.colour = &skyline == &m_dome.skylines.front() ? landColour : seriesColour(next++);
    for (SunPath& path : m_dome.paths)
        path.colour = path.colour.isValid() ? path.colour : directColour;
    refresh();
}

void SkyDomeView::setSun(std::optional<SkyPoint> sun)
{
    m_sun = sun;
    update();
}

SkyDomeView::Layout SkyDomeView::layOut(const QRectF& area, const QFont& font) const
{
    const QFontMetricsF metrics(font);
    std::vector<LegendEntry> entries;
    for (const Skyline& skyline : m_dome.skylines)
        entries.push_back(entries.empty() ? LegendEntry{skyline.name, landColour, Swatch::Box}
                                          : LegendEntry{skyline.name, skyline.colour, Swatch::DashedLine});
    for (const SunPath& path : m_dome.paths)
        entries.push_back({path.name, path.colour});
    std::erase_if(entries, [](const LegendEntry& entry) { return entry.name.isEmpty(); });
    QRectF rest = belowTitle(area, m_dome.title, metrics).adjusted(0, -0.4 * metrics.height(), 0, 0);
    Layout layout{.legend = ChartLegend(std::move(entries), rest, metrics)};
    if (!m_averaged.empty())
        layout.colourBar = takeColourKey(rest, metrics);
    layout.dial = Dial(rest, metrics);
    layout.colourBar.setTop(layout.dial.centre.y() - layout.dial.radius);
    layout.colourBar.setHeight(2.0 * layout.dial.radius);
    return layout;
}

void SkyDomeView::draw(QPainter& painter, const QRectF& area, const Ink& ink) const
{
    const Layout layout = layOut(area, painter.font());
    const Dial& dial = layout.dial;
    drawTitle(painter, area, m_dome.title, ink);
    painter.setPen(Qt::NoPen);
    painter.setBrush(skyColour);
    painter.drawEllipse(dial.centre, dial.radius, dial.radius);
    if (!m_dome.skylines.empty())
        drawLand(painter, dial, m_dome.skylines.front());
    const double dot = std::max(1.3, dial.radius / 85.0);
    for (const SkyPoint& point : m_averaged) {
        painter.setBrush(m_dome.scale.colour(point.value));
        painter.drawEllipse(onDial(dial, point), dot, dot);
    }
    dial.draw(painter, {{1.0 / 3.0, "60°"}, {2.0 / 3.0, "30°"}}, ink);
    for (const Skyline& skyline : m_dome.skylines) {
        const bool first = &skyline == &m_dome.skylines.front();
        painter.setPen(first ? QPen(ink.text, 1.0) : QPen(skyline.colour, 1.6, Qt::DashLine));
        painter.drawPolygon(outlineOf(dial, skyline));
    }
    for (const SunPath& path : m_dome.paths)
        drawPath(painter, dial, path, ink);
    if (m_sun && m_sun->elevationDeg >= 0.0) {
        const bool hidden =
            !m_dome.skylines.empty() && m_sun->elevationDeg < skylineDeg(m_dome.skylines.front(), m_sun->azimuthDeg);
        painter.setPen(QPen(QColor(190, 110, 0), 1.5));
        painter.setBrush(hidden ? ink.paper : QColor(255, 214, 64));
        painter.drawEllipse(onDial(dial, *m_sun), 6.0, 6.0);
    }
    if (!m_averaged.empty())
        drawColourKey(painter, layout.colourBar, m_dome.scale, ink);
    layout.legend.draw(painter, ink);
}

FigureTable SkyDomeView::table() const
{
    FigureTable table{{"kind", "name", "azimuth (°)", "elevation (°)", "value"}};
    for (const Skyline& skyline : m_dome.skylines)
        for (std::size_t i = 0; i < skyline.elevationsRad.size(); ++i) {
            const SkyPoint point = pointOf(skyline, i);
            table.rows.push_back({"horizon", skyline.name, point.azimuthDeg, point.elevationDeg, {}});
        }
    for (const SunPath& path : m_dome.paths)
        for (const SkyPoint& point : path.points)
            if (point.elevationDeg >= 0.0)
                table.rows.push_back({"sun", path.name, point.azimuthDeg, point.elevationDeg, {}});
    for (const SkyPoint& point : m_dome.measurements)
        table.rows.push_back({"measurement", m_dome.scale.title, point.azimuthDeg, point.elevationDeg, point.value});
    return table;
}

QString SkyDomeView::describe(QPointF point) const
{
    const Dial dial = layOut(rect(), figureFont()).dial;
    const double azimuthDeg = dial.azimuthDeg(point), elevationDeg = 90.0 * (1.0 - dial.shareOfRadius(point));
    if (elevationDeg < 0.0)
        return {};
    QString text = tr("Azimuth %1°, elevation %2°").arg(azimuthDeg, 0, 'f', 0).arg(elevationDeg, 0, 'f', 0);
    for (const Skyline& skyline : m_dome.skylines)
        text += "\n" + (skyline.name.isEmpty() ? tr("Horizon") : skyline.name) + ": " +
                QString::number(skylineDeg(skyline, azimuthDeg), 'f', 1) + "°";
    return text;
}

} // namespace firnlight
