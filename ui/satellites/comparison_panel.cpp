#include "engine/core/text.h"
#include "ui/workspace/workspace.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QLabel>
#include <QPushButton>
#include <QTabWidget>
#include <QVBoxLayout>

namespace firnlight {
namespace {

struct Grouping {
    const char* key;
    const char* title;
    const char* unit;
};
constexpr std::array<Grouping, 3> groupings{
    {{"by_slope", "Slope", "degrees"}, {"by_aspect", "Aspect", ""}, {"by_elevation", "Elevation", "m"}}};

double numberOf(const Json& object, const char* key)
{
    return object.contains(key) && object[key].is_number() ? object[key].get<double>() : NAN;
}

Chart barsOf(const Grouping& grouping, const Json& classes, const QString& unit)
{
    Chart chart{.title = QString("Differences by %1").arg(QString(grouping.title).toLower()),
                .x = {.title = grouping.title, .unit = grouping.unit, .kind = AxisKind::Category},
                .y = {.title = "Map − reference", .unit = unit},
                .series = {{"Mean (MBE)", SeriesStyle::Bars}, {"RMSE", SeriesStyle::Bars}}};
    const bool isElevation = std::string_view(grouping.unit) == "m";
    if (isElevation) { // too many bands for a label each
        chart.x.kind = AxisKind::Number;
        chart.series[0].style = chart.series[1].style = SeriesStyle::Line;
    }
    for (const Json& row : classes) {
        const double x =
            isElevation ? 0.5 * (numberOf(row, "from") + numberOf(row, "to")) : double(chart.x.categories.size());
        chart.x.categories << qText(row.value("class", "")).replace('-', "–");
        for (const auto& [series, key] : {std::pair{0, "mbe"}, {1, "rmse"}}) {
            chart.series[series].x.push_back(x);
            chart.series[series].y.push_back(numberOf(row, key));
        }
    }
    return chart;
}

FigureTable tableOf(const Json& report)
{
    FigureTable table{.columns = {"Cells", "n", "MBE", "RMSE", "R²"}};
    const auto add = [&](const QString& name, const Json& scores) {
        table.rows.push_back({name, qlonglong(numberOf(scores, "n")), numberOf(scores, "mbe"), numberOf(scores, "rmse"),
                              numberOf(scores, "r2")});
    };
    add("All", report);
    for (const Grouping& grouping : groupings)
        for (const Json& row : report.value(grouping.key, Json::array()))
            add(QString("%1 %2").arg(grouping.title, qText(row.value("class", ""))), row);
    return table;
}

struct Comparison {
    std::array<Path, 2> files;
    Chart scatter;
    std::array<Chart, groupings.size()> bars;
    FigureTable table;
};

Comparison readComparison(const ToolResult& result, const Progress& progress)
{
    const Json& report = result.outcome.report;
    const std::string unit = report.at("unit");
    const Scores scores = scoresFrom(report);
    Comparison read{{result.arguments.at("a").front(), result.arguments.at("b").front()},
                    {.title = "Map against reference",
                     .x = {"Reference", qText(unit)},
                     .y = {"Map", qText(unit)},
                     .oneToOne = true,
                     .note = QString("n %1\nMBE %2\nRMSE %3\nR² %4")
                                 .arg(QString::number(scores.n), valueText(scores.mbe, unit),
                                      valueText(scores.rmse, unit), valueText(scores.r2))},
                    {},
                    tableOf(report)};
    for (std::size_t i = 0; i < groupings.size(); ++i)
        if (report.contains(groupings[i].key))
            read.bars[i] = barsOf(groupings[i], report[groupings[i].key], qText(unit));
    if (!result.outcome.folder.empty()) {
        const Table pairs = result.outcome.results.table("pairs", progress);
        read.scatter.series = {{.style = SeriesStyle::Density, .x = pairs.numbers("b"), .y = pairs.numbers("a")}};
    }
    return read;
}

class ComparisonPanel final : public QWidget {
public:
    explicit ComparisonPanel(Workspace& workspace)
        : m_workspace(workspace), m_names(new QLabel), m_tabs(new QTabWidget), m_scatter(new ChartView),
          m_table(new TableView), m_swipe(new QPushButton("Swipe Between the Maps"))
    {
        setObjectName("Comparison");
        m_names->setTextFormat(Qt::PlainText);
        m_names->setWordWrap(true);
        m_scatter->setObjectName("Comparison scatter");
        m_scatter->setPlaceholder("Run Tools > Satellites > Compare two maps.");
        m_table->setObjectName("Comparison table");
        m_tabs->setObjectName("Comparison tabs");
        m_tabs->setDocumentMode(true);
        m_tabs->addTab(m_scatter, "Scatter");
        for (std::size_t i = 0; i < groupings.size(); ++i) {
            m_bars[i] = new ChartView;
            m_bars[i]->setObjectName(QString("Comparison %1").arg(groupings[i].key));
            m_bars[i]->setPlaceholder("This needs a comparison with a DEM.");
            m_tabs->addTab(m_bars[i], groupings[i].title);
        }
        m_tabs->addTab(m_table, "Table");
        m_swipe->setCheckable(true);
        m_swipe->setEnabled(false);
        auto* layout = new QVBoxLayout(this);
        layout->addWidget(m_names);
        layout->addWidget(m_tabs, 1);
        layout->addWidget(m_swipe);

        workspace.document().messages().reportFor(m_worker);
        connect(m_swipe, &QPushButton::toggled, this,
                [this](bool on) { m_workspace.setSwipe(on ? layerOf(m_files[0]) : 0, on ? layerOf(m_files[1]) : 0); });
        connect(&workspace.document(), &Document::layersChanged, this, &ComparisonPanel::offerSwipe);
        connect(&workspace.document(), &Document::wasReset, this, &ComparisonPanel::clear);
    }

