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

QString methodTitle(const std::vector<std::string>& methods, std::size_t index)
{
    const std::string& method = methods[index];
    if (method == "downscaled" && std::ranges::count(methods, "product_alone") > 0)
        return QObject::tr("Product and stations");
    static const std::map<std::string, QString> titles{{"raw", QObject::tr("Raw source")},
                                                       {"downscaled", QObject::tr("Downscaled")},
                                                       {"extrapolated", QObject::tr("Extrapolated")},
                                                       {"product_alone", QObject::tr("Product alone")},
                                                       {"stations_alone", QObject::tr("Other stations alone")},
                                                       {"paper", QObject::tr("Paper's method")},
                                                       {"all_sky", QObject::tr("All-sky method")}};
    return titles.contains(method) ? titles.at(method) : qText(method);
}

/// One station, or all of them, by day or by interval.
struct Comparison {
    std::vector<Scores> scores; ///< of each method
    Table pairs;                ///< has no columns if the run kept none
};

struct Validation {
    Arguments arguments;
    std::vector<std::string> methods;
    std::string dailyUnit;
    std::vector<std::pair<QString, std::array<Comparison, 2>>> stations; ///< by day, and by interval
};

Validation readValidation(const ToolResult& result, const Progress& progress)
{
    const Json& report = result.outcome.report;
    Validation read{result.arguments, report.at("methods"), report.at("daily_unit")};
    std::array<Table, 2> tables;
    if (!result.outcome.folder.empty())
        tables = {result.outcome.results.table("daily", progress), result.outcome.results.table("pairs", progress)};
    const auto add = [&](const QString& name, const Json& scores, bool isAll) {
        auto& comparisons = read.stations.emplace_back(name, std::array<Comparison, 2>()).second;
        for (std::size_t scale = 0; scale < 2; ++scale) {
            for (const std::string& method : read.methods)
                comparisons[scale].scores.push_back(
                    scoresFrom(scores.at(method).at(scale == 0 ? "daily" : "interval")));
            if (result.outcome.folder.empty())
                continue;
            std::vector<std::string> needed = read.methods;
            needed.insert(needed.end(), {"measured", "seconds"});
            for (const std::string& column : needed)
                static_cast<void>(tables[scale].numbers(column));
            static_cast<void>(tables[scale].times());
            for (auto& [station, rows] : tables[scale].groups("station"))
                if (isAll || qText(station) == name)
                    comparisons[scale].pairs = isAll ? tables[scale] : std::move(rows);
        }
    };
    if (report.at("stations").size() > 1)
        add(QObject::tr("All stations"), report, true);
    for (const Json& station : report.at("stations"))
        add(qText(station.at("name").get<std::string>()), station, false);
    static_cast<void>(read.stations.at(0).second[0].scores.at(0));
    return read;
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

        workspace.document().messages().reportFor(*m_worker);
        connect(again, &QPushButton::clicked, this, [this] {
            Arguments preset = m_read.arguments;
            preset.erase("out");
            m_workspace.openTool("validate", preset);
        });
        connect(&workspace.document(), &Document::wasReset, this, [this] {
            m_worker->cancel();
            clear();
        });
        connect(m_station, &QComboBox::currentIndexChanged, this, &ValidationPanel::draw);
        connect(m_scale, &QComboBox::currentIndexChanged, this, &ValidationPanel::draw);
        connect(m_series, &ChartView::picked, this,
                [this](double time) { m_workspace.document().timeline().setTime(time); });
    }

    [[nodiscard]] QSize sizeHint() const override { return {60 * fontMetrics().height(), 21 * fontMetrics().height()}; }

    void present(const ToolResult& result)
    {
        result.readOn(*m_worker, readValidation, [this](Validation read) { take(std::move(read)); });
    }

