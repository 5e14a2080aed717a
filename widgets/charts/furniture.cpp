#include "widgets/charts/furniture.h"

#include "engine/core/angles.h"
#include "engine/core/colour_map.h"

#include <QPainter>
#include <QSet>

namespace firnlight {
namespace {

double widestLabel(const std::vector<AxisTick>& ticks, const QFontMetricsF& metrics)
{
    double widest = 0.0;
    for (const AxisTick& tick : ticks)
        widest = std::max(widest, metrics.horizontalAdvance(tick.label));
    return widest;
}

/// At the end, unless that is where the labels differ, as with numbered glaciers.
void shorten(std::vector<AxisTick>& ticks, double room, const QFontMetricsF& metrics)
{
    const auto distinct = [&](Qt::TextElideMode end) {
        QSet<QString> labels;
        for (const AxisTick& tick : ticks)
            labels << metrics.elidedText(tick.label, end, room);
        return labels.size();
    };
    const Qt::TextElideMode end = distinct(Qt::ElideLeft) > distinct(Qt::ElideRight) ? Qt::ElideLeft : Qt::ElideRight;
    for (AxisTick& tick : ticks)
        tick.label = metrics.elidedText(tick.label, end, room);
}

/// As many ticks as have room for their labels. Categories are shortened before any is left out.
std::vector<AxisTick> levelTicks(const ChartAxis& axis, AxisSpan span, double width, const QFontMetricsF& metrics)
{
    const double em = metrics.height();
    std::vector<AxisTick> ticks;
    for (int most = std::max(2, static_cast<int>(width / (1.8 * em))); most >= 2; --most) {
        ticks = ticksOf(axis, span, most);
        const double room = ticks.size() < 2 ? width : width * (ticks[1].value - ticks[0].value) / span.length();
        if (axis.kind == AxisKind::Category && room > 3.5 * em) {
            shorten(ticks, room - 0.3 * em, metrics);
            break;
        }
        if (widestLabel(ticks, metrics) + (axis.kind == AxisKind::Number ? 1.4 : 0.5) * em <= room)
            break;
    }
    return ticks;
}

/// What the ticks of a time axis leave unsaid: the day, or the years.
QString datesOf(const ChartAxis& axis, AxisSpan span)
{
    const QString first = axis.format(span.low), last = axis.format(span.high - 60.0);
    if (first.left(10) == last.left(10))
        return first.left(10);
    return first.left(4) == last.left(4) ? first.left(4) : first.left(4) + " to " + last.left(4);
}

/// The axis's caption, or its unit alone where that has no room.
void drawUpright(QPainter& painter, QPointF centre, double room, const ChartAxis& axis)
{
    const bool fits = QFontMetricsF(painter.font()).horizontalAdvance(axis.caption()) <= room;
    const QString text = fits || axis.unit.isEmpty() ? axis.caption() : ChartAxis{.unit = axis.unit}.caption();
    painter.save();
    painter.translate(centre);
    painter.rotate(-90.0);
    drawLabel(painter, {}, Qt::AlignCenter, QFontMetricsF(painter.font()).elidedText(text, Qt::ElideMiddle, room));
    painter.restore();
}

} // namespace

QRectF belowTitle(const QRectF& area, const QString& title, const QFontMetricsF& metrics)
{
    const double em = metrics.height();
    return area.adjusted(0.4 * em, (title.isEmpty() ? 0.9 : 2.1) * em, -0.6 * em, -0.4 * em);
}

void drawTitle(QPainter& painter, const QRectF& area, const QString& title, const Ink& ink)
{
    painter.save();
    QFont bold = painter.font();
    bold.setBold(true);
    painter.setFont(bold);
    painter.setPen(ink.text);
    const QFontMetricsF metrics(bold);
    const double em = metrics.height();
    drawLabel(painter, area.topLeft() + QPointF(0.5 * em, 0.4 * em), Qt::AlignLeft | Qt::AlignTop,
              metrics.elidedText(title, Qt::ElideRight, area.width() - 2.5 * em));
    painter.restore();
}

void drawLabel(QPainter& painter, QPointF anchor, Qt::Alignment side, const QString& text)
{
    const QSizeF size = QFontMetricsF(painter.font()).size(0, text);
    const double across = side & Qt::AlignLeft ? 0.0 : side & Qt::AlignRight ? 1.0 : 0.5;
    const double down = side & Qt::AlignTop ? 0.0 : side & Qt::AlignBottom ? 1.0 : 0.5;
    painter.drawText(QRectF(anchor - QPointF(across * size.width(), down * size.height()), size),
                     static_cast<int>(side) | Qt::TextDontClip, text);
}

void drawBackedLabel(QPainter& painter, QPointF topLeft, const QString& text, const Ink& ink)
{
    if (text.isEmpty())
        return;
    painter.fillRect(QRectF(topLeft, QFontMetricsF(painter.font()).size(0, text)).adjusted(-2, 0, 2, 0),
                     QColor(ink.paper.red(), ink.paper.green(), ink.paper.blue(), 190));
    painter.setPen(ink.text);
    drawLabel(painter, topLeft, Qt::AlignLeft | Qt::AlignTop, text);
}

ChartLegend::ChartLegend(std::vector<LegendEntry> entries, QRectF& area, const QFontMetricsF& metrics)
    : m_entries(std::move(entries))
{
    const double em = metrics.height(), lineHeight = 1.2 * em;
    const int mostLines = std::max(1, static_cast<int>(0.3 * area.height() / lineHeight));
    std::vector<double> lineWidths;
    for (LegendEntry& entry : m_entries) {
        entry.name = metrics.elidedText(entry.name, Qt::ElideRight, area.width() - 2.2 * em);
        const double width = 2.2 * em + metrics.horizontalAdvance(entry.name);
        if (lineWidths.empty() || lineWidths.back() + width > area.width()) {
            if (std::ssize(lineWidths) == mostLines)
                break;
            lineWidths.push_back(0.0);
        }
        m_places.emplace_back(lineWidths.back(), static_cast<double>(lineWidths.size() - 1), width, lineHeight);
        lineWidths.back() += width;
    }
    area.setBottom(area.bottom() - lineHeight * static_cast<double>(lineWidths.size()));
    for (QRectF& place : m_places) {
        const double lineWidth = lineWidths[static_cast<std::size_t>(place.top())];
        place.moveTo(area.center().x() - 0.5 * lineWidth + place.left() + 0.3 * em,
                     area.bottom() + place.top() * lineHeight + 0.2 * em);
    }
}

void ChartLegend::draw(QPainter& painter, const Ink& ink) const
{
    const double em = QFontMetricsF(painter.font()).height();
    for (std::size_t i = 0; i < m_places.size(); ++i) {
        const LegendEntry& entry = m_entries[i];
        const QPointF middle(m_places[i].left() + 0.55 * em, m_places[i].center().y());
        const QColor colour = entry.colour.isValid() ? entry.colour : ink.text;
        painter.setPen(Qt::NoPen);
        painter.setBrush(colour);
        if (entry.swatch == Swatch::Box) {
            painter.drawRoundedRect(QRectF(middle - QPointF(0.35, 0.35) * em, QSizeF(0.7, 0.7) * em), 2, 2);
        } else if (entry.swatch == Swatch::Dot) {
            painter.drawEllipse(middle, 0.25 * em, 0.25 * em);
        } else {
            painter.setPen(QPen(colour, 1.8, entry.swatch == Swatch::Line ? Qt::SolidLine : Qt::DashLine, Qt::FlatCap));
            painter.drawLine(middle - QPointF(0.6 * em, 0), middle + QPointF(0.6 * em, 0));
        }
        painter.setPen(ink.text);
        drawLabel(painter, middle + QPointF(0.85 * em, 0), Qt::AlignLeft, entry.name);
    }
}

ColourKey ColourKey::fittedTo(const std::vector<double>& values) const
{
    AxisSpan found{INFINITY, -INFINITY};
    for (const double value : values)
        if (std::isfinite(value))
            found = {std::min(found.low, value), std::max(found.high, value)};
    ColourKey fitted = *this;
    fitted.range = range.value_or(found.low <= found.high ? found : AxisSpan{});
    if (!(fitted.range->length() > 0.0))
        fitted.range->high = fitted.range->low + 1.0;
    return fitted;
}

QColor ColourKey::colour(double value) const
{
    if (!std::isfinite(value))
        return Qt::transparent;
    const Rgb found = firnlight::colourMap(colourMap).at(range->share(value));
    return {found.red, found.green, found.blue};
}

QRectF takeColourKey(QRectF& area, const QFontMetricsF& metrics)
{
    const double width = 2.9 * metrics.height() + metrics.horizontalAdvance("0000");
    area.setRight(area.right() - width);
    return {area.right(), area.top(), width, area.height()};
}

void drawColourKey(QPainter& painter, const QRectF& place, const ColourKey& scale, const Ink& ink)
{
    const double em = QFontMetricsF(painter.font()).height();
    const QRectF bar(place.left() + 0.7 * em, place.top(), 0.7 * em, place.height());
    const AxisSpan range = *scale.range;
    QImage strip(1, 256, QImage::Format_RGB32);
    for (int row = 0; row < strip.height(); ++row)
        strip.setPixelColor(0, row, scale.colour(range.high - range.length() * row / 255.0));
    painter.drawImage(bar, strip);
    painter.setPen(ink.faint);
    for (const AxisTick& tick : ticksOf({}, range, static_cast<int>(bar.height() / (1.8 * em))))
        drawLabel(painter, {bar.right() + 0.25 * em, bar.bottom() - bar.height() * range.share(tick.value)},
                  Qt::AlignLeft, tick.label);
    painter.setPen(ink.text);
    drawUpright(painter, {place.right() - 0.4 * em, bar.center().y()}, bar.height() + 2.0 * em,
                ChartAxis{.title = scale.title, .unit = scale.unit});
}

PlotFrame::PlotFrame(const QRectF& area, ChartAxis x, AxisSpan xSpan, ChartAxis y, AxisSpan ySpan,
                     const QFontMetricsF& metrics, bool square)
    : m_x(std::move(x)), m_y(std::move(y)), m_xSpan(xSpan), m_ySpan(ySpan), m_area(area)
{
    const double em = metrics.height();
    if (m_x.kind == AxisKind::Time && m_x.title.isEmpty() && m_x.unit != datesOf(m_x, xSpan))
        m_x.title = datesOf(m_x, xSpan);
    m_plot = area.adjusted(0, 0, -0.4 * em, (m_x.caption().isEmpty() ? -1.4 : -2.5) * em);
    m_yTicks = ticksOf(m_y, ySpan, static_cast<int>(m_plot.height() / (1.7 * em)));
    m_yLabelWidth = std::min(widestLabel(m_yTicks, metrics), 0.4 * area.width());
    m_plot.setLeft(area.left() + m_yLabelWidth + (m_y.caption().isEmpty() ? 0.5 : 1.7) * em);
    m_plot.setSize(m_plot.size().expandedTo({1, 1}));
    if (square) {
        const double side = std::min(m_plot.width(), m_plot.height());
        m_plot = QRectF(m_plot.center() - QPointF(side, side) / 2.0, QSizeF(side, side));
    }
    m_xTicks = levelTicks(m_x, xSpan, m_plot.width(), metrics);
    if (square)
        m_yTicks = levelTicks(m_y, ySpan, m_plot.height(), metrics);
}

QPointF PlotFrame::toPixel(double x, double y) const noexcept
{
    return {m_plot.left() + m_plot.width() * m_xSpan.share(x), m_plot.bottom() - m_plot.height() * m_ySpan.share(y)};
}

QPointF PlotFrame::toValues(QPointF pixel) const noexcept
{
    return {m_xSpan.low + m_xSpan.length() * (pixel.x() - m_plot.left()) / m_plot.width(),
            m_ySpan.low + m_ySpan.length() * (m_plot.bottom() - pixel.y()) / m_plot.height()};
}

void PlotFrame::drawGrid(QPainter& painter, const Ink& ink) const
{
    painter.setPen(ink.grid);
    for (const AxisTick& tick : m_yTicks)
        painter.drawLine(toPixel(m_xSpan.low, tick.value), toPixel(m_xSpan.high, tick.value));
    if (m_x.kind != AxisKind::Category)
        for (const AxisTick& tick : m_xTicks)
            painter.drawLine(toPixel(tick.value, m_ySpan.low), toPixel(tick.value, m_ySpan.high));
}

void PlotFrame::drawAxes(QPainter& painter, const Ink& ink) const
{
    const QFontMetricsF metrics(painter.font());
    const double em = metrics.height();
    painter.setPen(ink.faint);
    painter.drawLine(m_plot.bottomLeft(), m_plot.bottomRight());
    for (const AxisTick& tick : m_xTicks) {
        const QPointF foot = toPixel(tick.value, m_ySpan.low);
        const double rightmost = m_area.right() + 0.5 * em - 0.5 * metrics.horizontalAdvance(tick.label);
        painter.drawLine(foot, foot + QPointF(0, 0.2 * em));
        drawLabel(painter, {std::min(foot.x(), rightmost), foot.y() + 0.3 * em}, Qt::AlignTop, tick.label);
    }
    for (const AxisTick& tick : m_yTicks)
        drawLabel(painter, toPixel(m_xSpan.low, tick.value) - QPointF(0.35 * em, 0), Qt::AlignRight,
                  metrics.elidedText(tick.label, Qt::ElideRight, m_yLabelWidth + 1.0));
    painter.setPen(ink.text);
    drawLabel(painter, {m_plot.center().x(), m_plot.bottom() + 1.4 * em}, Qt::AlignTop,
              metrics.elidedText(m_x.caption(), Qt::ElideMiddle, m_area.width() - 2.0 * em));
    drawUpright(painter, {m_plot.left() - m_yLabelWidth - 1.2 * em, m_plot.center().y()}, m_plot.height() + em, m_y);
}

PlotFrame PlotFrame::withRightAxis(ChartAxis y, AxisSpan ySpan, const QFontMetricsF& metrics) const
{
    PlotFrame frame = *this;
    frame.m_yTicks = ticksOf(y, ySpan, static_cast<int>(m_plot.height() / (1.7 * metrics.height())));
    frame.m_y = std::move(y);
    frame.m_ySpan = ySpan;
    return frame;
}

double PlotFrame::rightAxisWidth(const QFontMetricsF& metrics)
{
    return metrics.horizontalAdvance("0000") + 1.1 * metrics.height();
}

void PlotFrame::drawRightAxis(QPainter& painter, const Ink& ink) const
{
    const QFontMetricsF metrics(painter.font());
    painter.setPen(ink.faint);
    for (const AxisTick& tick : m_yTicks)
        drawLabel(painter, toPixel(m_xSpan.high, tick.value) + QPointF(0.35 * metrics.height(), 0), Qt::AlignLeft,
                  tick.label);
    painter.setPen(ink.text);
    drawUpright(painter, {m_plot.right() + rightAxisWidth(metrics), m_plot.center().y()},
                m_plot.height() + metrics.height(), m_y);
}

Dial::Dial(const QRectF& area, const QFontMetricsF& metrics)
    : centre(area.center()), radius(std::max(1.0, 0.5 * std::min(area.width(), area.height()) - 1.1 * metrics.height()))
{
}

QPointF Dial::at(double azimuthDeg, double shareOfRadius) const noexcept
{
    return centre + QPointF(std::sin(radians(azimuthDeg)), -std::cos(radians(azimuthDeg))) * radius * shareOfRadius;
}

double Dial::azimuthDeg(QPointF pixel) const noexcept
{
    return degrees(wrapAzimuth(std::atan2(pixel.x() - centre.x(), centre.y() - pixel.y())));
}

double Dial::shareOfRadius(QPointF pixel) const noexcept
{
    return QLineF(centre, pixel).length() / radius;
}

void Dial::draw(QPainter& painter, const std::vector<AxisTick>& rings, const Ink& ink) const
{
    const double em = QFontMetricsF(painter.font()).height();
    QColor line = ink.faint;
    line.setAlpha(70);
    painter.setBrush(Qt::NoBrush);
    for (int azimuthDeg = 0; azimuthDeg < 360; azimuthDeg += 45) {
        const bool cardinal = azimuthDeg % 90 == 0;
        painter.setPen(line);
        painter.drawLine(centre, at(azimuthDeg, 1.0));
        painter.setPen(cardinal ? ink.text : ink.faint);
        drawLabel(painter, at(azimuthDeg, 1.0 + (cardinal ? 0.7 : 1.0) * em / radius), Qt::AlignCenter,
                  compassPoint(azimuthDeg));
    }
    for (const AxisTick& ring : rings) {
        painter.setPen(line);
        painter.drawEllipse(centre, radius * ring.value, radius * ring.value);
        drawBackedLabel(painter, at(0.0, ring.value) + QPointF(4, 1), ring.label, ink);
    }
    painter.setPen(ink.faint);
    painter.drawEllipse(centre, radius, radius);
}

QString compassPoint(double azimuthDeg)
{
    static const QStringList points = QString("N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW").split(' ');
    return points.value(std::lround(degrees(wrapAzimuth(radians(azimuthDeg))) / 22.5) % 16);
}

} // namespace firnlight
