#include "widgets/map/map_picture.h"

#include "widgets/map/map_furniture.h"
#include "widgets/map/relief_drawing.h"

namespace firnlight {
namespace {

std::optional<Legend> topLegend(const Scene& scene)
{
    return scene.legends.empty() ? std::nullopt : std::optional(scene.legends.front());
}

void paintImage(QPainter& painter, const QImage& image, const QRectF& target, const QRectF& clip)
{
    painter.save();
    painter.setClipRect(clip, Qt::IntersectClip);
    painter.drawImage(target, image);
    painter.restore();
}

void paintTrack(QPainter& painter, const Viewport& viewport, const Track& track)
{
    QPolygonF line;
    for (const GeoPoint& place : track.places)
        if (const QPointF pixel = viewport.toPixel(place); pixel.manhattanLength() < 1e6)
            line << pixel;
    painter.setPen(QPen(QColor(16, 20, 30, 170), 3.6, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.drawPolyline(line);
    painter.setPen(QPen(track.colour, 1.8, track.dashed ? Qt::DashLine : Qt::SolidLine, Qt::FlatCap, Qt::RoundJoin));
    painter.drawPolyline(line);
}

/// Leaves out a label that would cover an earlier one.
void paintMarkers(QPainter& painter, const Viewport& viewport, const MarkerSets& sets)
{
    const QFontMetricsF metrics(painter.font());
    std::vector<QRectF> labels;
    for (const auto& [name, markers] : sets)
        for (Marker marker : markers) {
            const QPointF pixel = viewport.toPixel(marker.place);
            if (!std::isfinite(pixel.manhattanLength()) || !viewport.rect().contains(pixel))
                continue;
            const QRectF label(pixel,
                               QSizeF(metrics.horizontalAdvance(marker.label) + metrics.height(), metrics.height()));
            if (!marker.selected && std::ranges::any_of(labels, [&](const QRectF& b) { return label.intersects(b); }))
                marker.label.clear();
            if (!marker.label.isEmpty())
                labels.push_back(label);
            paintMarker(painter, pixel, marker);
        }
}

void paintDivider(QPainter& painter, double x, double height)
{
    painter.fillRect(QRectF(x - 2.0, 0.0, 4.0, height), QColor(0, 0, 0, 70));
    painter.fillRect(QRectF(x - 1.0, 0.0, 2.0, height), Qt::white);
    const double r = QFontMetricsF(painter.font()).height();
    const QPointF middle(x, 0.5 * height);
    painter.setPen(QColor(0, 0, 0, 90));
    painter.setBrush(Qt::white);
    painter.drawEllipse(middle, r, r);
    painter.setPen(QPen(QColor(28, 32, 40), 1.8, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    for (const double way : {-r, r})
        painter.drawPolyline(
            QPolygonF({{0.25 * way, -0.3 * r}, {0.55 * way, 0.0}, {0.25 * way, 0.3 * r}}).translated(middle));
}

} // namespace

MapFrame FrameRenderer::render(const MapContent& content, const Georef& view, double pixelRatio,
                               const Progress& progress)
{
    MapFrame frame{.view = view,
                   .image = m_main.render(content.scene, view, pixelRatio, progress),
                   .legend = topLegend(content.scene)};
    if (content.leftScene) {
        frame.leftImage = m_left.render(*content.leftScene, view, pixelRatio, progress);
        frame.leftLegend = topLegend(*content.leftScene);
    } else {
        m_left = {};
    }
    for (const SceneLayer& layer : content.scene.layers)
        if (layer.contours)
            frame.contourIntervalM = contourIntervalM(layer, view, pixelRatio);
    return frame;
}

void paintMap(QPainter& painter, const Viewport& viewport, const MapFrame& frame, const MapContent& content)
{
    const QRectF all = viewport.rect();
    const double split = frame.leftImage.isNull() ? 0.0 : std::round(content.divider * all.width());
    if (!frame.image.isNull()) {
        const Georef& view = frame.view;
        const QRectF target(viewport.toPixel(view.toMap({0.0, 0.0})),
                            viewport.toPixel(view.toMap({1.0 * view.width, 1.0 * view.height})));
        paintImage(painter, frame.image, target, all.adjusted(split, 0.0, 0.0, 0.0));
        if (!frame.leftImage.isNull())
            paintImage(painter, frame.leftImage, target, {0.0, 0.0, split, all.height()});
    }
    painter.setRenderHint(QPainter::Antialiasing);
    for (const auto& [name, track] : content.tracks)
        paintTrack(painter, viewport, track);
    paintMarkers(painter, viewport, content.markers);

    const double half = frame.leftImage.isNull() ? 0.0 : 0.5 * all.width();
    if (!frame.leftImage.isNull())
        paintDivider(painter, split, all.height());
    if (frame.leftLegend)
        paintLegend(painter, all.adjusted(0.0, 0.0, -half, 0.0), *frame.leftLegend, Qt::AlignLeft);
    if (frame.legend)
        paintLegend(painter, all.adjusted(half, 0.0, 0.0, 0.0), *frame.legend);
    if (frame.contourIntervalM > 0.0)
        paintCaption(painter, all, QString("Contours every %1 m").arg(frame.contourIntervalM));
    paintScaleAndNorth(painter, all, viewport.metresPerPixel(), viewport.northDeg());
}

QImage mapPicture(FrameRenderer& renderer, const MapContent& content, const Viewport& viewport, double pixelRatio,
                  const QFont& font, const Progress& progress)
{
    const MapFrame frame = renderer.render(content, viewport.georef(pixelRatio), pixelRatio, progress);
    QImage picture(frame.image.size(), QImage::Format_RGB32);
    picture.fill(Qt::white);
    QPainter painter(&picture);
    painter.scale(pixelRatio, pixelRatio);
    painter.setFont(font);
    paintMap(painter, viewport, frame, content);
    painter.end();
    return picture;
}

} // namespace firnlight
