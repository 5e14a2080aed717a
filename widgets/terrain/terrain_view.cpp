#include "widgets/terrain/terrain_view.h"

#include "widgets/terrain/terrain_canvas.h"

#include <QApplication>
#include <QMouseEvent>
#include <QPainter>

namespace firnlight {

TerrainView::TerrainView(QWidget* parent) : QWidget(parent)
{
    if (VtkWidget::isAvailable())
        m_canvas = std::make_unique<TerrainCanvas>();
    m_glass = new QWidget(this);
    m_glass->setAttribute(Qt::WA_TransparentForMouseEvents);
    m_glass->installEventFilter(this);
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    setMinimumSize(160, 120);
    setAccessibleName(tr("3D terrain"));
    setAccessibleDescription(tr("Arrows turn the view, Shift and arrows move it, plus and minus zoom, Home resets."));
    m_calm.setSingleShot(true);
    m_calm.setInterval(300);
    connect(&m_calm, &QTimer::timeout, this, [this] {
        m_canvas->setMoving(false);
        redraw();
    });
}

TerrainView::~TerrainView() = default;

void TerrainView::redraw()
{
    m_frame = {};
    m_glass->update();
}

const QImage& TerrainView::frame()
{
    // A widget that is never shown knows no screen's pixel ratio, and is not told of its new size.
    const QSize pixels = size() * (devicePixelRatioF() / m_canvas->devicePixelRatioF());
    if (m_canvas->size() != pixels) {
        QResizeEvent resized(pixels, m_canvas->size());
        m_canvas->resize(pixels);
        QCoreApplication::sendEvent(m_canvas.get(), &resized);
        m_frame = {};
    }
    if (m_frame.isNull())
        m_frame = m_canvas->grabFramebuffer().convertToFormat(QImage::Format_RGB32);
    return m_frame;
}

void TerrainView::setMesh(TerrainMeshPtr mesh)
{
    if (!mesh || !m_stage.mesh || !mesh->geometry().georef().sameGridAs(m_stage.mesh->geometry().georef()))
        m_framed = true;
    m_stage.mesh = std::move(mesh);
    if (m_canvas)
        m_canvas->setMesh(m_stage.mesh);
    setMarkers(m_markers, m_tracks);
    stageChanged();
}

void TerrainView::setDrape(const QImage& drape)
{
    if (m_canvas)
        m_canvas->setDrape(drape);
    redraw();
}

void TerrainView::setMarkers(MarkerSets markers, Tracks tracks)
{
    m_markers = std::move(markers);
    m_tracks = std::move(tracks);
    if (m_stage.mesh)
        m_overlay.setMarkers(m_markers, m_tracks, m_stage.mesh->geometry());
    m_glass->update();
}

void TerrainView::setSun(SunPath path, SkyPoint sun)
{
    m_overlay.sunPath = std::move(path);
    m_overlay.sun = sun;
    stageChanged();
}

void TerrainView::setCaption(const QString& caption)
{
    m_overlay.caption = caption;
    m_glass->update();
}

void TerrainView::setLegend(std::optional<Legend> legend)
{
    m_overlay.legend = std::move(legend);
    m_glass->update();
}

void TerrainView::setExaggeration(double factor)
{
    m_stage.camera.focus.z *= factor / m_stage.exaggeration;
    m_stage.exaggeration = factor;
    stageChanged();
}

void TerrainView::hurry()
{
    if (!m_canvas)
        return;
    m_canvas->setMoving(true);
    m_calm.start();
}

void TerrainView::setCamera(const OrbitCamera& camera)
{
    m_stage.camera = camera;
    m_framed = false;
    stageChanged();
    emit cameraSet(m_stage.camera);
}

void TerrainView::resetCamera()
{
    m_framed = true;
    stageChanged();
    emit cameraSet({});
}

void TerrainView::cameraMoved()
{
    hurry();
    setCamera(m_stage.camera);
}

void TerrainView::stageChanged()
{
    redraw();
    if (!isReady())
        return;
    const std::vector<SkyPoint>& directions = m_overlay.sunPath.points;
    if (m_framed)
        m_stage.frame(directions);
    m_stage.constrain();
    m_canvas->setCamera(m_stage.camera);
    m_canvas->setExaggeration(m_stage.exaggeration);
    m_canvas->setDaylight(directions.empty() ? 1.0 : std::clamp(0.5 + m_overlay.sun.elevationDeg / 16.0, 0.0, 1.0));
}

QImage TerrainView::picture()
{
    if (!isReady())
        return {};
    m_canvas->setMoving(false);
    redraw();
    QImage image = frame();
    image.setDevicePixelRatio(devicePixelRatioF());
    QPainter painter(&image);
    painter.setFont(font());
    m_overlay.paint(painter, m_stage, false);
    return image;
}

void TerrainView::paintOverlay()
{
    QPainter painter(m_glass);
    if (isReady()) {
        painter.drawImage(rect(), frame());
        return m_overlay.paint(painter, m_stage, true);
    }
    painter.fillRect(rect(), palette().base());
    painter.drawText(rect().adjusted(20, 20, -20, -20), Qt::AlignCenter | Qt::TextWordWrap,
                     m_canvas ? tr("Open an elevation model to see its terrain in 3D.")
                              : tr("The 3D view needs OpenGL 3.2 on X11 or XWayland, which this display does not "
                                   "offer. Installing the package libgl1-mesa-dri usually provides it. Everything "
                                   "else works without it."));
}

bool TerrainView::eventFilter(QObject*, QEvent* event)
{
    if (event->type() != QEvent::Paint)
        return false;
    paintOverlay();
    return true;
}

void TerrainView::resizeEvent(QResizeEvent*)
{
    m_glass->setGeometry(rect());
    m_stage.picture = size();
    stageChanged();
}

void TerrainView::mousePressEvent(QMouseEvent* event)
{
    m_drag = {.start = event->position(), .last = event->position()};
    if (isReady() && event->button() == Qt::LeftButton)
        if (const TerrainOverlay::Pin* pin = m_overlay.pinAt(m_stage, event->position()))
            m_drag.pin = *pin;
}

void TerrainView::mouseMoveEvent(QMouseEvent* event)
{
    const QPointF at = event->position();
    if (!isReady())
        return;
    if (!event->buttons()) {
        const bool active = m_overlay.pinAt(m_stage, at) || TerrainOverlay::compassBox(size(), font()).contains(at);
        return setCursor(active ? Qt::PointingHandCursor : Qt::ArrowCursor);
    }
    m_drag.moved = m_drag.moved || (at - m_drag.start).manhattanLength() > 4.0;
    if (!m_drag.moved)
        return;
    const QPointF step = at - std::exchange(m_drag.last, at);
    if (m_drag.pin && m_drag.pin->marker.draggable) {
        m_drag.pin->marker.place = m_stage.placeUnder(at).value_or(m_drag.pin->marker.place);
        emit markerDragged(m_drag.pin->set, m_drag.pin->index, m_drag.pin->marker.place, false);
        return;
    }
    const bool exchanged = m_leftPans != event->modifiers().testFlag(Qt::ShiftModifier);
    if (event->buttons() & Qt::RightButton)
        m_stage.zoom(std::exp(0.005 * step.y()), m_drag.start);
    else if (event->buttons().testFlag(Qt::LeftButton) != exchanged)
        m_stage.orbit(step);
    else
        m_stage.pan(step);
    cameraMoved();
}

void TerrainView::mouseReleaseEvent(QMouseEvent* event)
{
    const Drag drag = std::exchange(m_drag, {});
    if (!isReady() || event->button() != Qt::LeftButton)
        return;
    if (drag.moved) {
        if (drag.pin && drag.pin->marker.draggable)
            emit markerDragged(drag.pin->set, drag.pin->index, drag.pin->marker.place, true);
    } else if (TerrainOverlay::compassBox(size(), font()).contains(event->position())) {
        m_stage.camera.headingDeg = 0.0;
        setCamera(m_stage.camera);
    } else if (drag.pin) {
        emit markerClicked(drag.pin->set, drag.pin->index);
    } else if (const std::optional<GeoPoint> place = m_stage.placeUnder(event->position())) {
        emit picked(*place);
    }
}

void TerrainView::wheelEvent(QWheelEvent* event)
{
    if (!isReady())
        return;
    // In proportion, as touchpads send fractions of a notch.
    const double notches = event->angleDelta().y() / (event->modifiers() & Qt::ControlModifier ? 480.0 : 120.0);
    m_stage.zoom(std::pow(0.8, notches), event->position());
    cameraMoved();
}

void TerrainView::keyPressEvent(QKeyEvent* event)
{
    const int key = isReady() ? event->key() : 0;
    const QPointF arrow((key == Qt::Key_Left) - (key == Qt::Key_Right), (key == Qt::Key_Up) - (key == Qt::Key_Down));
    if (key == Qt::Key_Home)
        return resetCamera();
    if (!arrow.isNull() && event->modifiers() & Qt::ShiftModifier)
        m_stage.pan(arrow * 40.0);
    else if (!arrow.isNull())
        m_stage.orbit(arrow * 20.0);
    else if (key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_PageUp)
        m_stage.zoom(0.8, rect().center());
    else if (key == Qt::Key_Minus || key == Qt::Key_PageDown)
        m_stage.zoom(1.25, rect().center());
    else
        return QWidget::keyPressEvent(event);
    cameraMoved();
}

} // namespace firnlight
