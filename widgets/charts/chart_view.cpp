#include "widgets/charts/chart_view.h"

#include "engine/core/colour_map.h"
#include "engine/core/time.h"
#include "widgets/charts/series_painter.h"

#include <QMouseEvent>
#include <QPainter>

#include <cmath>

namespace firnlight {
namespace {

constexpr AxisSpan nothing{INFINITY, -INFINITY};

void include(AxisSpan& span, const std::vector<double>& values)
{
    for (const double value : values)
        if (std::isfinite(value))
            span = {std::min(span.low, value), std::max(span.high, value)};
}

/// The span that the axis shows for data that covers `span`.
AxisSpan finished(AxisSpan span, const ChartAxis& axis, bool toRoundValues)
{
    if (axis.kind == AxisKind::Category)
        return {-0.5, static_cast<double>(std::max<qsizetype>(axis.categories.size(), 1)) - 0.5};
    span = span.low <= span.high ? span : AxisSpan{};
    span = {axis.min.value_or(span.low), axis.max.value_or(span.high)};
    if (!(span.length() > 0.0))
        span = axis.kind == AxisKind::Time ? AxisSpan{span.low - secondsPerHour, span.low + secondsPerHour}
                                           : AxisSpan{span.low, span.low + 1.0};
    if (!toRoundValues || axis.kind != AxisKind::Number)
        return span;
    const double step = roundStep(span.length() / 12.0);
    return {axis.min.value_or(std::floor(span.low / step) * step),
            axis.max > span.low ? *axis.max : std::ceil(span.high / step) * step};
}

bool isScatter(const ChartSeries& series)
{
    return series.style == SeriesStyle::Points || series.style == SeriesStyle::Density;
}

int countOf(const Chart& chart, SeriesStyle style)
{
    return static_cast<int>(std::ranges::count(chart.series, style, &ChartSeries::style));
}

std::vector<double> stackedOn(std::vector<double> below, const ChartSeries& series)
{
    below.resize(series.y.size());
    std::ranges::transform(below, series.y, below.begin(), std::plus());
    return below;
}

double barWidthOf(const Chart& chart)
{
    double width = INFINITY;
    for (const ChartSeries& series : chart.series)
        for (std::size_t i = 1; series.style == SeriesStyle::Bars && i < series.x.size(); ++i)
            if (series.x[i] > series.x[i - 1])
                width = std::min(width, series.x[i] - series.x[i - 1]);
    if (chart.x.kind == AxisKind::Category)
        return 0.75;
    return (std::isfinite(width) ? width : 1.0) * (countOf(chart, SeriesStyle::Bars) > 1 ? 0.85 : 1.0);
}

std::vector<LegendEntry> legendOf(const Chart& chart)
{
    std::vector<LegendEntry> entries;
    for (const ChartSeries& series : chart.series) {
        const Swatch swatch = series.style == SeriesStyle::Line         ? Swatch::Line
                              : series.style == SeriesStyle::DashedLine ? Swatch::DashedLine
                              : series.style == SeriesStyle::Points     ? Swatch::Dot
                                                                        : Swatch::Box;
        if (!series.name.isEmpty() && series.style != SeriesStyle::Density)
            entries.push_back({series.name, series.colour, swatch});
    }
    return entries;
}

void drawMarks(QPainter& painter, const PlotFrame& frame, const std::vector<ChartMark>& marks, const Ink& ink)
{
    const QRectF& plot = frame.plot();
    for (const ChartMark& mark : marks) {
        const double x = frame.toPixel(mark.x, 0.0).x(), end = frame.toPixel(mark.end.value_or(mark.x), 0.0).x();
        if (!(end >= plot.left() && x <= plot.right()))
            continue;
        painter.setPen(ink.text);
        if (mark.end)
            painter.fillRect(QRectF(QPointF(x, plot.top()), QPointF(end, plot.bottom())) & plot,
                             QColor(128, 128, 128, 50));
        else
            painter.drawLine(QPointF(x, plot.top()), QPointF(x, plot.bottom()));
        const double shift =
            x > plot.center().x() ? -4.0 - QFontMetricsF(painter.font()).size(0, mark.label).width() : 4.0;
        drawBackedLabel(painter, {std::max(x, plot.left()) + shift, plot.top()}, mark.label, ink);
    }
}

QVariant cellOf(const ChartAxis& axis, double value)
{
    if (axis.kind == AxisKind::Time && std::isfinite(value))
        return QString::fromStdString(formatIsoTime(value));
    return axis.kind == AxisKind::Category ? QVariant(axis.format(value)) : QVariant(value);
}

} // namespace

struct ChartView::Layout {
    PlotFrame frame, rightFrame;
    ChartLegend legend;
    QRectF colourBar;
    bool hasRight = false;

