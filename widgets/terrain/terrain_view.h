#pragma once

#include "widgets/terrain/terrain_overlay.h"

#include <QTimer>

namespace firnlight {

class TerrainCanvas;

/// The terrain in 3D, with a map draped on it, markers, and the sun on its path. Without OpenGL it says so.
///
/// As in ParaView, a left drag orbits, a middle drag pans, and a right drag and the wheel zoom; Shift exchanges
/// the first two.
class TerrainView : public QWidget {
    Q_OBJECT
public:
    explicit TerrainView(QWidget* parent = nullptr);
    ~TerrainView() override;

    [[nodiscard]] bool hasOpenGl() const noexcept { return m_canvas != nullptr; }
    /// Null shows the placeholder. The camera stays if the new mesh lies on the same grid.
    void setMesh(TerrainMeshPtr mesh);
    /// A map of the DEM's whole extent; pass it through toDrape() on a worker first.
    void setDrape(const QImage& drape);
    void setMarkers(MarkerSets markers, Tracks tracks);
    /// The path must cut 24 hours evenly; an empty one hides the sun.
    void setSun(SunPath path, SkyPoint sun);
    void setCaption(const QString& caption);
    void setLegend(std::optional<Legend> legend);
    void setExaggeration(double factor);
    /// As in QGIS: a left drag pans and a middle drag orbits.
    void setLeftButtonPans(bool pans) noexcept { m_leftPans = pans; }
    /// Says that more changes follow at once, so that frames may be rough until they stop.
    void hurry();

    [[nodiscard]] const TerrainStage& stage() const noexcept { return m_stage; }
    void setCamera(const OrbitCamera& camera);
    void resetCamera();
    /// In device pixels, at full quality, without the legend; null without OpenGL or a mesh.
    [[nodiscard]] QImage picture();

signals:
    /// Nothing while the camera keeps everything in view by itself.
    void cameraSet(std::optional<firnlight::OrbitCamera> camera);
    void picked(firnlight::GeoPoint place);
    void markerClicked(const QString& set, int index);
    void markerDragged(const QString& set, int index, firnlight::GeoPoint place, bool dropped);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    struct Drag {
        QPointF start, last;
        bool moved = false;
        std::optional<TerrainOverlay::Pin> pin;
    };

    [[nodiscard]] bool isReady() const noexcept { return m_canvas && m_stage.mesh; }
    void redraw();
    const QImage& frame();
    void paintOverlay();
    void cameraMoved();
    void stageChanged();

    /// Off the screen: with an OpenGL widget in it, Qt composes the whole window through OpenGL, which costs 50 ms
    /// for each frame of the 2D map too where OpenGL is done in software.
    std::unique_ptr<TerrainCanvas> m_canvas;
    QImage m_frame; ///< what it last drew; null once that is stale
    QWidget* m_glass;
    TerrainStage m_stage;
    TerrainOverlay m_overlay;
    MarkerSets m_markers;
    Tracks m_tracks;
    Drag m_drag;
    QTimer m_calm;
    bool m_leftPans = false;
    bool m_framed = true; ///< until the user moves the camera, it keeps everything in view
};

} // namespace firnlight
