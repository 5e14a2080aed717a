#include "ui/common/file_dialogs.h"
#include "ui/networks/network_plan.h"
#include "ui/workspace/workspace.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QBoxLayout>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QTabWidget>

namespace firnlight {
namespace {

constexpr const char* movesKey = "network";
constexpr const char* markerSet = "sites";
constexpr QColor siteColour{255, 255, 255}, keptColour{170, 175, 185}, misplacedColour{230, 60, 50};

QString sensorsOffBy(const NetworkPlan& plan)
{
    return QString("sensors off by %1 %").arg(plan.sensorErrorPercent);
}

Chart countsChart(const NetworkPlan& plan)
{
    ChartSeries map{"Map", SeriesStyle::Bars}, mean{"Area's mean", SeriesStyle::Bars};
    ChartSeries perfect{"Map, perfect sensors", SeriesStyle::DashedLine};
    ChartAxis stations{.title = "Stations", .kind = AxisKind::Category};
    for (const auto& [count, scores] : plan.counts) {
        // With fewer than three the map's error is so large that it would flatten the rest.
        if (count < std::min(3, static_cast<int>(plan.sites.size())))
            continue;
        map.x.push_back(static_cast<double>(stations.categories.size()));
        stations.categories.push_back(QString::number(count));
        map.y.push_back(scores.noisyInterpolatedRmse);
        mean.y.push_back(scores.noisyUpscaledRmse);
        perfect.y.push_back(scores.interpolatedRmse);
    }
    mean.x = perfect.x = map.x;
    return {
        .title = "Error, " + sensorsOffBy(plan), .x = stations, .y = {"RMSE", "W/m2"}, .series = {map, mean, perfect}};
}

/// The held-out day that the network follows least well.
Chart dayChart(const NetworkScores& scores)
{
    const DayCurve& day = *std::ranges::max_element(scores.curves, {}, &DayCurve::frechetWm2);
    return {.title = "Worst test day, " + qText(formatIsoDate(day.day)),
            .x = {.kind = AxisKind::Time},
            .y = {"Area's mean", "W/m2"},
            .series = {{"From the network", SeriesStyle::Line, day.times, day.networkWm2},
                       {"True", SeriesStyle::DashedLine, day.times, day.areaWm2}}};
}

FigureTable sitesTable(const std::vector<PlannedSite>& sites)
{
    FigureTable table{{"Station", "Lat", "Lon", "Elevation (m)", "Slope (°)", "Aspect (°)"}};
    for (const PlannedSite& site : sites)
        table.rows.push_back({qText(site.name), site.place.latDeg, site.place.lonDeg, std::round(site.elevationM),
                              std::round(site.slopeDeg), std::round(site.aspectDeg)});
    return table;
}

QLabel* plainLabel(const QString& name)
{
    auto* label = new QLabel;
    label->setObjectName(name);
    label->setTextFormat(Qt::PlainText);
    return label;
}

/// The sites of the highest layer that `site` made: on the map, where they can be dragged, and with their scores.
class NetworkPanel final : public QWidget {
public:
    explicit NetworkPanel(Workspace& workspace) : m_workspace(workspace), m_document(workspace.document())
    {
        layOut();
        m_document.messages().reportFor(m_reader);
        connect(&m_simulator, &Worker::failed, this, [this](const Notice& error) {
            const QString message = withLabels(error.text);
            m_problem = "Moved sites cannot be scored: " + message;
            refresh();
        });
        connect(&m_document, &Document::layersChanged, this, [this] { followLayers(); });
        connect(&m_document, &Document::extraChanged, this, [this](const QString& key) {
            if (key == movesKey)
                refresh();
        });
        connect(&m_document.overlays(), &Overlays::markerClicked, this, [this](const QString& set) {
            if (set == markerSet)
                m_workspace.showPanel(this);
        });
        connect(&m_document.overlays(), &Overlays::markerDragged, this,
                [this](const QString& set, int index, GeoPoint place, bool dropped) {
                    if (set == markerSet)
                        moveSite(static_cast<std::size_t>(index), place, dropped);
                });
        refresh();
    }

protected:
    void showEvent(QShowEvent*) override { simulate(); }

private:
    void layOut()
    {
        m_note->setWordWrap(true);
        auto* scores = new QFormLayout;
        scores->addRow("Error of the map", m_mapError);
        scores->addRow(m_noisyTitle, m_noisyError);
        scores->addRow("Error of the area's mean", m_meanError);
        scores->addRow("Fréchet distance of a day", m_frechet);
        m_mapError->setToolTip("RMSE over all cells, on days and skies that the search did not see");
        m_meanError->setToolTip("RMSE of the area's mean, on days and skies that the search did not see");
        m_frechet->setToolTip("The largest gap between the network's day curve and the true one, shifts in time aside");
        m_counts->setObjectName("Error by number of stations");
        m_day->setObjectName("Day curve of the network");
        m_table->setObjectName("Planned sites");
        m_tabs->setObjectName("networkTabs");
        m_tabs->addTab(m_counts, "How Many?");
        m_tabs->addTab(m_day, "Day Curve");
        m_tabs->addTab(m_table, "Sites");

        auto* plan = new QPushButton("Plan…");
        connect(plan, &QPushButton::clicked, this,
                [this] { m_workspace.openTool("site", m_plan ? m_plan->arguments : Arguments{}); });
        m_reset->setAccessibleName("Put sites back");
        connect(m_reset, &QPushButton::clicked, this, [this] { m_document.setExtra(movesKey, {}, "Put Sites Back"); });
        m_export->setAccessibleName("Export sites");
        connect(m_export, &QPushButton::clicked, this, [this] { askToExport(); });
        auto* buttons = new QHBoxLayout;
        for (QPushButton* button : {plan, m_reset, m_export})
            buttons->addWidget(button);

        auto* column = new QVBoxLayout(this);
        column->addWidget(m_note);
        column->addLayout(scores);
        column->addWidget(m_tabs, 1);
        column->addLayout(buttons);
    }

