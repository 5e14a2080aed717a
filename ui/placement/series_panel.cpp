#include "engine/io/results/point_table.h"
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
        workspace.document().reportFor(*m_worker);
        connect(&workspace.document(), &Document::wasReset, this, [this] {
            m_worker->cancel();
            m_station->hide();
            m_chart->setChart({});
        });
        connect(m_station, &QComboBox::currentIndexChanged, this, &SeriesPanel::draw);
        connect(m_chart, &ChartView::picked, this, [this](double time) { m_workspace.document().setTime(time); });
    }

    void present(const ToolResult& result)
    {
        m_worker->run([file = result.outcome.folder /
                              "series.csv"](const Progress& progress) { return readPointTable(file, progress); },
                      [this](PointTable table) {
                          m_station->clear();
                          m_table = std::move(table);
                          for (const PointTable::Rows& rows : m_table.stations)
                              m_station->addItem(qText(rows.station));
                          m_station->setVisible(m_station->count() > 1);
                          m_workspace.showPanel(this);
                      });
    }

private:
    void draw(int station)
    {
        if (station < 0)
            return;
        const PointTable::Rows& rows = m_table.stations[std::size_t(station)];
        const Clock& clock = m_workspace.document().clock();
        const auto part = [&](const char* column, const QString& name, const QColor& colour) {
            return ChartSeries{name, rows.times.size() > 1 ? SeriesStyle::Area : SeriesStyle::Points, rows.times,
                               rows.values[m_table.column(column)], colour};
        };
        m_chart->setChart(
            {.title = qText(rows.station),
             .x = {.unit = clock.name(),
                   .kind = AxisKind::Time,
                   .utcOffsetHours = clock.offsetSeconds() / secondsPerHour},
             .y = {.title = tr("Irradiance"), .unit = prettyUnit("W/m2"), .min = 0.0},
             .series = {part("reflected", tr("Reflected"), reflectedColour),
                        part("diffuse", tr("Diffuse"), diffuseColour), part("direct", tr("Direct"), directColour)}});
    }

    Workspace& m_workspace;
    Worker* m_worker = new Worker(this);
    QComboBox* m_station = new QComboBox;
    ChartView* m_chart = new ChartView;
    PointTable m_table;
};

const Extension extension(42, [](Workspace& workspace) {
    auto* panel = new SeriesPanel(workspace);
    workspace.addPanel(QObject::tr("Point Series"), panel, Qt::BottomDockWidgetArea);
    workspace.setResultView("series", [panel](const ToolResult& result) { panel->present(result); });
});

} // namespace
} // namespace firnlight
