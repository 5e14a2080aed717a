#pragma once

#include "widgets/charts/axis.h"
#include "widgets/charts/figure.h"

#include <QFontMetricsF>

// What all figures have around their data. Each part is first laid out, which needs no painter, so that a view
// can find the data under the pointer with the same geometry that it draws.
namespace firnlight {

/// `area` without its margin and the line of its title.
[[nodiscard]] QRectF belowTitle(const QRectF& area, const QString& title, const QFontMetricsF& metrics);
void drawTitle(QPainter& painter, const QRectF& area, const QString& title, const Ink& ink);
/// Draws `text` with the given side or corner of it at `anchor`.
void drawLabel(QPainter& painter, QPointF anchor, Qt::Alignment side, const QString& text);

/// On a patch of paper, so that it can be read over data.
void drawBackedLabel(QPainter& painter, QPointF topLeft, const QString& text, const Ink& ink);

enum class Swatch { Line, DashedLine, Box, Dot };

struct LegendEntry {
    QString name;
    QColor colour;
    Swatch swatch = Swatch::Line;
};

/// Entries in centred lines.
class ChartLegend {
public:
    ChartLegend() = default;
    /// Takes its room from the bottom of `area`.
    ChartLegend(std::vector<LegendEntry> entries, QRectF& area, const QFontMetricsF& metrics);
    void draw(QPainter& painter, const Ink& ink) const;

private:
    std::vector<LegendEntry> m_entries;
    std::vector<QRectF> m_places;
};

/// Values as the colours of a named colour map.
struct ColourKey {
    QString title;
    QString unit;
    std::string colourMap = "inferno";
    std::optional<AxisSpan> range; ///< by default, that of the data

    /// With the range set.
    [[nodiscard]] ColourKey fittedTo(const std::vector<double>& values) const;
    /// Transparent for NaN. The range must be set.
    [[nodiscard]] QColor colour(double value) const;
};

/// Takes the room for a colour bar from the right of `area`, and returns it.
[[nodiscard]] QRectF takeColourKey(QRectF& area, const QFontMetricsF& metrics);
void drawColourKey(QPainter& painter, const QRectF& place, const ColourKey& scale, const Ink& ink);

/// Two axes around a plot.
class PlotFrame {
public:
    PlotFrame() = default;
    PlotFrame(const QRectF& area, ChartAxis x, AxisSpan xSpan, ChartAxis y, AxisSpan ySpan,
              const QFontMetricsF& metrics, bool square = false);

    [[nodiscard]] const QRectF& plot() const noexcept { return m_plot; }
    [[nodiscard]] AxisSpan xSpan() const noexcept { return m_xSpan; }
    [[nodiscard]] AxisSpan ySpan() const noexcept { return m_ySpan; }
    [[nodiscard]] QPointF toPixel(double x, double y) const noexcept;
    [[nodiscard]] QPointF toValues(QPointF pixel) const noexcept;
    void drawGrid(QPainter& painter, const Ink& ink) const;
    void drawAxes(QPainter& painter, const Ink& ink) const;

    /// The same plot with another upright axis, which needs rightAxisWidth() beside the area.
    [[nodiscard]] PlotFrame withRightAxis(ChartAxis y, AxisSpan ySpan, const QFontMetricsF& metrics) const;
    [[nodiscard]] static double rightAxisWidth(const QFontMetricsF& metrics);
    void drawRightAxis(QPainter& painter, const Ink& ink) const;

private:
    ChartAxis m_x, m_y;
    AxisSpan m_xSpan, m_ySpan;
    std::vector<AxisTick> m_xTicks, m_yTicks;
    QRectF m_area, m_plot;
    double m_yLabelWidth = 0.0;
};

/// A compass card: north is up and east is right, as on a map.
struct Dial {
    QPointF centre;
    double radius = 1.0;

    Dial() = default;
    /// The largest that fits `area` with its labels.
    Dial(const QRectF& area, const QFontMetricsF& metrics);
    [[nodiscard]] QPointF at(double azimuthDeg, double shareOfRadius) const noexcept;
    [[nodiscard]] double azimuthDeg(QPointF pixel) const noexcept;
    [[nodiscard]] double shareOfRadius(QPointF pixel) const noexcept;
    /// Rings at the ticks' values, which are shares of the radius, spokes and the compass points.
    void draw(QPainter& painter, const std::vector<AxisTick>& rings, const Ink& ink) const;
};

/// "N", "NNE" and so on.
[[nodiscard]] QString compassPoint(double azimuthDeg);

} // namespace firnlight
