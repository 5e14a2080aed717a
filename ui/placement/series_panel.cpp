#include "ui/workspace/workspace.h"
#include "widgets/charts/chart_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QBoxLayout>
#include <QComboBox>

namespace firnlight {
namespace {

/// The result of `series`: one point's light through time, by its parts.
class SeriesPanel : public QWidget {
public:
    explicit SeriesPanel(Workspace& workspace) : m_workspace(workspace)
    {
        setObjectName("series");
        m_station->setAccessibleName(tr("Station"));
        m_station->setSizeAdjustPolicy(QComboBox::AdjustToContents);
        m_station->hide();
        m_chart->setPlaceholder(tr("The result of Series at points appears here."));
        auto* layout = new QVBoxLayout(this);
        layout->setContentsMargins(4, 4, 4, 4);
        layout->addWidget(m_station, 0, Qt::AlignLeft);
        layout->addWidget(m_chart, 1);
        workspace.document().messages().reportFor(*m_worker);
        connect(&workspace.document(), &Document::wasReset, this, [this] {
            m_worker->cancel();
            m_station->hide();
            m_chart->setChart({});
        });
        connect(m_station, &QComboBox::currentIndexChanged, this, &SeriesPanel::draw);
        connect(m_chart, &ChartView::picked, this,
                [this](double time) { m_workspace.document().timeline().setTime(time); });
    }

    void present(const ToolResult& result)
    {
        result.readOn(*m_worker, chartsOf, [this](std::vector<Chart> charts) {
            m_station->clear();
            m_charts = std::move(charts);
            for (const Chart& chart : m_charts)
                m_station->addItem(chart.title);
            m_station->setVisible(m_station->count() > 1);
            m_workspace.showPanel(this);
        });
    }

private:
    static std::vector<Chart> chartsOf(const ToolResult& result, const Progress& progress)
    {
        std::vector<Chart> charts;
        for (const auto& [station, rows] : result.outcome.results.table("series", progress).groups("station")) {
            const auto part = [&table = rows](const char* column, const QString& name, const QColor& colour) {
                return ChartSeries{name, table.rows() > 1 ? SeriesStyle::Area : SeriesStyle::Points, table.times(),
                                   table.numbers(column), colour};
            };
            charts.push_back(
                {.title = qText(station), .y = {.title = tr("Irradiance"), .unit = prettyUnit("W/m2"), .min = 0.0}});
            charts.back().series = {part("reflected", tr("Reflected"), reflectedColour),
                                    part("diffuse", tr("Diffuse"), diffuseColour),
                                    part("direct", tr("Direct"), directColour)};
            if (rows.has("uncertainty")) {
                ChartSeries total{tr("Global ± 1 σ"), rows.rows() > 1 ? SeriesStyle::Line : SeriesStyle::Points,
                                  rows.times(), rows.numbers("global"), QColor(90, 90, 90)};
                total.widenBy(rows.numbers("uncertainty"));
                charts.back().series.push_back(std::move(total));
            }
        }
        return charts;
    }

    void draw(int station)
    {
        if (station < 0)
            return;
        const Clock& clock = m_workspace.document().timeline().clock();
        Chart chart = m_charts[std::size_t(station)];
        chart.x = {
            .unit = clock.name(), .kind = AxisKind::Time, .utcOffsetHours = clock.offsetSeconds() / secondsPerHour};
        m_chart->setChart(std::move(chart));
    }

    Workspace& m_workspace;
    Worker* m_worker = new Worker(this);
    QComboBox* m_station = new QComboBox;
    ChartView* m_chart = new ChartView;
    std::vector<Chart> m_charts;
};

const Extension extension(42, [](Workspace& workspace) {
    auto* panel = new SeriesPanel(workspace);
    workspace.addPanel(QObject::tr("Point Series"), panel, Qt::BottomDockWidgetArea);
    workspace.setResultView("series", [panel](const ToolResult& result) { panel->present(result); });
});

} // namespace
} // namespace firnlight