private:
    void clear()
    {
        m_read = {};
        m_station->clear();
        m_table->setTable({});
        m_series->setChart({});
        qDeleteAll(m_scatters);
        m_scatters.clear();
    }

    void take(Validation read)
    {
        clear();
        const QSignalBlocker stationBlocker(m_station), scaleBlocker(m_scale);
        m_read = std::move(read);
        for (const auto& station : m_read.stations)
            m_station->addItem(station.first);
        m_scale->setCurrentIndex(m_read.stations.front().second[0].scores.front().n < 5 ? 1 : 0);
        for (std::size_t i = 0; i < m_read.methods.size(); ++i) {
            m_scatterRow->addWidget(m_scatters.emplace_back(new ChartView));
            m_scatters.back()->setPlaceholder(tr("No pairs. They are kept only with a results folder."));
        }
        draw();
        m_workspace.showPanel(this);
    }

    void draw()
    {
        if (m_read.stations.empty())
            return;
        const auto& [scores, pairs] = m_read.stations[m_station->currentIndex()].second[m_scale->currentIndex()];
        const QString unit = prettyUnit(m_scale->currentIndex() == 0 ? m_read.dailyUnit : "W/m2");
        drawTable(scores, unit);
        drawScatters(pairs, scores, unit);
        m_series->setChart(pairs.rows() == 0 ? Chart{} : seriesOf(pairs.groups("station").front().second, unit));
    }

    void drawTable(const std::vector<Scores>& scores, const QString& unit)
    {
        FigureTable table{{tr("Method (%1)").arg(unit), "RMSE", "MBE", "r²", "n", "MAE", "RMSE %", "MBE %"}};
        for (std::size_t i = 0; i < m_read.methods.size(); ++i) {
            const Scores& s = scores[i];
            table.rows.push_back(
                {methodTitle(m_read.methods, i), s.rmse, s.mbe, s.r2, double(s.n), s.mae, s.rmsePercent, s.mbePercent});
        }
        m_table->setTable(std::move(table),
                          tr("Scores: %1, %2").arg(m_station->currentText(), m_scale->currentText().toLower()));
    }

    void drawScatters(const Table& pairs, const std::vector<Scores>& scores, const QString& unit)
    {
        const auto gather = [&](const std::string& column) {
            return pairs.rows() > 0 ? pairs.numbers(column) : std::vector<double>();
        };
        // One range for all, so that the methods can be compared by eye.
        double top = 0.0;
        for (std::size_t i = 0; i <= m_read.methods.size(); ++i)
            for (const double value : gather(i < m_read.methods.size() ? m_read.methods[i] : "measured"))
                top = std::max(top, 1.04 * value);
        for (std::size_t i = 0; i < m_read.methods.size(); ++i) {
            ChartSeries points{.x = gather("measured"), .y = gather(m_read.methods[i]), .colour = seriesColour(int(i))};
            points.style = points.x.size() > 3000 ? SeriesStyle::Density : SeriesStyle::Points;
            m_scatters[i]->setChart(
                {.title = methodTitle(m_read.methods, i),
                 .x = {.title = tr("Measured"), .unit = unit, .min = 0.0, .max = top},
                 .y = {.title = tr("Estimated"), .unit = unit, .min = 0.0, .max = top},
                 .series = {std::move(points)},
                 .oneToOne = true,
                 .note = QString("MBE %1\nRMSE %2").arg(valueText(scores[i].mbe), valueText(scores[i].rmse))});
        }
    }

    [[nodiscard]] Chart seriesOf(const Table& rows, const QString& unit) const
    {
        const Clock& clock = m_workspace.document().timeline().clock();
        Chart chart{.title = qText(rows.textAt("station", 0)),
                    .x = {.unit = clock.name(),
                          .kind = AxisKind::Time,
                          .utcOffsetHours = clock.offsetSeconds() / secondsPerHour},
                    .y = {.unit = unit, .min = 0.0}};
        const std::vector<double>& seconds = rows.numbers("seconds");
        const auto add = [&](ChartSeries line, const std::string& column) {
            const std::vector<double>& values = rows.numbers(column);
            for (std::size_t row = 0; row < rows.rows(); ++row)
                extend(line, rows.times()[row], seconds[row], values[row]);
            chart.series.push_back(std::move(line));
        };
        for (std::size_t i = 0; i < m_read.methods.size(); ++i)
            add({.name = methodTitle(m_read.methods, i), .colour = seriesColour(int(i))}, m_read.methods[i]);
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
    Validation m_read;
};

const Extension extension(41, [](Workspace& workspace) {
    auto* panel = new ValidationPanel(workspace);
    workspace.addPanel(QObject::tr("Validation"), panel, Qt::BottomDockWidgetArea);
    workspace.setResultView("validate", [panel](const ToolResult& result) { panel->present(result); });
});

} // namespace
} // namespace firnlight
