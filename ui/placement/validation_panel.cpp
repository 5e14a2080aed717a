#include "engine/io/results/point_table.h"
#include "ui/workspace/workspace.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QPushButton>
#include <QSplitter>
#include <QTabWidget>

namespace firnlight {
namespace {

QString methodTitle(const std::string& method)
{
    static const std::map<std::string, QString> titles{{"raw", QObject::tr("Raw source")},
                                                       {"downscaled", QObject::tr("Downscaled")},
                                                       {"extrapolated", QObject::tr("Extrapolated")},
                                                       {"paper", QObject::tr("Paper's method")},
                                                       {"all_sky", QObject::tr("All-sky method")}};
    return titles.contains(method) ? titles.at(method) : qText(method);
}

double numberOf(const Json& value)
{
    return value.is_number() ? value.get<double>() : NAN;
}

QString scoresNote(const Json& scores)
{
    return QString("MBE %1\nRMSE %2").arg(valueText(numberOf(scores["mbe"])), valueText(numberOf(scores["rmse"])));
}

/// Adds a point to a line, after a break if the one before is not its neighbour.
void extend(ChartSeries& line, UnixTime time, double seconds, double value)
{
    if (!line.x.empty() && time - line.x.back() > 1.5 * seconds) {
        line.x.push_back(line.x.back() + seconds);
        line.y.push_back(NAN);
    }
    line.x.push_back(time);
    line.y.push_back(value);
}

/// The result of `validate`: a scatter plot for each method, the series, and the scores side by side.
class ValidationPanel : public QWidget {
public:
    explicit ValidationPanel(Workspace& workspace) : m_workspace(workspace)
    {
        setObjectName("validation");
        m_scale->addItems({tr("Days"), tr("Intervals")});
        m_scale->setAccessibleName(tr("Pairs"));
        m_station->setAccessibleName(tr("Station"));
        m_station->setSizeAdjustPolicy(QComboBox::AdjustToContents);
        auto* again = new QPushButton(tr("Validate…"));
        auto* top = new QHBoxLayout;
        top->addWidget(m_station);
        top->addWidget(m_scale);
        top->addStretch();
        top->addWidget(again);
        auto* scatters = new QWidget;
        scatters->setLayout(m_scatterRow);
        m_scatterRow->setContentsMargins({});
        m_scatterRow->setSpacing(0);
        auto* tabs = new QTabWidget;
        tabs->setDocumentMode(true);
        tabs->addTab(scatters, tr("Scatter"));
        tabs->addTab(m_series, tr("Time Series"));
        auto* scores = new QWidget;
        auto* side = new QVBoxLayout(scores);
        side->setContentsMargins({});
        side->addLayout(top);
        side->addWidget(m_table);
        auto* splitter = new QSplitter;
        splitter->addWidget(scores);
        splitter->addWidget(tabs);
        splitter->setSizes({4200, 5800});
        auto* layout = new QVBoxLayout(this);
        layout->setContentsMargins(4, 4, 4, 4);
        layout->addWidget(splitter);

        workspace.document().reportFor(*m_worker);
        connect(again, &QPushButton::clicked, this, [this] {
            Arguments preset = m_arguments;
            preset.erase("out");
            m_workspace.openTool("validate", preset);
        });
        connect(&workspace.document(), &Document::wasReset, this, [this] {
            m_worker->cancel();
            clear();
        });
        connect(m_station, &QComboBox::currentIndexChanged, this, &ValidationPanel::draw);
        connect(m_scale, &QComboBox::currentIndexChanged, this, &ValidationPanel::draw);
        connect(m_series, &ChartView::picked, this, [this](double time) { m_workspace.document().setTime(time); });
    }

    [[nodiscard]] QSize sizeHint() const override { return {60 * fontMetrics().height(), 21 * fontMetrics().height()}; }

    void present(const ToolResult& result)
    {
        m_worker->run(
            [folder = result.outcome.folder](const Progress& progress) {
                if (folder.empty())
                    return Pairs{};
                return Pairs{readPointTable(folder / "daily.csv", progress),
                             readPointTable(folder / "pairs.csv", progress)};
            },
            [this, result](Pairs pairs) { take(result, std::move(pairs)); });
    }

private:
    using Pairs = std::array<PointTable, 2>; ///< in the order of m_scale

    void clear()
    {
        m_methods.clear();
        m_arguments.clear();
        m_station->clear();
        m_table->setTable({});
        m_series->setChart({});
        qDeleteAll(m_scatters);
        m_scatters.clear();
    }

    void take(const ToolResult& result, Pairs pairs)
    {
        clear();
        const QSignalBlocker stationBlocker(m_station), scaleBlocker(m_scale);
        m_report = result.outcome.report;
        m_arguments = result.arguments;
        m_pairs = std::move(pairs);
        m_methods = m_report["methods"].get<std::vector<std::string>>();
        if (m_report["stations"].size() > 1)
            m_station->addItem(tr("All stations"), -1);
        for (std::size_t i = 0; i < m_report["stations"].size(); ++i)
            m_station->addItem(qText(m_report["stations"][i]["name"].get<std::string>()), int(i));
        m_scale->setCurrentIndex(numberOf(m_report[m_methods.front()]["daily"]["n"]) < 5.0 ? 1 : 0);
        for (std::size_t i = 0; i < m_methods.size(); ++i) {
            m_scatterRow->addWidget(m_scatters.emplace_back(new ChartView));
            m_scatters.back()->setPlaceholder(
                result.outcome.folder.empty() ? tr("Choose an output folder to see the pairs.") : tr("No pairs."));
        }
        draw();
        m_workspace.showPanel(this);
    }