    void showResult(const ToolResult& result)
    {
        clear();
        result.readOn(m_worker, readComparison, [this](const Comparison& read) {
            m_files = read.files;
            m_names->setText(QString("Map: %1\nReference: %2").arg(nameOf(m_files[0]), nameOf(m_files[1])));
            for (std::size_t i = 0; i < groupings.size(); ++i)
                m_bars[i]->setChart(read.bars[i]);
            m_table->setTable(read.table, "Scores of the map against the reference");
            m_scatter->setChart(read.scatter);
            offerSwipe();
            m_tabs->setCurrentWidget(read.scatter.series.empty() ? static_cast<QWidget*>(m_table) : m_scatter);
            m_workspace.showPanel(this);
        });
    }

private:
    [[nodiscard]] LayerId layerOf(const Path& file) const
    {
        for (const Layer& layer : m_workspace.document().layers())
            if (layer.files == std::vector{file})
                return layer.id;
        return 0;
    }

    [[nodiscard]] QString nameOf(const Path& file) const
    {
        const Layer* layer = m_workspace.document().layer(layerOf(file));
        return layer != nullptr ? qText(layer->name) : qPath(file.parent_path().filename() / file.filename());
    }

    void offerSwipe()
    {
        m_swipe->setEnabled(layerOf(m_files[0]) != 0 && layerOf(m_files[1]) != 0);
        m_swipe->setChecked(m_swipe->isChecked() && m_swipe->isEnabled());
    }

    void clear()
    {
        m_worker.cancel();
        m_files = {};
        offerSwipe();
        m_names->clear();
        m_scatter->setChart({});
        m_table->setTable({});
        for (ChartView* bars : m_bars)
            bars->setChart({});
    }

    Workspace& m_workspace;
    QLabel* m_names;
    QTabWidget* m_tabs;
    ChartView* m_scatter;
    std::array<ChartView*, groupings.size()> m_bars{};
    TableView* m_table;
    QPushButton* m_swipe;
    std::array<Path, 2> m_files;
    Worker m_worker;
};

const Extension extension(61, [](Workspace& workspace) {
    auto* panel = new ComparisonPanel(workspace);
    workspace.addPanel("Comparison", panel);
    workspace.setResultView("compare", [panel](const ToolResult& result) { panel->showResult(result); });
});

} // namespace
} // namespace firnlight
