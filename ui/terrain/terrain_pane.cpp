#include "engine/io/results/saved_values.h"
#include "engine/sun/position.h"
#include "ui/workspace/workspace.h"
#include "widgets/map/map_renderer.h"
#include "widgets/terrain/terrain_canvas.h"
#include "widgets/terrain/terrain_view.h"
#include "widgets/worker.h"

#include <QAction>
#include <QBoxLayout>
#include <QCheckBox>
#include <QDoubleSpinBox>
#include <QLabel>
#include <QSettings>
#include <QToolButton>

namespace firnlight {
namespace {

constexpr const char* exaggerationKey = "exaggeration";
constexpr const char* cameraKey = "camera";
constexpr const char* leftPansKey = "terrain/leftButtonPans";

/// Small DEMs get more texels than cells, so that outlines stay thin.
QSize drapeSize(const Georef& grid, int longestSide)
{
    const int side = std::clamp(std::max(grid.width, grid.height), 1024, longestSide);
    return QSize(grid.width, grid.height).scaled(side, side, Qt::KeepAspectRatio).expandedTo({2, 2});
}

/// The focus is saved at its true height, so that it holds for any exaggeration.
Json cameraToSave(const OrbitCamera& camera, double exaggeration)
{
    return {{"east", camera.focus.x},       {"north", camera.focus.y},  {"up", camera.focus.z / exaggeration},
            {"heading", camera.headingDeg}, {"pitch", camera.pitchDeg}, {"distance", camera.distanceM}};
}

std::optional<OrbitCamera> savedCamera(const Json& saved, double exaggeration)
{
    constexpr double farM = 1e8;
    const auto number = [&](const char* key) { return numberAt(saved, key, -farM, farM).value_or(0.0); };
    if (number("distance") <= 0.0)
        return std::nullopt;
    return OrbitCamera{{number("east"), number("north"), number("up") * exaggeration},
                       number("heading"),
                       number("pitch"),
                       number("distance")};
}

/// Keeps the terrain view in step with the document, while it can be seen.
class TerrainPane : public QWidget {
public:
    explicit TerrainPane(Workspace& workspace) : m_document(workspace.document())
    {
        auto* layout = new QVBoxLayout(this);
        layout->setContentsMargins({});
        layout->setSpacing(0);
        layout->addWidget(m_view, 1);
        layout->addLayout(makeControls());
        m_document.messages().reportFor(m_meshWorker);
        m_document.messages().reportFor(m_drapeWorker);
        followDocument();
        connect(m_view, &TerrainView::picked, this, [this](GeoPoint place) { m_document.overlays().pickPlace(place); });
        connect(m_view, &TerrainView::cameraSet, this, [this](std::optional<OrbitCamera> camera) {
            m_document.setView(cameraKey, camera ? cameraToSave(*camera, m_exaggeration->value()) : Json());
        });
        connect(m_view, &TerrainView::markerClicked, &m_document.overlays(), &Overlays::markerClicked);
        connect(m_view, &TerrainView::markerDragged, &m_document.overlays(), &Overlays::markerDragged);
    }

    [[nodiscard]] TerrainView& view() const noexcept { return *m_view; }

protected:
    void showEvent(QShowEvent*) override
    {
        updateMesh();
        updateDrape();
        updateSun();
        updateMarkers();
    }

private:
    QLayout* makeControls()
    {
        m_exaggeration->setRange(0.5, 20.0);
        m_exaggeration->setDecimals(1);
        m_exaggeration->setSingleStep(0.5);
        m_exaggeration->setValue(1.0);
        m_exaggeration->setSuffix(" ×");
        m_exaggeration->setLocale(QLocale::c());
        m_exaggeration->setKeyboardTracking(false);
        m_exaggeration->setAccessibleName(tr("Vertical exaggeration"));
        m_exaggeration->setToolTip(tr("Vertical exaggeration. Shadows and the sun's path stay true."));
        connect(m_exaggeration, &QDoubleSpinBox::valueChanged, this, [this](double factor) {
            m_document.setExtra(exaggerationKey, factor, tr("Change Exaggeration"), exaggerationKey);
        });
        connect(m_exaggeration, &QDoubleSpinBox::editingFinished, this, [this] { m_document.endGesture(); });
        m_showsSun->setChecked(true);
        connect(m_showsSun, &QCheckBox::toggled, this, [this] { updateSun(); });
        auto* reset = new QToolButton;
        reset->setText(tr("Reset View"));
        reset->setToolTip(tr("Show everything (Home).\nLeft drag turns, middle or Shift drag moves, the wheel zooms."));
        connect(reset, &QToolButton::clicked, m_view, &TerrainView::resetCamera);

        auto* row = new QHBoxLayout;
        row->setContentsMargins(6, 3, 6, 3);
        row->setSpacing(6);
        row->addWidget(new QLabel(tr("Heights")));
        row->addWidget(m_exaggeration);
        row->addWidget(m_showsSun);
        row->addStretch();
        row->addWidget(reset);
        return row;
    }

    void followDocument()
    {
        const auto whileVisible = [this](auto& part, auto signal, void (TerrainPane::*update)()) {
            connect(&part, signal, this, [this, update] {
                if (isVisible())
                    (this->*update)();
            });
        };
        whileVisible(m_document, &Document::demChanged, &TerrainPane::updateMesh);
        whileVisible(m_document, &Document::sceneChanged, &TerrainPane::updateDrape);
        whileVisible(m_document.timeline(), &Timeline::timeChanged, &TerrainPane::updateSun);
        whileVisible(m_document.timeline(), &Timeline::timeChanged, &TerrainPane::refineDrape);
        whileVisible(m_document.timeline(), &Timeline::clockChanged, &TerrainPane::updateSun);
        whileVisible(m_document.overlays(), &Overlays::markersChanged, &TerrainPane::updateMarkers);
        connect(&m_document, &Document::extraChanged, this, [this] { updateExaggeration(); });
        connect(&m_document, &Document::wasReset, this, [this] {
            m_wantsSavedCamera = true;
            updateExaggeration();
        });
    }

