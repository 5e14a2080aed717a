#include "ui/probe/layer_box.h"
#include "ui/probe/samples.h"
#include "ui/workspace/workspace.h"
#include "widgets/charts/chart_view.h"
#include "widgets/worker.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

namespace firnlight {
namespace {

struct Profile {
    LineSamples line;
    Chart chart;
};

Profile profileOf(const std::vector<GeoPoint>& corners, const Dem& dem, const PyramidPtr& elevationsM,
                  const LayerValues& layer)
{
    Profile profile{samplesAlong(corners, dem.geometry())};
    const bool hasLayer = layer.raster && layer.raster != elevationsM;
    const ChartAxis elevationAxis{"Elevation", "m"};
    profile.chart = {.title = hasLayer ? QObject::tr("Profile of %1").arg(layer.name) : QObject::tr("Profile"),
                     .x = {"Distance", "km"},
                     .y = hasLayer ? ChartAxis{.unit = layer.unit} : elevationAxis,
                     .right = elevationAxis,
                     .series = {{.name = "Elevation",
                                 .x = profile.line.distancesKm,
                                 .y = valuesAt(*elevationsM, profile.line.places),
                                 .colour = seriesColour(7),
                                 .onRightAxis = hasLayer}}};
    if (hasLayer)
        profile.chart.series.push_back({.name = layer.name,
                                        .x = profile.line.distancesKm,
                                        .y = valuesAt(*layer.raster, profile.line.places),
                                        .colour = seriesColour(1)});
    return profile;
}

/// A layer's values and the terrain along a line that the user draws.
class ProfilePanel : public QWidget {
public:
    explicit ProfilePanel(Workspace& workspace) : m_workspace(workspace), m_document(workspace.document())
    {
        auto* redraw = new QPushButton(tr("Draw a Line"));
        auto* controls = new QVBoxLayout;
        controls->addWidget(new QLabel(tr("Layer")));
        controls->addWidget(m_layer);
        controls->addWidget(redraw);
        controls->addStretch();
        auto* layout = new QHBoxLayout(this);
        layout->setContentsMargins(6, 4, 6, 4);
        layout->addLayout(controls);
        layout->addWidget(m_chart, 1);
        m_chart->setObjectName("profile");
        m_chart->setPlaceholder(tr("Draw a line on the map of an elevation model."));
        m_document.messages().reportFor(m_worker);
        connect(redraw, &QPushButton::clicked, this, [this] { askForLine(); });
        connect(m_chart, &ChartView::picked, this, [this](double distanceKm) { markPlace(distanceKm); });
        connect(&m_document, &Document::demChanged, this, [this] { refresh(); });
        connect(&m_document, &Document::wasReset, this, [this] {
            m_corners.clear();
            refresh();
        });
    }

    void askForLine()
    {
        m_workspace.askForLine(tr("Click along the line, and double-click at its end."),
                               [this](std::vector<GeoPoint> corners) {
                                   m_corners = std::move(corners);
                                   m_workspace.showPanel(this);
                                   refresh();
                               });
    }

protected:
    void showEvent(QShowEvent*) override { refresh(); }
    void hideEvent(QHideEvent*) override { drawLine({}); }

private:
    void drawLine(const std::vector<GeoPoint>& corners)
    {
        m_document.overlays().setTrack("profile", {.places = corners});
        m_document.overlays().setMarkers(
            "profile",
            corners.empty() ? std::vector<Marker>{} : std::vector<Marker>{{.place = corners.front(), .label = "0 km"}});
    }

    void markPlace(double distanceKm)
    {
        const std::size_t index = std::ranges::lower_bound(m_line.distancesKm, distanceKm) - m_line.distancesKm.begin();
        if (index < m_line.places.size())
            m_document.overlays().pickPlace(m_line.places[index]);
        m_chart->setMarks({{.x = distanceKm}});
    }

    void refresh()
    {
        if (!isVisible())
            return;
        drawLine(m_corners);
        if (!m_document.dem() || m_corners.size() < 2) {
            m_worker.cancel();
            return m_chart->setChart({});
        }
        m_worker.run(
            [corners = m_corners, dem = m_document.dem(), elevationsM = m_document.demLayer()->data->raster,
             layer = m_layer->values()](const Progress&) { return profileOf(corners, *dem, elevationsM, layer); },
            [this](Profile profile) {
                m_line = std::move(profile.line);
                m_chart->setChart(std::move(profile.chart));
            });
    }

    Workspace& m_workspace;
    Document& m_document;
    LayerBox* m_layer = new LayerBox(m_document, [this] { refresh(); });
    ChartView* m_chart = new ChartView;
    Worker m_worker{nullptr, Worker::Stale::Finish};
    std::vector<GeoPoint> m_corners;
    LineSamples m_line;
};

const Extension extension(41, [](Workspace& workspace) {
    auto* panel = new ProfilePanel(workspace);
    workspace.addPanel(QObject::tr("Profile"), panel, Qt::BottomDockWidgetArea);
    workspace.addCommand(Menu::Analyse, QObject::tr("Profile Along a Line"), [panel] { panel->askForLine(); });
});

} // namespace
} // namespace firnlight
