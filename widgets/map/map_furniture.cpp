#include "widgets/map/map_furniture.h"

#include <QPainterPath>

namespace firnlight {
namespace {

const QColor ink(28, 32, 40), faintInk(84, 92, 106);

double lineHeight(const QPainter& painter)
{
    return QFontMetricsF(painter.font()).height();
}

double widthOf(const QPainter& painter, const QString& text)
{
    return QFontMetricsF(painter.font()).horizontalAdvance(text);
}

void paintCard(QPainter& painter, const QRectF& box)
{
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(QColor(0, 0, 0, 45), 1.0));
    painter.setBrush(QColor(255, 255, 255, 232));
    painter.drawRoundedRect(box, 6.0, 6.0);
    painter.setPen(ink);
}

void paintElided(QPainter& painter, const QRectF& box, const QString& text)
{
    painter.drawText(box, Qt::AlignLeft | Qt::AlignVCenter | Qt::TextSingleLine,
                     QFontMetricsF(painter.font()).elidedText(text, Qt::ElideRight, box.width() + 1.0));
}

QFont bolder(QFont font)
{
    font.setWeight(QFont::DemiBold);
    return font;
}

QPainterPath symbolOf(Marker::Shape shape, double r)
{
    QPainterPath path;
    if (shape == Marker::Shape::Triangle)
        path.addPolygon(QPolygonF({{0.0, -1.35 * r}, {1.2 * r, 0.8 * r}, {-1.2 * r, 0.8 * r}}));
    else if (shape == Marker::Shape::Diamond)
        path.addPolygon(QPolygonF({{0.0, -1.3 * r}, {1.3 * r, 0.0}, {0.0, 1.3 * r}, {-1.3 * r, 0.0}}));
    else
        path.addEllipse(QPointF(), r, r);
    path.closeSubpath();
    if (shape == Marker::Shape::Cross)
        for (const QPointF way : {QPointF(r, 0), QPointF(-r, 0), QPointF(0, r), QPointF(0, -r)}) {
            path.moveTo(way);
            path.lineTo(2.0 * way);
        }
    return path;
}

} // namespace

void paintColourBar(QPainter& painter, const QRectF& box, const ColourScale& scale, const QString& unit)
{
    const double line = lineHeight(painter);
    const double unitWidth = unit.isEmpty() ? 0.0 : widthOf(painter, unit) + 0.4 * line;
    const QRectF bar(box.left(), box.top(), box.width() - unitWidth, box.height() - line - 2.0);
    QImage colours(256, 1, QImage::Format_RGB32);
    for (int i = 0; i < 256; ++i)
        colours.setPixel(i, 0, scale.atShare((i + 0.5) / 256.0));
    painter.drawImage(bar, colours);
    painter.drawText(QRectF(bar.right(), bar.center().y() - line, unitWidth, 2.0 * line),
                     Qt::AlignRight | Qt::AlignVCenter | Qt::TextSingleLine, unit);

    const auto [low, high] = scale.range;
    const auto label = [](double value) { return QString::number(value + 0.0, 'g', 7).replace('-', "−"); };
    const double room = std::max(widthOf(painter, label(low)), widthOf(painter, label(high))) + 0.7 * line;
    const bool isCompass = low == 0.0 && high == 360.0 && unit == "°";
    double step = isCompass ? 90.0 : roundStep((high - low) / std::clamp(bar.width() / room, 2.5, 7.0));
    while (std::floor(high / step) - std::ceil(low / step) < 2.0 && step > 0.2 * (high - low))
        step = roundStep(step / 2.6); // the next finer one, as a single tick gives no scale
    double freeFrom = -1e9;
    for (int i = 0; i < 20; ++i) {
        const double value = (std::ceil(low / step - 1e-9) + i) * step;
        if (!(value <= high + 1e-9 * step))
            break;
        const double x = bar.left() + bar.width() * (value - low) / (high - low);
        const QString text = label(value);
        const double width = widthOf(painter, text);
        const double left = std::max(box.left(), std::min(x - 0.5 * width, box.right() - width));
        painter.drawLine(QLineF(x, bar.bottom(), x, bar.bottom() + 2.0));
        if (left < freeFrom)
            continue;
        painter.drawText(QRectF(left, bar.bottom() + 2.0, width + 1.0, line), Qt::AlignLeft | Qt::AlignVCenter, text);
        freeFrom = left + width + 0.3 * line;
    }
}