    [[nodiscard]] const PlotFrame& frameOf(const ChartSeries& series) const
    {
        return series.onRightAxis ? rightFrame : frame;
    }
};

void ChartView::setChart(Chart chart)
{
    m_chart = std::move(chart);
    int next = 0;
    for (ChartSeries& series : m_chart.series) {
        series.y.resize(series.x.size(), NAN);
        if (!series.colour.isValid() && series.style != SeriesStyle::DashedLine)
            series.colour = seriesColour(next++);
    }
    m_zoom.reset();
    measure();
    refresh();
}

void ChartView::setMarks(std::vector<ChartMark> marks)
{
    m_chart.marks = std::move(marks);
    update();
}

void ChartView::measure()
{
    AxisSpan x = nothing, left = nothing, right = nothing;
    std::vector<double> stack;
    m_barWidth = barWidthOf(m_chart);
    for (const ChartSeries& series : m_chart.series) {
        AxisSpan& y = series.onRightAxis ? right : left;
        include(x, series.x);
        include(y, series.style == SeriesStyle::Area ? stack = stackedOn(stack, series) : series.y);
        include(y, series.low);
        include(y, series.high);
        if (series.style == SeriesStyle::Area || series.style == SeriesStyle::Bars)
            include(y, {0.0});
        if (series.style == SeriesStyle::Bars && !series.x.empty())
            include(x, {series.x.front() - 0.5 * m_barWidth, series.x.back() + 0.5 * m_barWidth});
    }
    if (m_chart.oneToOne)
        x = left = {std::min(x.low, left.low), std::max(x.high, left.high)};
    m_xSpan = finished(x, m_chart.x, m_chart.oneToOne || std::ranges::any_of(m_chart.series, isScatter));
    m_ySpan = finished(left, m_chart.y, true);
    m_rightSpan = finished(right, m_chart.right, true);
}

ChartView::Layout ChartView::layOut(const QRectF& area, const QFont& font) const
{
    const QFontMetricsF metrics(font);
    Layout layout{.hasRight = std::ranges::any_of(m_chart.series, &ChartSeries::onRightAxis)};
    QRectF rest = belowTitle(area, m_chart.title, metrics);
    layout.legend = ChartLegend(legendOf(m_chart), rest, metrics);
    if (countOf(m_chart, SeriesStyle::Density) > 0)
        layout.colourBar = takeColourKey(rest, metrics);
    if (layout.hasRight)
        rest.setRight(rest.right() - PlotFrame::rightAxisWidth(metrics));
    layout.frame = PlotFrame(rest, m_chart.x, m_zoom.value_or(m_xSpan), m_chart.y, m_ySpan, metrics, m_chart.oneToOne);
    layout.rightFrame = layout.frame.withRightAxis(m_chart.right, m_rightSpan, metrics);
    const QRectF& plot = layout.frame.plot();
    layout.colourBar = QRectF(plot.topRight(), QSizeF(layout.colourBar.width(), plot.height()));
    return layout;
}

void ChartView::drawSeries(QPainter& painter, const Layout& layout, const Ink& ink) const
{
    std::vector<double> stack;
    int barSlot = 0;
    for (const ChartSeries& series : m_chart.series) {
        const PlotFrame& frame = layout.frameOf(series);
        painter.setClipRect(frame.plot().adjusted(-1, -3, 1, 1));
        if (series.style == SeriesStyle::Area) {
            stack.resize(series.x.size());
            const std::vector<double> top = stackedOn(stack, series);
            drawBand(painter, frame, series.x, stack, top, series.colour);
            stack = top;
        } else if (series.style == SeriesStyle::Points) {
            drawPoints(painter, frame, series, series.colour);
        } else if (series.style == SeriesStyle::Density) {
            const ColourKey scale = drawDensity(painter, frame, series);
            painter.setClipping(false);
            drawColourKey(painter, layout.colourBar, scale, ink);
        } else if (series.style == SeriesStyle::Bars) {
            drawBars(painter, frame, series, m_barWidth, barSlot++, countOf(m_chart, SeriesStyle::Bars), ink);
        } else {
            drawLine(painter, frame, series, series.colour.isValid() ? series.colour : ink.text);
        }
    }
    painter.setClipping(false);
}

void ChartView::draw(QPainter& painter, const QRectF& area, const Ink& ink) const
{
    const Layout layout = layOut(area, painter.font());
    const PlotFrame& frame = layout.frame;
    drawTitle(painter, area, m_chart.title, ink);
    frame.drawGrid(painter, ink);
    drawSeries(painter, layout, ink);
    if (m_chart.oneToOne) {
        const double low = std::max(frame.xSpan().low, m_ySpan.low), high = std::min(frame.xSpan().high, m_ySpan.high);
        painter.setPen(QPen(ink.faint, 1.0, Qt::DashLine));
        painter.drawLine(frame.toPixel(low, low), frame.toPixel(high, high));
        drawLabel(painter, frame.toPixel(high, high) - QPointF(18, 0), Qt::AlignRight | Qt::AlignTop, "1:1");
        if (!m_chart.series.empty())
            drawFittedLine(painter, frame, m_chart.series.front(), ink);
    }
    drawMarks(painter, frame, m_chart.marks, ink);
    drawBackedLabel(painter, frame.plot().topLeft() + QPointF(6, 4), m_chart.note, ink);
    frame.drawAxes(painter, ink);
    if (layout.hasRight)
        layout.rightFrame.drawRightAxis(painter, ink);
    layout.legend.draw(painter, ink);
}

FigureTable ChartView::table() const
{
    const std::vector<ChartSeries>& all = m_chart.series;
    const QString xName = m_chart.x.kind == AxisKind::Time ? "time" : m_chart.x.caption();
    FigureTable table;
    if (!std::ranges::all_of(all, [&all](const ChartSeries& series) { return series.x == all.front().x; })) {
        table.columns = {"series", xName, m_chart.y.caption()};
        for (const ChartSeries& series : all)
            for (std::size_t i = 0; i < series.x.size(); ++i)
                table.rows.push_back({series.name, cellOf(m_chart.x, series.x[i]), cellOf(m_chart.y, series.y[i])});
        return table;
    }
    table.columns = {xName};
    for (std::size_t i = 0; !all.empty() && i < all.front().x.size(); ++i)
        table.rows.push_back({cellOf(m_chart.x, all.front().x[i])});
    for (const ChartSeries& series : all)
        for (const auto& [values, suffix] :
             {std::pair{&series.y, ""}, {&series.low, ", low"}, {&series.high, ", high"}}) {
            if (values->size() != table.rows.size())
                continue;
            ChartAxis axis = series.onRightAxis ? m_chart.right : m_chart.y;
            axis.title = (series.name.isEmpty() ? axis.title : series.name) + suffix;
            table.columns << axis.caption();
            for (std::size_t i = 0; i < values->size(); ++i)
                table.rows[i] << cellOf(axis, (*values)[i]);
        }
    return table;
}

QSize ChartView::exportSize() const
{
    return m_chart.oneToOne ? QSize(560, 500) : Figure::exportSize();
}

bool ChartView::isEmpty() const
{
    return std::ranges::all_of(m_chart.series, [](const ChartSeries& series) { return series.x.empty(); });
}

QString ChartView::describe(QPointF point) const
{
    const Layout layout = layOut(rect(), figureFont());
    if (!layout.frame.plot().contains(point))
        return {};
    QStringList lines;
    for (const ChartSeries& series : m_chart.series) {
        std::optional<std::size_t> nearest;
        double least = series.style == SeriesStyle::Bars ? INFINITY : isScatter(series) ? 8.0 : 30.0;
        for (std::size_t i = 0; i < series.x.size(); ++i) {
            const QPointF away = layout.frameOf(series).toPixel(series.x[i], series.y[i]) - point;
            if (const double pixels = isScatter(series) ? away.manhattanLength() : std::abs(away.x()); pixels < least) {
                least = pixels;
                nearest = i;
            }
        }
        if (!nearest)
            continue;
        if (const QString x = m_chart.x.format(series.x[*nearest]); !lines.contains(x))
            lines << x;
        lines << (series.name.isEmpty() ? "" : series.name + ": ") +
                     (series.onRightAxis ? m_chart.right : m_chart.y).format(series.y[*nearest]);
    }
    return lines.mid(0, 20).join('\n');
}

void ChartView::zoomTo(AxisSpan span)
{
    const double length = std::min(std::max(span.length(), 600.0), m_xSpan.length());
    const double low = std::max(m_xSpan.low, std::min(span.low, m_xSpan.high - length));
    m_zoom = AxisSpan{low, low + length};
    update();
}

void ChartView::mousePressEvent(QMouseEvent* event)
{
    m_pressedAt = m_draggedTo = event->position();
}

void ChartView::mouseMoveEvent(QMouseEvent* event)
{
    if (!m_zoom || !(event->buttons() & Qt::LeftButton))
        return FigureView::mouseMoveEvent(event);
    const PlotFrame frame = layOut(rect(), figureFont()).frame;
    const double shift = frame.toValues(m_draggedTo).x() - frame.toValues(event->position()).x();
    m_draggedTo = event->position();
    zoomTo({m_zoom->low + shift, m_zoom->high + shift});
}

void ChartView::mouseReleaseEvent(QMouseEvent* event)
{
    const PlotFrame frame = layOut(rect(), figureFont()).frame;
    const QPointF at = event->position();
    if (event->button() == Qt::LeftButton && !isEmpty() && (at - m_pressedAt).manhattanLength() < 4.0 &&
        frame.plot().contains(at))
        emit picked(frame.toValues(at).x(), frame.toValues(at).y());
}

void ChartView::mouseDoubleClickEvent(QMouseEvent*)
{
    m_zoom.reset();
    update();
}

void ChartView::wheelEvent(QWheelEvent* event)
{
    if (m_chart.x.kind != AxisKind::Time || isEmpty())
        return event->ignore();
    const PlotFrame frame = layOut(rect(), figureFont()).frame;
    const double pivot = frame.toValues(event->position()).x(), factor = std::exp2(-event->angleDelta().y() / 240.0);
    zoomTo({std::lerp(pivot, frame.xSpan().low, factor), std::lerp(pivot, frame.xSpan().high, factor)});
}

} // namespace firnlight
