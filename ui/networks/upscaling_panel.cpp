#include "engine/core/text.h"
#include "ui/workspace/workspace.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QSplitter>
#include <QTabWidget>

namespace firnlight {
namespace {

/// Two columns of one of the run's own tables; times become UnixTime, and empty cells NaN.
ChartSeries readColumns(const Path& file, std::size_t xColumn, std::size_t yColumn)
{
    const auto value = [](std::string_view cell) {
        return parseNumber(cell).value_or(parseIsoTime(cell).value_or(NAN));
    };
    const std::string text = readFile(file, std::size_t{1} << 31U);
    const std::vector<std::string_view> lines = split(text, '\n');
    ChartSeries series;
    for (const std::string_view line : std::span(lines).subspan(1))
        if (const auto cells = split(line, ','); cells.size() > std::max(xColumn, yColumn)) {
            series.x.push_back(value(cells[xColumn]));
            series.y.push_back(value(cells[yColumn]));
        }
    return series;
}

double scoreOf(const Json& scores, const char* name)
{
    return scores.at(name).is_number() ? scores.at(name).get<double>() : NAN;
}

FigureTable leftOutTable(const Json& report)
{
    FigureTable table{{"Station left out", "MBE (W/m²)", "RMSE (W/m²)", "r²"}};
    const auto add = [&](const QString& name, const Json& scores) {
        table.rows.push_back({name, scoreOf(scores, "mbe"), scoreOf(scores, "rmse"), scoreOf(scores, "r2")});
    };
    for (const Json& station : report.at("stations"))
        add(qText(station.at("name").get<std::string>()), station.at("leave_one_out"));
    add("Each in turn", report.at("leave_one_out"));
    return table;
}

/// The results of `upscale`: the area's mean, how well each station follows from the others, and a product's scores.
class UpscalingPanel final : public QSplitter {
public:
    explicit UpscalingPanel(Document& document)
    {
        auto* tabs = new QTabWidget;
        tabs->setObjectName("upscalingTabs");
        tabs->setDocumentMode(true);
        m_mean->setObjectName("Upscaled mean");
        m_leftOut->setObjectName("Stations left out");
        m_product->setObjectName("Product against the upscaled mean");
        m_mean->setPlaceholder("Run Tools > Networks > Upscale stations.");
        m_product->setPlaceholder("Give the tool a product to score.");
        tabs->addTab(m_mean, "Area's Mean");
        tabs->addTab(m_product, "Product");
        addWidget(m_leftOut);
        addWidget(tabs);
        setSizes({4000, 6000});
        setContentsMargins(4, 4, 4, 4);
        document.reportFor(m_reader);
        connect(&document, &Document::wasReset, this, [this] { clear(); });
    }

    [[nodiscard]] QSize sizeHint() const override { return {60 * fontMetrics().height(), 21 * fontMetrics().height()}; }

    void present(const Outcome& outcome)
    {
        clear();
        m_leftOut->setTable(leftOutTable(outcome.report), "Each station, estimated from the others");
        m_reader.run([outcome](const Progress&) { return chartsOf(outcome); },
                     [this](std::pair<Chart, Chart> charts) {
                         m_mean->setChart(std::move(charts.first));
                         m_product->setChart(std::move(charts.second));
                     });
    }

private:
    void clear()
    {
        m_reader.cancel();
        m_mean->setChart({});
        m_leftOut->setTable({});
        m_product->setChart({});
    }

    static std::pair<Chart, Chart> chartsOf(const Outcome& outcome)
    {
        const Chart mean{.title = "The area's mean, from the stations",
                         .x = {.kind = AxisKind::Time},
                         .y = {"On the slopes", "W/m2"},
                         .series = {readColumns(outcome.folder / "upscaled.csv", 0, 1)}};
        if (!outcome.report.contains("product_scores"))
            return {mean, {}};
        const Json& scores = outcome.report["product_scores"];
        ChartSeries pairs = readColumns(outcome.folder / "pixels.csv", 4, 3);
        pairs.style = pairs.x.size() > 3000 ? SeriesStyle::Density : SeriesStyle::Points;
        return {mean,
                {.title = "The product's pixels",
                 .x = {"Upscaled mean", "W/m2"},
                 .y = {"Product", "W/m2"},
                 .series = {std::move(pairs)},
                 .oneToOne = true,
                 .note = "MBE " + valueText(scoreOf(scores, "mbe"), "W/m2") + "\nRMSE " +
                         valueText(scoreOf(scores, "rmse"), "W/m2")}};
    }

    Worker m_reader;
    ChartView* m_mean = new ChartView;
    TableView* m_leftOut = new TableView;
    ChartView* m_product = new ChartView;
};

const Extension extension(71, [](Workspace& workspace) {
    auto* panel = new UpscalingPanel(workspace.document());
    workspace.addPanel("Upscaling", panel, Qt::BottomDockWidgetArea);
    workspace.setResultView("upscale", [&workspace, panel](const ToolResult& result) {
        panel->present(result.outcome);
        workspace.showPanel(panel);
    });
});

} // namespace
} // namespace firnlight
