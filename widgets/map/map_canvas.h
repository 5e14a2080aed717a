#pragma once

#include "widgets/map/map_picture.h"
#include "widgets/worker.h"

#include <QElapsedTimer>
#include <QWidget>

namespace firnlight {

/// The 2D map, with the mouse and keys of QGIS. It draws off the GUI thread, and meanwhile moves its last frame.
class MapCanvas : public QWidget {
    Q_OBJECT
public:
    /// What the left button asks for, once; after that it pans and picks again.
    enum class Request { Nothing, Place, Line, Box };

    explicit MapCanvas(QWidget* parent = nullptr);

    void setScenes(Scene scene, std::optional<Scene> leftScene = {});
    void setOverlays(MarkerSets markers, Tracks tracks);
    [[nodiscard]] const MapContent& content() const noexcept { return m_content; }
    [[nodiscard]] const Viewport& viewport() const noexcept { return m_viewport; }
    [[nodiscard]] Worker& worker() noexcept { return m_worker; }

    /// Fits the points, which are in the scene's CRS, and keeps them fitted until the user moves the map.
    void zoomTo(std::vector<MapPoint> points, double margin = 0.0);
    void zoomBy(double factor);
    /// Through the views shown so far: -1 is back, and 1 is forward.
    void stepHistory(int steps);

    /// @param done  gets the place, the line's points or the box's four corners
    void request(Request request, const QString& prompt = {}, std::function<void(std::vector<GeoPoint>)> done = {});

signals:
    void viewChanged();
    void navigated(); ///< the view has changed, and not just with the widget's size
    void pointerMoved(QPointF pixel);
    void placeClicked(firnlight::GeoPoint place);
    void markerClicked(const QString& set, int index);
    void markerDragged(const QString& set, int index, firnlight::GeoPoint place, bool dropped);

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void keyReleaseEvent(QKeyEvent* event) override;

private:
    enum class Drag { None, Pan, Divider, Marker, ZoomBox, Box };
    struct MarkerHit {
        QString set;
        int index = 0;
        bool draggable = false;
    };

    void redraw();
    /// Call it before the user's move changes the view.
    void beginMove();
    void viewMoved();
    void click(QPointF pixel);
    void answer(const std::vector<GeoPoint>& places);
    void finishBox(Drag drag, const QRectF& box);
    void paintRequest(QPainter& painter) const;
    void updateCursor();
    [[nodiscard]] bool isOnDivider(QPointF pixel) const;
    [[nodiscard]] std::optional<MarkerHit> markerAt(QPointF pixel) const;

    MapContent m_content;
    Viewport m_viewport;
    std::vector<MapPoint> m_fitted;
    double m_fitMargin = 0.0;
    std::vector<Viewport> m_earlier, m_later;
    QElapsedTimer m_sinceMove;

    Worker m_worker{nullptr, Worker::Stale::Finish};
    std::shared_ptr<FrameRenderer> m_renderer = std::make_shared<FrameRenderer>();
    MapFrame m_frame;
    double m_pixelRatio = 1.0;

    Request m_request = Request::Nothing;
    QString m_prompt;
    std::function<void(std::vector<GeoPoint>)> m_done;
    std::vector<GeoPoint> m_line;

    Drag m_drag = Drag::None;
    MarkerHit m_dragged;
    QPointF m_pressedAt, m_pointer;
    bool m_moved = false;
    bool m_spaceHeld = false;
};

} // namespace firnlight
