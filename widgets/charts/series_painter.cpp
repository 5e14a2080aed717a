#include "widgets/charts/series_painter.h"

#include "engine/core/grid.h"
#include "engine/stats/regression.h"

#include <QPainter>

#include <cmath>

namespace firnlight {
namespace {

using Stretch = std::pair<std::size_t, std::size_t>;

/// The stretches of the visible part that have values, each from its first index up to its end.
std::vector<Stretch> visibleRuns(AxisSpan span, const std::vector<double>& x, const std::vector<double>& y)
{
    Stretch visible{0, x.size()};
    if (std::ranges::is_sorted(x)) {
        visible.first = std::max<std::ptrdiff_t>(std::ranges::lower_bound(x, span.low) - x.begin() - 1, 0);
        visible.second = std::min<std::size_t>(std::ranges::upper_bound(x, span.high) - x.begin() + 1, x.size());
    }
    std::vector<Stretch> runs;
    for (std::size_t i = visible.first; i < visible.second; ++i) {
        if (!std::isfinite(x[i]) || !std::isfinite(y[i]))
            continue;
        if (runs.empty() || runs.back().second != i)
            runs.emplace_back(i, i);
        ++runs.back().second;
    }
    return runs;
}

/// Keeps the first, lowest, highest and last point of each column of pixels, which draws the same line:
/// Jugel et al. (2014), M4, Proceedings of the VLDB Endowment 7, 797-808.
QPolygonF thinned(const PlotFrame& frame, const std::vector<double>& x, const std::vector<double>& y, Stretch run)
{
    QPolygonF line;
    const auto columnOf = [&](std::size_t i) { return std::floor(frame.toPixel(x[i], 0.0).x()); };
    for (std::size_t first = run.first, end = first; first < run.second; first = end) {
        std::size_t lowest = first, highest = first;
        for (const double column = columnOf(first); end < run.second && columnOf(end) == column; ++end) {
            lowest = y[end] < y[lowest] ? end : lowest;
            highest = y[end] > y[highest] ? end : highest;
        }
        for (const std::size_t i : {first, std::min(lowest, highest), std::max(lowest, highest), end - 1})
            if (const QPointF point = frame.toPixel(x[i], y[i]); line.isEmpty() || line.back() != point)
                line << point;
    }
    return line;
}

bool hasBand(const ChartSeries& series)
{
    return series.low.size() == series.x.size() && series.high.size() == series.x.size();
}

void drawWhisker(QPainter& painter, const PlotFrame& frame, double x, double low, double high)
{
    if (std::isfinite(x + low + high))
        painter.drawLine(frame.toPixel(x, low), frame.toPixel(x, high));
}

} // namespace

void drawLine(QPainter& painter, const PlotFrame& frame, const ChartSeries& series, const QColor& colour)
{
    if (hasBand(series))
        drawBand(painter, frame, series.x, series.low, series.high,
                 QColor(colour.red(), colour.green(), colour.blue(), 55));
    const std::vector<Stretch> runs = visibleRuns(frame.xSpan(), series.x, series.y);
    // Wide pens are very slow on a zigzag.
    const bool dense = !runs.empty() && static_cast<double>(runs.back().second - runs.front().first) > 1500.0;
    const bool dashed = series.style == SeriesStyle::DashedLine;
    painter.setPen(QPen(colour,
                        dense    ? 0.0
                        : dashed ? 1.3
                                 : 1.8,
                        dashed && !dense ? Qt::DashLine : Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    for (const Stretch& run : runs) {
        const QPolygonF line = thinned(frame, series.x, series.y, run);
        if (line.size() == 1)
            painter.drawPoint(line.front());
        else
            painter.drawPolyline(line);
    }
}

void drawBand(QPainter& painter, const PlotFrame& frame, const std::vector<double>& x, const std::vector<double>& low,
              const std::vector<double>& high, const QColor& colour)
{
    std::vector<double> both(x.size());
    std::ranges::transform(low, high, both.begin(), std::plus());
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    for (const Stretch& run : visibleRuns(frame.xSpan(), x, both)) {
        QPolygonF bottom = thinned(frame, x, low, run);
        std::ranges::reverse(bottom);
        painter.drawPolygon(QPolygonF(thinned(frame, x, high, run) + bottom));
    }
}

void drawFittedLine(QPainter& painter, const PlotFrame& frame, const ChartSeries& series, const Ink& ink)
{
    Regression regression(2);
    for (std::size_t i = 0; i < series.x.size(); i += series.x.size() / 50000 + 1)
        regression.add({1.0, series.x[i]}, series.y[i]);
    const LinearFit fit = regression.leastSquares();
    if (regression.rows() < 3 || !fit.isDetermined())
        return;
    const double intercept = fit.coefficients[0], slope = fit.coefficients[1];
    const auto at = [&](double x) { return frame.toPixel(x, intercept + slope * x); };
    painter.save();
    painter.setClipRect(frame.plot());
    painter.setPen(QPen(ink.text, 1.0));
    painter.drawLine(at(frame.xSpan().low), at(frame.xSpan().high));
    drawLabel(painter, frame.plot().bottomRight() - QPointF(6, 4), Qt::AlignRight | Qt::AlignBottom,
              QString("y = %1 x %2 %3")
                  .arg(QString::number(slope, 'f', 2), intercept < 0.0 ? "−" : "+",
                       QString::number(std::abs(intercept), 'g', 3)));
    painter.restore();
}

void drawPoints(QPainter& painter, const PlotFrame& frame, const ChartSeries& series, QColor colour)
{
    painter.setPen(colour);
    for (std::size_t i = 0; hasBand(series) && i < series.x.size(); ++i)
        drawWhisker(painter, frame, series.x[i], series.low[i], series.high[i]);
    const bool many = series.x.size() > 200;
    const double radius = many ? 1.7 : 3.0;
    colour.setAlpha(many ? 140 : 220);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    const QRectF visible = frame.plot().adjusted(-1, -1, 1, 1);
    for (std::size_t i = 0; i < series.x.size(); ++i)
        if (const QPointF point = frame.toPixel(series.x[i], series.y[i]);
            std::isfinite(point.x() + point.y()) && visible.contains(point))
            painter.drawEllipse(point, radius, radius);
}

ColourKey drawDensity(QPainter& painter, const PlotFrame& frame, const ChartSeries& series)
{
    const int bins = std::clamp(static_cast<int>(frame.plot().height() / 4.0), 20, 90);
    Array2D<int> counts(bins, bins);
    for (std::size_t i = 0; i < series.x.size(); ++i) {
        const double across = frame.xSpan().share(series.x[i]), up = frame.ySpan().share(series.y[i]);
        if (across >= 0.0 && across <= 1.0 && up >= 0.0 && up <= 1.0)
            ++counts(std::min(static_cast<int>(across * bins), bins - 1),
                     std::min(static_cast<int>((1.0 - up) * bins), bins - 1));
    }
    const ColourKey scale{.title = QObject::tr("Points in a bin"),
                          .unit = "log₁₀",
                          .colourMap = "viridis",
                          .range = AxisSpan{0.0, std::log10(std::max(std::ranges::max(counts.values()), 10))}};
    QImage picture(bins, bins, QImage::Format_ARGB32);
    for (int row = 0; row < bins; ++row)
        for (int col = 0; col < bins; ++col)
            picture.setPixelColor(col, row, scale.colour(std::log10(counts(col, row))));
    painter.drawImage(frame.plot(), picture.scaled(picture.size() * 6));
    return scale;
}

void drawBars(QPainter& painter, const PlotFrame& frame, const ChartSeries& series, double width, int slot,
              int slotCount, const Ink& ink)
{
    const double own = width / slotCount, foot = std::clamp(0.0, frame.ySpan().low, frame.ySpan().high);
    painter.setPen(ink.text);
    for (std::size_t i = 0; i < series.x.size(); ++i) {
        if (!std::isfinite(series.x[i] + series.y[i]))
            continue;
        const double left = series.x[i] - 0.5 * width + slot * own;
        QRectF bar = QRectF(frame.toPixel(left, series.y[i]), frame.toPixel(left + own, foot)).normalized();
        if (bar.width() > 4.0)
            bar.adjust(0.5, 0, -0.5, 0);
        painter.fillRect(bar, series.colour);
        if (hasBand(series))
            drawWhisker(painter, frame, left + 0.5 * own, series.low[i], series.high[i]);
    }
}

} // namespace firnlight
