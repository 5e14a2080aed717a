#include "ui/document/layer_facts.h"
#include "ui/workspace/workspace.h"
#include "ui/zonal/zonal_results.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QHeaderView>
#include <QSplitter>

namespace firnlight {
namespace {

/// Nothing if the file is not among the layers.
std::vector<GeoPoint> borderOf(const Document& document, const Path& file, const QString& name)
{
    const auto layer = std::ranges::find(document.layers(), std::vector{file}, &Layer::files);
    if (layer == document.layers().end() || !layer->data || !layer->data->shapes)
        return {};
    const std::vector<Outline>& outlines = layer->data->shapes->outlines;
    const auto outline = std::ranges::find(outlines, name.toStdString(), &Outline::name);
    return outline == outlines.end() ? std::vector<GeoPoint>() : placesAround(*outline, document.crs());
}

/// The table of a zonal run, with a chart of its current row, whose outline is marked on the map.
class ZonalPanel : public QSplitter {
public:
    explicit ZonalPanel(Document& document) : m_document(document)
    {
        addWidget(m_table);
        addWidget(m_chart);
        setSizes({4500, 5500});
        setStretchFactor(1, 1);
        m_table->horizontalHeader()->setStretchLastSection(false);
        m_table->setObjectName("zonal table");
        m_chart->setObjectName("zonal chart");
        m_chart->setPlaceholder(tr("The means within outlines appear here after a run of the zonal tool."));
        document.messages().reportFor(m_worker);
        connect(m_table, &TableView::rowPicked, this, [this](int row) { showRow(row); });
        connect(&document, &Document::wasReset, this, [this] {
            m_worker.cancel();
            present({});
        });
    }

    void load(const ToolResult& result)
    {
        const auto read = [](const ToolResult& run, const Progress& progress) {
            return std::pair(Path(run.arguments.at("outline").at(0)),
                             zonalResultsOf(run.outcome.results.table("zonal", progress),
                                            qText(run.outcome.report.value("unit", ""))));
        };
        result.readOn(m_worker, read, [this](std::pair<Path, ZonalResults> zones) {
            m_outlineFile = zones.first;
            present(std::move(zones.second));
        });
    }

protected:
    void hideEvent(QHideEvent* /*event*/) override { m_document.overlays().setTrack("zonal", {}); }

private:
    void present(ZonalResults results)
    {
        m_results = std::move(results);
        m_table->setTable(std::move(m_results.table), tr("Means within outlines"));
        const int tableWidth =
            std::min(m_table->horizontalHeader()->length() + 2 * fontMetrics().height(), width() * 2 / 3);
        if (!m_results.rows.empty())
            setSizes({tableWidth, width() - tableWidth});
        showRow(0);
    }

    void showRow(std::size_t row)
    {
        m_chart->setChart(zonalChart(m_results, row));
        m_document.overlays().setTrack("zonal", {row < m_results.rows.size()
                                                     ? borderOf(m_document, m_outlineFile, m_results.rows[row].outline)
                                                     : std::vector<GeoPoint>()});
    }

    Document& m_document;
    Path m_outlineFile;
    TableView* m_table = new TableView;
    ChartView* m_chart = new ChartView;
    Worker m_worker;
    ZonalResults m_results;
};

const Extension extension(44, [](Workspace& workspace) {
    auto* panel = new ZonalPanel(workspace.document());
    workspace.addPanel(QObject::tr("Zonal Means"), panel, Qt::BottomDockWidgetArea);
    workspace.setResultView("zonal", [&workspace, panel](const ToolResult& result) {
        panel->load(result);
        workspace.showPanel(panel);
    });
});

} // namespace
} // namespace firnlight