    void updateMesh()
    {
        const Layer* layer = m_document.demLayer();
        const PyramidPtr elevations = layer ? layer->data->raster : nullptr;
        if (elevations == m_meshed.lock() && (elevations || !m_view->stage().mesh))
            return;
        m_meshed = elevations;
        m_meshWorker.cancel();
        m_drapeWorker.cancel();
        m_view->setMesh(nullptr);
        m_view->setDrape({});
        if (!elevations || !m_view->hasOpenGl())
            return;
        m_meshWorker.run(
            [elevations](const Progress& progress) {
                return std::make_shared<TerrainMesh>(*elevations, 512, progress);
            },
            [this](TerrainMeshPtr mesh) { showMesh(std::move(mesh)); });
        updateDrape();
        updateSun();
    }

    void showMesh(TerrainMeshPtr mesh)
    {
        m_view->setMesh(std::move(mesh));
        const std::optional<OrbitCamera> camera = savedCamera(m_document.view(cameraKey), m_exaggeration->value());
        if (std::exchange(m_wantsSavedCamera, false) && camera)
            m_view->setCamera(*camera);
        else
            m_view->resetCamera();
    }

    void updateDrape()
    {
        const std::shared_ptr<const Dem> dem = m_document.dem();
        if (!dem || !m_view->hasOpenGl())
            return;
        const QSize size = drapeSize(dem->georef(), m_document.timeline().isDraggingTime() ? 1024 : 2048);
        m_drapeIsRough = size != drapeSize(dem->georef(), 2048);
        const Scene scene = m_document.scene();
        m_drapeWorker.run(
            [scene, view = stretchedTo(dem->georef(), size.width(), size.height()),
             renderer = m_renderers[m_drapeIsRough]](const Progress& progress) {
                return toDrape(renderer->render(scene, view, std::max(view.width, view.height) / 700.0, progress));
            },
            [this, legends = scene.legends](const QImage& drape) {
                if (m_document.timeline().isDraggingTime())
                    m_view->hurry();
                m_view->setDrape(drape);
                m_view->setLegend(legends.empty() ? std::nullopt : std::optional(legends.front()));
            });
    }

    void refineDrape()
    {
        if (m_drapeIsRough && !m_document.timeline().isDraggingTime())
            updateDrape();
    }

    void updateSun()
    {
        const std::shared_ptr<const Dem> dem = m_document.dem();
        if (!dem || !m_showsSun->isChecked()) {
            m_view->setCaption({});
            return m_view->setSun({}, {});
        }
        const Clock& clock = m_document.timeline().clock();
        const UnixTime time = m_document.timeline().time();
        const GeoPoint centre = dem->geometry().centre();
        const SunPosition position = sunPosition(time, centre);
        const SkyPoint sun{degrees(position.azimuthRad), degrees(position.elevationRad)};
        if (m_document.timeline().isDraggingTime())
            m_view->hurry();
        m_view->setSun(sunPathFrom(clock.day(clock.dateOf(time)).start, centre), sun);
        m_view->setCaption(sun.elevationDeg < 0.0
                               ? tr("Sun down at %1").arg(clock.text(time))
                               : tr("Sun %1° high at %2").arg(qRound(sun.elevationDeg)).arg(clock.text(time)));
    }

    void updateMarkers() { m_view->setMarkers(m_document.overlays().markers(), m_document.overlays().tracks()); }

    void updateExaggeration()
    {
        const Json saved = m_document.extra(exaggerationKey);
        const QSignalBlocker quiet(m_exaggeration);
        m_exaggeration->setValue(saved.is_number() ? saved.get<double>() : 1.0);
        m_view->setExaggeration(m_exaggeration->value());
    }

    Document& m_document;
    TerrainView* m_view = new TerrainView;
    QDoubleSpinBox* m_exaggeration = new QDoubleSpinBox;
    QCheckBox* m_showsSun = new QCheckBox(tr("Sun's path"));
    Worker m_meshWorker;
    Worker m_drapeWorker{nullptr, Worker::Stale::Finish};
    /// One for each size of drape, as each keeps its layers' pictures.
    std::array<std::shared_ptr<MapRenderer>, 2> m_renderers{std::make_shared<MapRenderer>(),
                                                            std::make_shared<MapRenderer>()};
    std::weak_ptr<const Pyramid> m_meshed;
    bool m_drapeIsRough = false;
    bool m_wantsSavedCamera = false; ///< only for a project's first terrain
};

const Extension extension(30, [](Workspace& workspace) {
    auto* pane = new TerrainPane(workspace);
    TerrainView* view = &pane->view();
    workspace.setTerrainPane(pane, [view] { return view->picture(); });
    QAction* leftPans = workspace.addCommand(Menu::View, QObject::tr("Left Button Pans in 3D"), [] {});
    leftPans->setCheckable(true);
    QObject::connect(leftPans, &QAction::toggled, view, [view](bool pans) {
        view->setLeftButtonPans(pans);
        QSettings().setValue(leftPansKey, pans);
    });
    leftPans->setChecked(QSettings().value(leftPansKey).toBool());
});

} // namespace
} // namespace firnlight
