#include "ui/workspace.h"
#include "ui/zonal/zonal_results.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QSplitter>

namespace firnlight {
namespace {

constexpr std::size_t largestShownBytes = std::size_t{64} << 20;

/// The table of a zonal run, and a chart of its current row.
class ZonalPanel : public QSplitter {
public:
    explicit ZonalPanel(Document& document)
    {
        addWidget(m_table);
        addWidget(m_chart);
        setSizes({4500, 5500});
        m_table->setObjectName("zonal table");
        m_chart->setObjectName("zonal chart");
        m_chart->setPlaceholder(tr("The means within outlines appear here after a run of the zonal tool."));
        document.reportFor(m_worker);
        connect(m_table, &TableView::rowPicked, this,
                [this](int row) { m_chart->setChart(zonalChart(m_results, row)); });
    }

    void load(const Outcome& outcome)
    {
        m_worker.run([file = outcome.folder / "zonal.csv", unit = qText(outcome.report.value("unit", ""))](
                         const Progress&) { return parseZonalCsv(readFile(file, largestShownBytes), unit); },
                     [this](ZonalResults results) {
                         m_results = std::move(results);
                         m_table->setTable(std::move(m_results.table), tr("Means within outlines"));
                         m_chart->setChart(zonalChart(m_results, 0));
                     });
    }

private:
    TableView* m_table = new TableView;
    ChartView* m_chart = new ChartView;
    Worker m_worker;
    ZonalResults m_results;
};

const Extension extension(44, [](Workspace& workspace) {
    auto* panel = new ZonalPanel(workspace.document());
    workspace.addPanel(QObject::tr("Zonal Means"), panel, Qt::BottomDockWidgetArea);
    workspace.setResultView("zonal", [&workspace, panel](const ToolResult& result) {
        panel->load(result.outcome);
        workspace.showPanel(panel);
    });
});

} // namespace
} // namespace firnlight