    void followLayers()
    {
        const auto layer = std::ranges::find_if(m_document.layers(), [](const Layer& candidate) {
            return candidate.data && candidate.data->quantity == "representativeness" &&
                   !candidate.data->runRecord.empty();
        });
        const LayerDataPtr source = layer == m_document.layers().end() ? nullptr : layer->data;
        if (source == m_source)
            return;
        m_source = source;
        m_reader.cancel();
        m_simulator.cancel();
        m_plan.reset();
        m_study.reset();
        m_problem.clear();
        m_simulating = false;
        m_counts->setChart({});
        refresh();
        if (source)
            m_reader.run([file = source->runRecord](const Progress&) { return readNetworkPlan(file); },
                         [this](NetworkPlan plan) {
                             m_plan = std::move(plan);
                             m_counts->setChart(countsChart(*m_plan));
                             refresh();
                             if (isVisible())
                                 simulate();
                         });
    }

    void simulate()
    {
        if (!m_plan || std::exchange(m_simulating, true))
            return;
        m_simulator.run([plan = *m_plan](const Progress& progress) { return openStudy(plan, progress); },
                        [this](std::shared_ptr<const NetworkStudy> study) {
                            m_study = std::move(study);
                            refresh();
                        });
    }

    void moveSite(std::size_t index, GeoPoint place, bool dropped)
    {
        if (!m_plan || index >= m_plan->sites.size())
            return;
        const std::string& name = m_plan->sites[index].name;
        m_document.setExtra(movesKey, withMove(*m_plan, m_document.extra(movesKey), name, place), "Move " + qText(name),
                            markerSet);
        if (!dropped)
            return;
        m_document.endGesture();
        // Not earlier: a dock that opens would shift the map under the pointer.
        m_workspace.showPanel(this);
        simulate();
    }

    void refresh()
    {
        m_placed = {};
        bool moved = false;
        if (m_plan) {
            m_placed.sites = movedSites(*m_plan, m_document.extra(movesKey));
            moved = !std::ranges::equal(m_placed.sites, m_plan->sites, {}, &PlannedSite::place, &PlannedSite::place);
            m_placed.misplaced.resize(m_placed.sites.size());
            if (m_study)
                m_placed = place(*m_study, m_placed.sites);
        }
        showMarkers();
        showScores(moved);
        m_day->setChart(m_placed.scores ? dayChart(*m_placed.scores) : Chart{});
        m_table->setTable(sitesTable(m_placed.sites), "Planned sites");
        m_reset->setEnabled(moved);
        // Until a moved site is on its spot, its elevation and slope are those of the old one.
        m_export->setEnabled(m_plan && (m_study || !moved));
        m_note->setText(note());
    }