    void draw()
    {
        if (m_methods.empty())
            return;
        const bool daily = m_scale->currentIndex() == 0;
        const int station = m_station->currentData().toInt();
        const Json& report = station < 0 ? m_report : m_report["stations"][std::size_t(station)];
        const QString unit = prettyUnit(daily ? m_report["daily_unit"].get<std::string>() : "W/m2");
        std::vector<Json> scores;
        for (const std::string& method : m_methods)
            scores.push_back(report[method][daily ? "daily" : "interval"]);
        drawTable(scores, unit);

        const PointTable& table = m_pairs[daily ? 0 : 1];
        std::vector<const PointTable::Rows*> chosen;
        for (const PointTable::Rows& rows : table.stations)
            if (station < 0 || qText(rows.station) == m_station->currentText())
                chosen.push_back(&rows);
        drawScatters(table, chosen, scores, unit);
        m_series->setChart(chosen.empty() ? Chart{} : seriesOf(table, *chosen.front(), unit));
    }

    void drawTable(const std::vector<Json>& scores, const QString& unit)
    {
        FigureTable table{{tr("Method (%1)").arg(unit), "RMSE", "MBE", "r²", "n", "MAE", "RMSE %", "MBE %"}};
        for (std::size_t i = 0; i < m_methods.size(); ++i) {
            QVariantList& row = table.rows.emplace_back(QVariantList{methodTitle(m_methods[i])});
            for (const char* key : {"rmse", "mbe", "r2", "n", "mae", "rmse_percent", "mbe_percent"})
                row << numberOf(scores[i][key]);
        }
        m_table->setTable(std::move(table),
                          tr("Scores: %1, %2").arg(m_station->currentText(), m_scale->currentText().toLower()));
    }

    void drawScatters(const PointTable& table, const std::vector<const PointTable::Rows*>& chosen,
                      const std::vector<Json>& scores, const QString& unit)
    {
        const auto gather = [&](const std::string& column) {
            std::vector<double> values;
            for (const PointTable::Rows* rows : chosen)
                std::ranges::copy(rows->values[table.column(column)], std::back_inserter(values));
            return values;
        };
        // One range for all, so that the methods can be compared by eye.
        double top = 0.0;
        for (const std::string& column : table.columns)
            for (const double value : column == "seconds" ? std::vector<double>() : gather(column))
                top = std::max(top, 1.04 * value);
        for (std::size_t i = 0; i < m_methods.size(); ++i) {
            ChartSeries points{.x = gather("measured"), .y = gather(m_methods[i]), .colour = seriesColour(int(i))};
            points.style = points.x.size() > 3000 ? SeriesStyle::Density : SeriesStyle::Points;
            m_scatters[i]->setChart({.title = methodTitle(m_methods[i]),
                                     .x = {.title = tr("Measured"), .unit = unit, .min = 0.0, .max = top},
                                     .y = {.title = tr("Estimated"), .unit = unit, .min = 0.0, .max = top},
                                     .series = {std::move(points)},
                                     .oneToOne = true,
                                     .note = scoresNote(scores[i])});
        }
    }

    [[nodiscard]] Chart seriesOf(const PointTable& table, const PointTable::Rows& rows, const QString& unit) const
    {
        const Clock& clock = m_workspace.document().clock();
        Chart chart{.title = qText(rows.station),
                    .x = {.unit = clock.name(),
                          .kind = AxisKind::Time,
                          .utcOffsetHours = clock.offsetSeconds() / secondsPerHour},
                    .y = {.unit = unit, .min = 0.0}};
        const std::vector<double>& seconds = rows.values[table.column("seconds")];
        const auto add = [&](ChartSeries line, const std::string& column) {
            const std::vector<double>& values = rows.values[table.column(column)];
            for (std::size_t row = 0; row < rows.times.size(); ++row)
                extend(line, rows.times[row], seconds[row], values[row]);
            chart.series.push_back(std::move(line));
        };
        for (std::size_t i = 0; i < m_methods.size(); ++i)
            add({.name = methodTitle(m_methods[i]), .colour = seriesColour(int(i))}, m_methods[i]);
        add({.name = tr("Measured"), .style = SeriesStyle::DashedLine}, "measured");
        return chart;
    }

    Workspace& m_workspace;
    Worker* m_worker = new Worker(this);
    QComboBox *m_station = new QComboBox, *m_scale = new QComboBox;
    TableView* m_table = new TableView;
    ChartView* m_series = new ChartView;
    QHBoxLayout* m_scatterRow = new QHBoxLayout;
    std::vector<ChartView*> m_scatters;
    Json m_report;
    Arguments m_arguments;
    Pairs m_pairs;
    std::vector<std::string> m_methods;
};

const Extension extension(41, [](Workspace& workspace) {
    auto* panel = new ValidationPanel(workspace);
    workspace.addPanel(QObject::tr("Validation"), panel, Qt::BottomDockWidgetArea);
    workspace.setResultView("validate", [panel](const ToolResult& result) { panel->present(result); });
});

} // namespace
} // namespace firnlight
