#include "widgets/day_slider.h"

#include <QMouseEvent>
#include <QPainter>

namespace firnlight {
namespace {

QColor skyColour(double sunElevationDeg)
{
    constexpr std::array<std::pair<double, QRgb>, 5> stops{
        {{-14.0, 0x39406e}, {-4.0, 0x7d4d8f}, {1.0, 0xec7f4e}, {10.0, 0xf9bb55}, {40.0, 0xffe28a}}};
    const auto* upper = std::find_if(stops.begin() + 1, stops.end() - 1,
                                     [&](const auto& stop) { return stop.first > sunElevationDeg; });
    const auto [lowDeg, low] = upper[-1];
    const auto [highDeg, high] = *upper;
    const double share = std::clamp((sunElevationDeg - lowDeg) / (highDeg - lowDeg), 0.0, 1.0);
    const auto mix = [&](int (*channel)(QRgb), QRgb a, QRgb b) {
        return static_cast<int>(std::lerp(channel(a), channel(b), share));
    };
    return {mix(qRed, low, high), mix(qGreen, low, high), mix(qBlue, low, high)};
}

} // namespace

DaySlider::DaySlider(QWidget* parent) : QSlider(Qt::Horizontal, parent)
{
    setCursor(Qt::PointingHandCursor);
}

void DaySlider::setScale(std::vector<double> sunElevationsDeg, std::vector<Tick> ticks)
{
    m_sunElevationsDeg = std::move(sunElevationsDeg);
    m_ticks = std::move(ticks);
    update();
}

QSize DaySlider::sizeHint() const
{
    return {10 * fontMetrics().height(), 5 * fontMetrics().height() / 2};
}

QRectF DaySlider::track() const
{
    const double line = fontMetrics().height();
    return {0.9 * line, 0.45 * line, width() - 1.8 * line, 0.7 * line};
}

double DaySlider::xOf(int position) const
{
    return track().left() + track().width() * (position - minimum()) / std::max(1, maximum() - minimum());
}

void DaySlider::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    const QRectF bar = track();
    const double line = fontMetrics().height();
    QLinearGradient sky(bar.topLeft(), bar.topRight());
    for (std::size_t i = 0; i < m_sunElevationsDeg.size(); ++i)
        sky.setColorAt(static_cast<double>(i) / static_cast<double>(m_sunElevationsDeg.size() - 1),
                       skyColour(m_sunElevationsDeg[i]));
    painter.setPen(Qt::NoPen);
    painter.setBrush(m_sunElevationsDeg.empty() ? palette().mid() : QBrush(sky));
    painter.drawRoundedRect(bar, 0.5 * bar.height(), 0.5 * bar.height());

    painter.setPen(palette().placeholderText().color());
    const auto placeOf = [&](const Tick& tick) {
        const double labelWidth = fontMetrics().horizontalAdvance(tick.label) + 1.0;
        const double left = std::max(0.0, std::min(xOf(tick.value) - 0.5 * labelWidth, width() - labelWidth));
        return QRectF(left, height() - line, labelWidth, line);
    };
    const auto fitsEvery = [&](std::size_t stride) {
        for (std::size_t i = stride; i < m_ticks.size(); i += stride)
            if (placeOf(m_ticks[i]).left() < placeOf(m_ticks[i - stride]).right() + 0.8 * line)
                return false;
        return (m_ticks.size() - 1) % stride == 0; // from end to end
    };
    std::size_t stride = 1;
    while (stride < m_ticks.size() && !fitsEvery(stride))
        ++stride;
    for (std::size_t i = 0; i < m_ticks.size(); i += stride)
        painter.drawText(placeOf(m_ticks[i]), Qt::AlignCenter, m_ticks[i].label);

    const QPointF sun(xOf(sliderPosition()), bar.center().y());
    painter.setPen(QPen(hasFocus() ? palette().highlight().color() : QColor(0, 0, 0, 110), hasFocus() ? 1.6 : 1.0));
    painter.setBrush(Qt::white);
    painter.drawEllipse(sun, 0.7 * line, 0.7 * line);
    painter.setPen(Qt::NoPen);
    painter.setBrush(QColor(0xffb000));
    painter.drawEllipse(sun, 0.46 * line, 0.46 * line);
}

void DaySlider::mousePressEvent(QMouseEvent* event)
{
    if (event->button() != Qt::LeftButton)
        return;
    setSliderDown(true);
    mouseMoveEvent(event);
}

void DaySlider::mouseMoveEvent(QMouseEvent* event)
{
    const double share = std::clamp((event->position().x() - track().left()) / track().width(), 0.0, 1.0);
    if (isSliderDown())
        setSliderPosition(minimum() + qRound(share * (maximum() - minimum())));
}

void DaySlider::mouseReleaseEvent(QMouseEvent* /*event*/)
{
    setSliderDown(false);
}

} // namespace firnlight