    void showMarkers()
    {
        std::vector<Marker> markers;
        for (std::size_t i = 0; i < m_placed.sites.size(); ++i) {
            const PlannedSite& site = m_placed.sites[i];
            const QColor colour = site.kept ? keptColour : m_placed.misplaced[i] ? misplacedColour : siteColour;
            markers.push_back({site.place, qText(site.name), colour, Marker::Shape::Diamond, false, !site.kept});
        }
        m_document.overlays().setMarkers(markerSet, std::move(markers));
    }

    void showScores(bool moved)
    {
        const auto text = [&](double NetworkScores::*score) -> QString {
            if (!m_plan || (moved && !m_placed.scores))
                return "–";
            const QString proposed = QString::number(m_plan->scores.*score, 'f', 1);
            return moved ? QString("%1 W/m² (was %2)").arg((*m_placed.scores).*score, 0, 'f', 1).arg(proposed)
                         : proposed + " W/m²";
        };
        m_mapError->setText(text(&NetworkScores::interpolatedRmse));
        m_noisyTitle->setText("… with " + (m_plan ? sensorsOffBy(*m_plan) : "real sensors"));
        m_noisyError->setText(text(&NetworkScores::noisyInterpolatedRmse));
        m_meanError->setText(text(&NetworkScores::upscaledRmse));
        m_frechet->setText(text(&NetworkScores::frechetWm2));
    }

    [[nodiscard]] QString note() const
    {
        if (!m_plan)
            return "Press Plan to find where a few stations would best stand for the whole area.";
        if (!m_study)
            return m_problem.isEmpty() ? "Simulating the light, so that moved sites can be scored…" : m_problem;
        QStringList misplaced;
        for (std::size_t i = 0; i < m_placed.sites.size(); ++i)
            if (m_placed.misplaced[i])
                misplaced.push_back(qText(m_placed.sites[i].name));
        if (!misplaced.isEmpty())
            return misplaced.join(", ") + ": this ground is too steep, excluded or outside the area.";
        return "Drag a site on the map or in 3D, and the scores follow. They are for simulated clear days.";
    }

    void askToExport()
    {
        const Path file = askWhereToSave(this, "Export Sites", "sites.gpx",
                                         "GPX for a receiver (*.gpx);;GeoPackage or table (*.gpkg *.csv)");
        if (file.empty())
            return;
        try {
            writeSites(file, m_placed.sites);
            m_document.messages().say({.text = "Saved the sites as " + qPath(file) + "."});
        } catch (const BadInput& error) {
            m_document.messages().say({Message::Level::Error, qText(error.what())});
        }
    }

    Workspace& m_workspace;
    Document& m_document;
    Worker m_reader, m_simulator;
    LayerDataPtr m_source;
    std::optional<NetworkPlan> m_plan;
    std::shared_ptr<const NetworkStudy> m_study;
    bool m_simulating = false; ///< stays set once the study has been asked for
    QString m_problem;
    PlacedNetwork m_placed;

    QLabel* m_note = plainLabel("networkNote");
    QLabel* m_mapError = plainLabel("networkMapError");
    QLabel* m_noisyTitle = plainLabel("networkNoisyTitle");
    QLabel* m_noisyError = plainLabel("networkNoisyError");
    QLabel* m_meanError = plainLabel("networkMeanError");
    QLabel* m_frechet = plainLabel("networkFrechet");
    QTabWidget* m_tabs = new QTabWidget;
    ChartView* m_counts = new ChartView;
    ChartView* m_day = new ChartView;
    TableView* m_table = new TableView;
    QPushButton* m_reset = new QPushButton("Put Back");
    QPushButton* m_export = new QPushButton("Export GPX…");
};

const Extension extension(70, [](Workspace& workspace) {
    auto* panel = new NetworkPanel(workspace);
    workspace.addPanel("Network", panel);
    workspace.setResultView("site", [&workspace, panel](const ToolResult& result) {
        // The panel draws the sites itself; as a layer they would show twice, and pass for stations with records.
        const std::vector<Layer>& layers = workspace.document().layers();
        const auto sites = std::ranges::find(layers, std::vector{result.outcome.folder / "sites.gpkg"}, &Layer::files);
        if (sites != layers.end())
            workspace.document().removeLayer(sites->id);
        workspace.showPanel(panel);
    });
});

} // namespace
} // namespace firnlight
