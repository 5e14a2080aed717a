#include "widgets/charts/day_hour_view.h"

#include <QMouseEvent>
#include <QPainter>

#include <cmath>

namespace firnlight {
namespace {

QString isoDate(Date date)
{
    return QString::fromStdString(formatIsoDate(date));
}

QString hourText(double hour)
{
    return ChartAxis{.kind = AxisKind::HourOfDay}.format(hour);
}

} // namespace

void DayHourView::setPicture(DayHourPicture picture)
{
    m_picture = std::move(picture);
    const Grid& values = m_picture.values;
    m_picture.scale = m_picture.scale.fittedTo({values.values().begin(), values.values().end()});
    m_image = QImage(values.width(), values.height(), QImage::Format_ARGB32);
    for (int row = 0; row < values.height(); ++row)
        for (int day = 0; day < values.width(); ++day)
            m_image.setPixelColor(day, values.height() - 1 - row, m_picture.scale.colour(values(day, row)));
    refresh();
}

void DayHourView::setMark(Date day, double hour)
{
    m_mark = QPointF(day.midnightUtc() + 0.5 * secondsPerDay, hour);
    update();
}

PlotFrame DayHourView::layOut(const QRectF& area, const QFont& font) const
{
    const QFontMetricsF metrics(font);
    QRectF rest = belowTitle(area, m_picture.title, metrics);
    static_cast<void>(takeColourKey(rest, metrics));
    const Date first = m_picture.firstDay, last = first.plusDays(m_picture.values.width() - 1);
    const QString years =
        first.year == last.year ? QString::number(first.year) : QString("%1 to %2").arg(first.year).arg(last.year);
    return {rest,
            {.unit = years, .kind = AxisKind::Time},
            {first.midnightUtc(), last.midnightUtc() + secondsPerDay - 1.0},
            {.title = tr("Time"), .unit = m_picture.clock, .kind = AxisKind::HourOfDay},
            {0.0, 24.0},
            metrics};
}

void DayHourView::draw(QPainter& painter, const QRectF& area, const Ink& ink) const
{
    const PlotFrame frame = layOut(area, painter.font());
    const QRectF& plot = frame.plot();
    drawTitle(painter, area, m_picture.title, ink);
    painter.drawImage(plot, m_image);
    frame.drawAxes(painter, ink);
    drawColourKey(painter, {plot.topRight(), QPointF(area.right() - 8.0, plot.bottom())}, m_picture.scale, ink);
}

void DayHourView::paintEvent(QPaintEvent* event)
{
    FigureView::paintEvent(event);
    if (isEmpty() || !m_mark)
        return;
    const PlotFrame frame = layOut(rect(), figureFont());
    const QPointF at = frame.toPixel(m_mark->x(), m_mark->y());
    if (!frame.plot().contains(at))
        return;
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    for (const QPen& pen : {QPen(Qt::black, 3.5), QPen(Qt::white, 1.5)}) {
        painter.setPen(pen);
        painter.drawEllipse(at, 4.5, 4.5);
    }
}

FigureTable DayHourView::table() const
{
    const Grid& values = m_picture.values;
    FigureTable table{{"date", "time (" + m_picture.clock + ")",
                       ChartAxis{.title = m_picture.scale.title, .unit = m_picture.scale.unit}.caption()}};
    for (int day = 0; day < values.width(); ++day)
        for (int row = 0; row < values.height(); ++row)
            table.rows.push_back(
                {isoDate(m_picture.firstDay.plusDays(day)), hourText(hourOf(row)), double{values(day, row)}});
    return table;
}

std::optional<QPoint> DayHourView::cellAt(QPointF point) const
{
    const QRectF plot = layOut(rect(), figureFont()).plot();
    const Grid& values = m_picture.values;
    const QPoint cell(static_cast<int>(std::floor((point.x() - plot.left()) / plot.width() * values.width())),
                      static_cast<int>(std::floor((plot.bottom() - point.y()) / plot.height() * values.height())));
    return values.bounds().contains(cell.x(), cell.y()) ? std::optional(cell) : std::nullopt;
}

QString DayHourView::describe(QPointF point) const
{
    const std::optional<QPoint> cell = cellAt(point);
    if (!cell)
        return {};
    return isoDate(m_picture.firstDay.plusDays(cell->x())) + " " + hourText(hourOf(cell->y())) + "\n" +
           ChartAxis{.unit = m_picture.scale.unit}.format(m_picture.values(cell->x(), cell->y()));
}

void DayHourView::mousePressEvent(QMouseEvent* event)
{
    if (const std::optional<QPoint> cell = cellAt(event->position()); cell && event->button() == Qt::LeftButton)
        emit picked(m_picture.firstDay.plusDays(cell->x()), hourOf(cell->y()));
}

} // namespace firnlight
