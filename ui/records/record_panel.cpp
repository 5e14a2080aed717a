#include "ui/common/theme.h"
#include "ui/records/record_figures.h"
#include "ui/workspace/workspace.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QSplitter>
#include <QTabWidget>

namespace firnlight {
namespace {

/// What the report says of one station.
struct Summary {
    std::string name;
    QString used, basis;
    FigureTable models;
};

std::vector<Summary> summariesIn(const Json& report)
{
    std::vector<Summary> all;
    for (const Json& station : report.at("stations")) {
        const auto textOf = [](const Json& json, const char* key) { return qText(json.at(key).get<std::string>()); };
        FigureTable models{{QObject::tr("Model"), QObject::tr("Fitted"), "RMSE", "MBE", "r²"}};
        for (const Json& model : station.value("models", Json::array())) {
            const Scores scores = scoresFrom(model.at("scores"));
            models.rows.push_back({textOf(model, "model"),
                                   model.at("calibrated") == true ? QObject::tr("yes") : QObject::tr("no"), scores.rmse,
                                   scores.mbe, scores.r2});
        }
        all.push_back(
            {station.at("name"),
             textOf(station, "model") + (station.at("calibrated") == true ? QObject::tr(", fitted") : QString()),
             textOf(station, "basis"), models});
    }
    return all;
}

/// The result of `sunshine` or `split`: the record with its trend, measured against estimated, and the models ranked.
class RecordPanel : public QWidget {
public:
    explicit RecordPanel(Workspace& workspace) : m_workspace(workspace)
    {
        setObjectName("long record");
        m_station->setAccessibleName(tr("Record's station"));
        m_station->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        m_station->setMinimumContentsLength(10);
        m_quantity->setAccessibleName(tr("Record's quantity"));
        m_quantity->addItem(tr("Global"), "global");
        m_quantity->addItem(tr("Direct"), "direct");
        m_quantity->addItem(tr("Diffuse"), "diffuse");
        m_map->setToolTip(tr("Downscale this record over the terrain"));
        m_map->setEnabled(false);
        m_table->setObjectName("Models");
        m_record->setObjectName("Yearly record");
        m_anomalies->setObjectName("Anomalies");
        m_scatter->setObjectName("Measured against estimated");
        m_record->setPlaceholder(tr("Run a tool under Tools > Records, with a results folder."));
        m_anomalies->setPlaceholder(tr("Anomalies need three whole years."));
        m_scatter->setPlaceholder(tr("The station has no measurements of this."));
        layOut();

        workspace.document().messages().reportFor(*m_worker);
        connect(&workspace.document(), &Document::wasReset, this, &RecordPanel::clear);
        connect(m_station, &QComboBox::currentIndexChanged, this, &RecordPanel::draw);
        connect(m_quantity, &QComboBox::currentIndexChanged, this, &RecordPanel::draw);
        connect(m_map, &QPushButton::clicked, this, [this] {
            m_workspace.openTool("downscale", {{"radiation", {m_rows.string()}}});
        });
    }

    [[nodiscard]] QSize sizeHint() const override { return {60 * fontMetrics().height(), 21 * fontMetrics().height()}; }

    void present(const ToolResult& result)
    {
        result.readOn(
            *m_worker,
            [](const ToolResult& read, const Progress& progress) {
                return std::pair(summariesIn(read.outcome.report), RecordFigures::read(read.outcome.results, progress));
            },
            [this, result](std::pair<std::vector<Summary>, RecordFigures> read) {
                take(result, std::move(read.first), std::move(read.second));
            });
    }

private:
    void layOut()
    {
        auto* top = new QHBoxLayout;
        top->addWidget(m_station, 1);
        top->addWidget(m_quantity);
        top->addWidget(m_map);
        auto* left = new QWidget;
        auto* side = new QVBoxLayout(left);
        side->setContentsMargins({});
        side->addLayout(top);
        side->addWidget(m_table, 1);
        side->addWidget(m_basis, 0, Qt::AlignTop);
        auto* tabs = new QTabWidget;
        tabs->setAccessibleName(tr("Record's charts"));
        tabs->setDocumentMode(true);
        tabs->addTab(m_record, tr("Trend"));
        tabs->addTab(m_anomalies, tr("Anomalies"));
        tabs->addTab(m_scatter, tr("Against Measurements"));
        auto* splitter = new QSplitter;
        splitter->addWidget(left);
        splitter->addWidget(tabs);
        splitter->setSizes({3800, 6200});
        auto* layout = new QVBoxLayout(this);
        layout->setContentsMargins(4, 4, 4, 4);
        layout->addWidget(splitter);
    }

    void clear()
    {
        m_worker->cancel();
        m_station->clear();
        m_map->setEnabled(false);
        m_table->setTable({});
        m_basis->clear();
        for (ChartView* view : {m_record, m_anomalies, m_scatter})
            view->setChart({});
    }

    void take(const ToolResult& result, std::vector<Summary> stations, RecordFigures figures)
    {
        const QSignalBlocker stationBlocker(m_station), quantityBlocker(m_quantity);
        m_isSplit = result.tool == "split";
        m_stations = std::move(stations);
        m_figures = std::move(figures);
        m_rows = result.outcome.folder / (m_isSplit ? "split.csv" : "daily.csv");
        m_map->setEnabled(!result.outcome.folder.empty());
        if (!result.outcome.folder.empty())
            m_record->setPlaceholder(tr("The record has no whole month."));
        m_station->clear();
        for (const Summary& station : m_stations)
            m_station->addItem(qText(station.name));
        m_quantity->setCurrentIndex(m_isSplit ? 2 : 0);
        draw();
        m_workspace.showPanel(this);
    }

    void draw()
    {
        if (m_station->currentIndex() < 0)
            return;
        const Summary& station = m_stations[static_cast<std::size_t>(m_station->currentIndex())];
        const std::string name = station.name, quantity = m_quantity->currentData().toString().toStdString();
        m_record->setChart(m_figures.record(name, quantity));
        m_anomalies->setChart(m_figures.anomalies(name, quantity));
        m_scatter->setChart(m_figures.scatter(name, quantity));

        FigureTable table = station.models;
        const QString scored = table.rows.empty()
                                   ? tr("There are no measurements to rank the models by.")
                                   : tr("Scores are of %1 radiation in W/m², for fitted models on years left out.")
                                         .arg(m_isSplit ? tr("diffuse") : tr("global"));
        m_basis->setText(tr("Used: %1. %2").arg(station.used, scored));
        m_basis->setToolTip(plainToolTip(station.basis));
        m_table->setVisible(!table.rows.empty());
        m_table->setTable(std::move(table), tr("Models at %1").arg(qText(name)));
    }

    Workspace& m_workspace;
    std::vector<Summary> m_stations;
    RecordFigures m_figures;
    Path m_rows;
    bool m_isSplit = false;
    Worker* m_worker = new Worker(this);
    QComboBox *m_station = new QComboBox, *m_quantity = new QComboBox;
    QPushButton* m_map = new QPushButton(tr("Map It…"));
    TableView* m_table = new TableView;
    QLabel* m_basis = noteLabel();
    ChartView *m_record = new ChartView, *m_anomalies = new ChartView, *m_scatter = new ChartView;
};

const Extension extension(44, [](Workspace& workspace) {
    auto* panel = new RecordPanel(workspace);
    workspace.addPanel(QObject::tr("Long Record"), panel, Qt::BottomDockWidgetArea);
    for (const char* tool : {"sunshine", "split"})
        workspace.setResultView(tool, [panel](const ToolResult& result) { panel->present(result); });
});

} // namespace
} // namespace firnlight
