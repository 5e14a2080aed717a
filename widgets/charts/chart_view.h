#pragma once

#include "widgets/charts/chart.h"
#include "widgets/charts/figure.h"

namespace firnlight {

/// Draws a Chart. On a time axis the wheel zooms, a drag pans and a double click shows all.
///
/// Qt Charts is not used: its time axis follows the computer's time zone, and it has no gaps or density plots.
class ChartView : public FigureView {
    Q_OBJECT
public:
    using FigureView::FigureView;
    void setChart(Chart chart);
    /// Cheaper than a new chart, and keeps the zoom.
    void setMarks(std::vector<ChartMark> marks);
    [[nodiscard]] const Chart& chart() const noexcept { return m_chart; }

    void draw(QPainter& painter, const QRectF& area, const Ink& ink) const override;
    [[nodiscard]] FigureTable table() const override;
    [[nodiscard]] QString title() const override { return m_chart.title; }
    [[nodiscard]] QSize exportSize() const override;
    [[nodiscard]] bool isEmpty() const override;
    [[nodiscard]] QString describe(QPointF point) const override;

signals:
    /// A click in the plot, in the axes' units.
    void picked(double x, double y);

protected:
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;

private:
    struct Layout;
    [[nodiscard]] Layout layOut(const QRectF& area, const QFont& font) const;
    void drawSeries(QPainter& painter, const Layout& layout, const Ink& ink) const;
    void measure();
    void zoomTo(AxisSpan span);

    Chart m_chart;
    AxisSpan m_xSpan, m_ySpan, m_rightSpan;
    double m_barWidth = 1.0;
    std::optional<AxisSpan> m_zoom;
    QPointF m_pressedAt, m_draggedTo;
};

} // namespace firnlight
