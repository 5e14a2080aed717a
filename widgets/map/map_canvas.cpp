#include "widgets/map/map_canvas.h"

#include "widgets/map/map_furniture.h"

#include <QApplication>
#include <QMouseEvent>

namespace firnlight {
namespace {

bool isOnEarth(GeoPoint place)
{
    return std::isfinite(place.latDeg + place.lonDeg);
}

} // namespace

MapCanvas::MapCanvas(QWidget* parent) : QWidget(parent)
{
    setAccessibleName("Map");
    setAccessibleDescription("Arrow keys pan, Page Up and Page Down zoom, and Enter picks the place in the middle.");
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    setAttribute(Qt::WA_OpaquePaintEvent);
    setMinimumSize(160, 120);
}

void MapCanvas::setScenes(Scene scene, std::optional<Scene> leftScene)
{
    if (scene.crs.wkt() != m_viewport.crs().wkt()) {
        m_worker.cancel();
        m_viewport = scene.crs.isKnown() ? Viewport(scene.crs) : Viewport();
        m_viewport.resize(size());
        m_frame = {};
        m_fitted.clear();
        m_earlier.clear();
        m_later.clear();
    }
    if (leftScene && !m_content.leftScene)
        m_content.divider = 0.5;
    m_content.scene = std::move(scene);
    m_content.leftScene = std::move(leftScene);
    redraw();
}

void MapCanvas::setOverlays(MarkerSets markers, Tracks tracks)
{
    m_content.markers = std::move(markers);
    m_content.tracks = std::move(tracks);
    update();
}

void MapCanvas::redraw()
{
    if (!m_viewport.isValid() || !isVisible())
        return update();
    m_pixelRatio = devicePixelRatioF();
    m_worker.run([renderer = m_renderer, content = MapContent{m_content.scene, m_content.leftScene},
                  ratio = m_pixelRatio, view = m_viewport.georef(m_pixelRatio)](
                     const Progress& progress) { return renderer->render(content, view, ratio, progress); },
                 [this](MapFrame frame) {
                     m_frame = std::move(frame);
                     update();
                 });
}

void MapCanvas::beginMove()
{
    // A burst of wheel clicks or key presses is one step of the history.
    if (m_viewport.isValid() && (!m_sinceMove.isValid() || m_sinceMove.elapsed() > 500))
        m_earlier.push_back(m_viewport);
    m_sinceMove.start();
    m_later.clear();
    m_fitted.clear();
}

void MapCanvas::viewMoved()
{
    redraw();
    update();
    emit viewChanged();
    emit navigated();
}

void MapCanvas::zoomTo(std::vector<MapPoint> points, double margin)
{
    m_sinceMove.invalidate();
    beginMove();
    m_sinceMove.invalidate();
    m_fitted = std::move(points);
    m_fitMargin = margin;
    m_viewport.fit(m_fitted, margin);
    viewMoved();
}

void MapCanvas::zoomBy(double factor)
{
    if (!m_viewport.isValid())
        return;
    beginMove();
    m_viewport.zoom(factor, m_viewport.rect().center());
    viewMoved();
}

void MapCanvas::stepHistory(int steps)
{
    auto& from = steps < 0 ? m_earlier : m_later;
    if (from.empty())
        return;
    (steps < 0 ? m_later : m_earlier).push_back(std::exchange(m_viewport, from.back()));
    from.pop_back();
    m_fitted.clear();
    m_sinceMove.invalidate();
    m_viewport.resize(size());
    viewMoved();
}

void MapCanvas::request(Request request, const QString& prompt, std::function<void(std::vector<GeoPoint>)> done)
{
    m_request = request;
    m_prompt = prompt;
    m_done = std::move(done);
    m_line.clear();
    if (request != Request::Nothing)
        setFocus();
    updateCursor();
    update();
}

void MapCanvas::answer(const std::vector<GeoPoint>& places)
{
    const auto done = m_done;
    request(Request::Nothing);
    if (done && std::ranges::all_of(places, isOnEarth))
        done(places);
}

bool MapCanvas::event(QEvent* event)
{
    if (event->type() == QEvent::Show)
        redraw();
    if (event->type() == QEvent::FocusOut)
        m_spaceHeld = false;
    if (event->type() == QEvent::ShortcutOverride && m_request != Request::Nothing &&
        static_cast<QKeyEvent*>(event)->key() == Qt::Key_Escape) {
        event->accept();
        return true;
    }
    if (event->type() == QEvent::ContextMenu && m_request != Request::Nothing) {
        answer(m_line.size() > 1 ? std::vector(m_line) : std::vector{GeoPoint{NAN, NAN}});
        return true;
    }
    return QWidget::event(event);
}

void MapCanvas::paintEvent(QPaintEvent* /*event*/)
{
    QPainter painter(this);
    painter.fillRect(rect(), palette().color(QPalette::Midlight));
    if (!m_viewport.isValid())
        return;
    if (devicePixelRatioF() != m_pixelRatio)
        redraw();
    paintMap(painter, m_viewport, m_frame, m_content);
    paintRequest(painter);
}

void MapCanvas::paintRequest(QPainter& painter) const
{
    QPolygonF shape;
    if ((m_drag == Drag::Box || m_drag == Drag::ZoomBox) && m_moved)
        shape = QPolygonF(QRectF(m_pressedAt, m_pointer));
    for (const GeoPoint& place : m_line)
        shape << m_viewport.toPixel(place);
    if (!m_line.empty())
        shape << m_pointer;
    painter.setPen(QPen(QColor(16, 20, 30, 170), 3.5));
    painter.drawPolyline(shape);
    painter.setPen(QPen(Qt::white, 1.5));
    painter.drawPolyline(shape);
    if (m_request != Request::Nothing)
        paintCaption(painter, m_viewport.rect().adjusted(0.0, 3.0 * fontMetrics().height(), 0.0, 0.0), m_prompt,
                     Qt::AlignHCenter);
}

void MapCanvas::resizeEvent(QResizeEvent* /*event*/)
{
    m_viewport.resize(size());
    m_viewport.fit(m_fitted, m_fitMargin);
    redraw();
    emit viewChanged();
}

bool MapCanvas::isOnDivider(QPointF pixel) const
{
    const QPointF offset = pixel - QPointF(m_content.divider * width(), 0.5 * height());
    return m_content.leftScene &&
           (std::abs(offset.x()) < 6.0 || offset.manhattanLength() < 1.5 * fontMetrics().height());
}

std::optional<MapCanvas::MarkerHit> MapCanvas::markerAt(QPointF pixel) const
{
    std::optional<MarkerHit> hit;
    double nearest = 0.8 * fontMetrics().height();
    for (const auto& [set, markers] : m_content.markers)
        for (int i = 0; i < std::ssize(markers); ++i) {
            const Marker& marker = markers[i];
            const double distance =
                QLineF(m_viewport.toPixel(marker.place), pixel).length() - (marker.draggable ? 2 : 0);
            if (distance < nearest && (marker.draggable || marker.shape != Marker::Shape::Cross)) {
                nearest = distance;
                hit = {set, i, marker.draggable};
            }
        }
    return hit;
}

void MapCanvas::updateCursor()
{
    if (m_drag == Drag::Pan && m_moved)
        setCursor(Qt::ClosedHandCursor);
    else if (m_spaceHeld)
        setCursor(Qt::OpenHandCursor);
    else if (m_request != Request::Nothing)
        setCursor(Qt::CrossCursor);
    else if (isOnDivider(m_pointer))
        setCursor(Qt::SplitHCursor);
    else if (const auto hit = markerAt(m_pointer))
        setCursor(hit->draggable ? Qt::SizeAllCursor : Qt::PointingHandCursor);
    else
        unsetCursor();
}

void MapCanvas::mousePressEvent(QMouseEvent* event)
{
    if (event->button() == Qt::BackButton || event->button() == Qt::ForwardButton)
        return stepHistory(event->button() == Qt::BackButton ? -1 : 1);
    if (!m_viewport.isValid() || event->button() == Qt::RightButton)
        return;
    m_pressedAt = m_pointer = event->position();
    m_moved = false;
    m_drag = Drag::Pan;
    if (event->button() != Qt::LeftButton || m_spaceHeld)
        return;
    const auto hit = markerAt(m_pointer);
    if (event->modifiers().testFlag(Qt::ShiftModifier)) {
        m_drag = Drag::ZoomBox;
    } else if (m_request != Request::Nothing) {
        m_drag = m_request == Request::Box ? Drag::Box : Drag::Pan;
    } else if (hit && hit->draggable) {
        m_drag = Drag::Marker;
        m_dragged = *hit;
    } else if (isOnDivider(m_pointer)) {
        m_drag = Drag::Divider;
    }
}

void MapCanvas::mouseMoveEvent(QMouseEvent* event)
{
    const QPointF from = m_moved ? m_pointer : m_pressedAt;
    m_pointer = event->position();
    if (!m_viewport.isValid())
        return;
    m_moved = m_drag != Drag::None && (m_moved || (m_pointer - m_pressedAt).manhattanLength() > 4.0);
    if (m_moved && m_drag == Drag::Pan) {
        beginMove();
        m_viewport.pan(m_pointer - from);
        viewMoved();
    } else if (m_moved && m_drag == Drag::Divider) {
        m_content.divider = std::clamp(m_pointer.x() / width(), 0.01, 0.99);
    } else if (const GeoPoint place = m_viewport.placeAt(m_pointer);
               m_moved && m_drag == Drag::Marker && isOnEarth(place)) {
        emit markerDragged(m_dragged.set, m_dragged.index, place, false);
    }
    if (m_moved || !m_line.empty())
        update();
    updateCursor();
    emit pointerMoved(m_pointer);
}

void MapCanvas::mouseReleaseEvent(QMouseEvent* event)
{
    const Drag drag = std::exchange(m_drag, Drag::None);
    const GeoPoint place = m_viewport.placeAt(event->position());
    if (drag != Drag::None && !m_moved && event->button() == Qt::LeftButton)
        click(event->position());
    else if (m_moved && drag == Drag::Marker && isOnEarth(place))
        emit markerDragged(m_dragged.set, m_dragged.index, place, true);
    else if (m_moved && (drag == Drag::Box || drag == Drag::ZoomBox))
        finishBox(drag, QRectF(m_pressedAt, event->position()).normalized());
    m_moved = false;
    updateCursor();
    update();
}

void MapCanvas::finishBox(Drag drag, const QRectF& box)
{
    if (box.width() < 3.0 || box.height() < 3.0)
        return;
    if (drag == Drag::ZoomBox)
        return zoomTo({m_viewport.toMap(box.topLeft()), m_viewport.toMap(box.bottomRight())});
    answer({m_viewport.placeAt(box.topLeft()), m_viewport.placeAt(box.topRight()),
            m_viewport.placeAt(box.bottomRight()), m_viewport.placeAt(box.bottomLeft())});
}

void MapCanvas::click(QPointF pixel)
{
    const GeoPoint place = m_viewport.placeAt(pixel);
    if (!isOnEarth(place) || m_request == Request::Box)
        return;
    if (m_request == Request::Place)
        answer({place});
    else if (m_request == Request::Line)
        m_line.push_back(place);
    else if (const auto hit = markerAt(pixel))
        emit markerClicked(hit->set, hit->index);
    else if (!isOnDivider(pixel))
        emit placeClicked(place);
}

void MapCanvas::mouseDoubleClickEvent(QMouseEvent* event)
{
    if (m_request == Request::Line && m_line.size() > 1)
        answer(std::vector(m_line));
    else
        mousePressEvent(event);
}

void MapCanvas::wheelEvent(QWheelEvent* event)
{
    if (!m_viewport.isValid())
        return;
    const double perClick = event->modifiers().testFlag(Qt::ControlModifier) ? 1.06 : 1.4;
    beginMove();
    m_viewport.zoom(std::pow(perClick, event->angleDelta().y() / 120.0), event->position());
    viewMoved();
}

void MapCanvas::keyPressEvent(QKeyEvent* event)
{
    const int key = event->key();
    const QPointF way((key == Qt::Key_Left) - (key == Qt::Key_Right), (key == Qt::Key_Up) - (key == Qt::Key_Down));
    const bool enter = key == Qt::Key_Return || key == Qt::Key_Enter;
    if (!way.isNull() && m_viewport.isValid()) {
        beginMove();
        m_viewport.pan(way * std::round(0.15 * std::min(width(), height())));
        viewMoved();
    } else if (key == Qt::Key_PageUp || key == Qt::Key_PageDown) {
        zoomBy(key == Qt::Key_PageUp ? 2.0 : 0.5);
    } else if (key == Qt::Key_Space) {
        m_spaceHeld = true;
        updateCursor();
    } else if (key == Qt::Key_Escape && m_request != Request::Nothing) {
        request(Request::Nothing);
    } else if (enter && m_line.size() > 1) {
        answer(std::vector(m_line));
    } else if (enter) {
        click(m_viewport.rect().center());
    } else {
        QWidget::keyPressEvent(event);
    }
}

void MapCanvas::keyReleaseEvent(QKeyEvent* event)
{
    if (event->key() == Qt::Key_Space && !event->isAutoRepeat()) {
        m_spaceHeld = false;
        updateCursor();
    }
    QWidget::keyReleaseEvent(event);
}

} // namespace firnlight