void paintLegend(QPainter& painter, const QRectF& area, const Legend& legend, Qt::Alignment side)
{
    painter.save();
    const QFont font = painter.font();
    const double line = lineHeight(painter), pad = 0.65 * line, margin = 0.7 * line;
    const double wanted =
        std::max(QFontMetricsF(bolder(font)).horizontalAdvance(legend.title), widthOf(painter, legend.note));
    const double width =
        std::min(std::clamp(wanted + 2.0, 15.0 * line, 24.0 * line), area.width() - 2.0 * (pad + margin));
    QRectF card(0.0, 0.0, width + 2.0 * pad, (legend.note.isEmpty() ? 3.1 : 4.1) * line + 1.6 * pad);
    card.moveBottomRight(area.bottomRight() - QPointF(margin, margin));
    if (side.testFlag(Qt::AlignLeft))
        card.moveLeft(area.left() + margin);
    if (width > 5.0 * line) {
        paintCard(painter, card);
        QRectF row(card.left() + pad, card.top() + 0.8 * pad, width, line);
        painter.setFont(bolder(font));
        paintElided(painter, row, legend.title);
        painter.setFont(font);
        if (!legend.note.isEmpty()) {
            row.translate(0.0, line);
            painter.setPen(faintInk);
            paintElided(painter, row, legend.note);
            painter.setPen(ink);
        }
        paintColourBar(painter, {row.left(), row.bottom() + 0.3 * line, width, 1.85 * line}, legend.scale, legend.unit);
    }
    painter.restore();
}

void paintScaleAndNorth(QPainter& painter, const QRectF& area, double metresPerPixel, double northDeg)
{
    if (!(metresPerPixel > 0.0) || !std::isfinite(metresPerPixel + northDeg))
        return;
    painter.save();
    const double line = lineHeight(painter), pad = 0.65 * line;
    const double lengthM = roundStep(3.6 * line * metresPerPixel), length = lengthM / metresPerPixel;
    QRectF card(0.0, 0.0, length + 2.6 * pad + 1.3 * line, 2.5 * line);
    card.moveTopRight(area.topRight() + QPointF(-0.7 * line, 0.7 * line));
    paintCard(painter, card);

    const QRectF bar(card.left() + pad, card.top() + 1.6 * line, length, 0.3 * line);
    painter.drawText(QRectF(bar.left(), card.top() + 0.4 * line, length, line), Qt::AlignCenter,
                     lengthM >= 1000.0 ? QString::number(lengthM / 1000.0) + " km" : QString::number(lengthM) + " m");
    painter.setBrush(Qt::white);
    painter.drawRect(bar);
    painter.fillRect(bar.adjusted(0.0, 0.0, -0.5 * length, 0.0), ink);

    painter.translate(card.right() - 0.8 * pad - 0.65 * line, card.center().y());
    painter.rotate(northDeg);
    painter.setFont(bolder(painter.font()));
    painter.drawText(QRectF(-line, -1.1 * line, 2.0 * line, line), Qt::AlignCenter, "N");
    painter.scale(line, line);
    painter.setPen(Qt::NoPen);
    painter.setBrush(ink);
    painter.drawPolygon(QPolygonF({{0.0, -0.12}, {0.36, 0.88}, {0.0, 0.64}, {-0.36, 0.88}}));
    painter.restore();
}

void paintCaption(QPainter& painter, const QRectF& area, const QString& text, Qt::Alignment side)
{
    painter.save();
    const double line = lineHeight(painter), pad = 0.65 * line;
    QRectF card(area.left() + 0.7 * line, area.top() + 0.7 * line,
                std::min(widthOf(painter, text) + 2.0 * pad, area.width() - 1.4 * line), 1.7 * line);
    if (side.testFlag(Qt::AlignHCenter))
        card.moveLeft(area.center().x() - 0.5 * card.width());
    paintCard(painter, card);
    paintElided(painter, card.adjusted(pad, 0.0, -pad + 1.0, 0.0), text);
    painter.restore();
}

void paintMarker(QPainter& painter, QPointF position, const Marker& marker)
{
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.translate(position);
    const double radius = 0.36 * lineHeight(painter);
    const QColor casing(16, 20, 30, 215);
    const auto strokeCased = [&](const QPainterPath& path, const QColor& colour) {
        painter.strokePath(path, QPen(casing, 3.8, Qt::SolidLine, Qt::RoundCap));
        painter.strokePath(path, QPen(colour, 1.8, Qt::SolidLine, Qt::RoundCap));
    };
    if (marker.selected)
        strokeCased(symbolOf(Marker::Shape::Dot, 2.1 * radius), Qt::white);
    if (marker.shape == Marker::Shape::Cross) {
        strokeCased(symbolOf(marker.shape, radius), marker.colour);
    } else {
        painter.setPen(QPen(casing, 1.3));
        painter.setBrush(marker.colour);
        painter.drawPath(symbolOf(marker.shape, radius));
    }
    if (!marker.label.isEmpty()) {
        const double line = lineHeight(painter);
        const QRectF tag((marker.selected ? 2.8 : 1.8) * radius, -0.55 * line,
                         std::min(widthOf(painter, marker.label), 14.0 * line) + 0.6 * line, 1.1 * line);
        painter.setPen(Qt::NoPen);
        painter.setBrush(QColor(16, 20, 30, 170));
        painter.drawRoundedRect(tag, 3.0, 3.0);
        painter.setPen(Qt::white);
        paintElided(painter, tag.adjusted(0.3 * line, 0.0, -0.3 * line, 0.0), marker.label);
    }
    painter.restore();
}

} // namespace firnlight
