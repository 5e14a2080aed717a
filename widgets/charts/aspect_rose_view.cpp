#include "widgets/charts/aspect_rose_view.h"

#include "engine/core/colour_map.h"

#include <QPainter>

#include <cmath>

namespace firnlight {

struct AspectRoseView::Layout {
    Dial dial;
    QRectF colourBar;
    QPointF caption;
};

void AspectRoseView::setRose(AspectRose rose)
{
    m_rose = std::move(rose);
    if (!m_rose.colours.empty())
        m_rose.colours.resize(m_rose.lengths.size(), NAN);
    m_rose.scale = m_rose.scale.fittedTo(m_rose.colours);
    refresh();
}

AspectRoseView::Layout AspectRoseView::layOut(const QRectF& area, const QFont& font) const
{
    const QFontMetricsF metrics(font);
    QRectF rest = belowTitle(area, m_rose.title, metrics);
    Layout layout{.caption = {rest.center().x(), rest.bottom()}};
    rest.setBottom(rest.bottom() - 1.5 * metrics.height());
    if (!m_rose.colours.empty())
        layout.colourBar = takeColourKey(rest, metrics);
    layout.dial = Dial(rest, metrics);
    layout.colourBar.setTop(layout.dial.centre.y() - layout.dial.radius);
    layout.colourBar.setHeight(2.0 * layout.dial.radius);
    return layout;
}

void AspectRoseView::draw(QPainter& painter, const QRectF& area, const Ink& ink) const
{
    const Layout layout = layOut(area, painter.font());
    const Dial& dial = layout.dial;
    const double longest = std::max(ColourKey{}.fittedTo(m_rose.lengths).range->high, 1e-9);
    const double step = roundStep(longest / 4.0), rim = std::ceil(longest / step) * step;
    drawTitle(painter, area, m_rose.title, ink);
    painter.setPen(QPen(ink.faint, 0.7));
    for (std::size_t i = 0; i < m_rose.lengths.size(); ++i) {
        const double radius = dial.radius * m_rose.lengths[i] / rim;
        if (!(radius > 0.0))
            continue;
        // Qt's angles run anticlockwise from east, in sixteenths of a degree.
        const double startDeg = 90.0 - (static_cast<double>(i) + 0.5) * sectorDeg();
        painter.setBrush(m_rose.colours.empty() ? seriesColour(5) : m_rose.scale.colour(m_rose.colours[i]));
        painter.drawPie(QRectF(dial.centre - QPointF(radius, radius), QSizeF(radius, radius) * 2.0),
                        qRound(16.0 * startDeg), qRound(16.0 * sectorDeg()));
    }
    std::vector<AxisTick> rings;
    for (int ring = 1; ring * step < rim + 0.5 * step; ++ring)
        rings.push_back({ring * step / rim, QString::number(ring * step)});
    dial.draw(painter, rings, ink);
    painter.setPen(ink.text);
    drawLabel(painter, layout.caption, Qt::AlignBottom, tr("Length of a wedge: %1").arg(m_rose.length.caption()));
    if (!m_rose.colours.empty())
        drawColourKey(painter, layout.colourBar, m_rose.scale, ink);
}

FigureTable AspectRoseView::table() const
{
    FigureTable table{{"aspect (°)", m_rose.length.caption()}};
    if (!m_rose.colours.empty())
        table.columns << ChartAxis{.title = m_rose.scale.title, .unit = m_rose.scale.unit}.caption();
    for (std::size_t i = 0; i < m_rose.lengths.size(); ++i) {
        table.rows.push_back({static_cast<double>(i) * sectorDeg(), m_rose.lengths[i]});
        if (!m_rose.colours.empty())
            table.rows.back() << m_rose.colours[i];
    }
    return table;
}

QString AspectRoseView::describe(QPointF point) const
{
    const Dial dial = layOut(rect(), figureFont()).dial;
    if (dial.shareOfRadius(point) > 1.0)
        return {};
    const std::size_t sector = std::lround(dial.azimuthDeg(point) / sectorDeg()) % m_rose.lengths.size();
    QString text = compassPoint(static_cast<double>(sector) * sectorDeg()) + "\n" + m_rose.length.title + ": " +
                   m_rose.length.format(m_rose.lengths[sector]);
    if (!m_rose.colours.empty())
        text += "\n" + m_rose.scale.title + ": " + ChartAxis{.unit = m_rose.scale.unit}.format(m_rose.colours[sector]);
    return text;
}

} // namespace firnlight
