#pragma once

#include "engine/core/grid.h"
#include "engine/core/time.h"
#include "widgets/charts/furniture.h"

#include <QImage>

namespace firnlight {

/// A quantity through the hours of many days.
struct DayHourPicture {
    QString title;
    Date firstDay;
    Grid values;           ///< a column for each day; the rows cut the day evenly, from midnight; noData is blank
    QString clock = "UTC"; ///< what the hours are counted in, such as "solar time"
    ColourKey scale;
};

class DayHourView : public FigureView {
    Q_OBJECT
public:
    using FigureView::FigureView;
    void setPicture(DayHourPicture picture);
    [[nodiscard]] const DayHourPicture& picture() const noexcept { return m_picture; }
    /// Rings one moment on screen.
    void setMark(Date day, double hour);

    void draw(QPainter& painter, const QRectF& area, const Ink& ink) const override;
    [[nodiscard]] FigureTable table() const override;
    [[nodiscard]] QString title() const override { return m_picture.title; }
    [[nodiscard]] bool isEmpty() const override { return m_picture.values.empty(); }
    [[nodiscard]] QString describe(QPointF point) const override;

signals:
    /// A click; the hour is on the picture's clock.
    void picked(firnlight::Date day, double hour);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;

private:
    [[nodiscard]] PlotFrame layOut(const QRectF& area, const QFont& font) const;
    /// The column and row of the values under a point of the widget.
    [[nodiscard]] std::optional<QPoint> cellAt(QPointF point) const;
    [[nodiscard]] double hourOf(int row) const noexcept { return 24.0 * (row + 0.5) / m_picture.values.height(); }

    DayHourPicture m_picture;
    QImage m_image;
    std::optional<QPointF> m_mark;
};

} // namespace firnlight
