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

FigureTable leftOutTable(const Json& report)
{
    FigureTable table{{"Station left out", "MBE (W/m²)", "RMSE (W/m²)", "r²"}};
    const auto add = [&](const QString& name, const Json& json) {
        const Scores scores = scoresFrom(json);
        table.rows.push_back({name, scores.mbe, scores.rmse, scores.r2});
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
        document.messages().reportFor(m_reader);
        connect(&document, &Document::wasReset, this, [this] { clear(); });
    }

    [[nodiscard]] QSize sizeHint() const override { return {60 * fontMetrics().height(), 21 * fontMetrics().height()}; }

    void present(const ToolResult& result)
    {
        clear();
        result.readOn(
            m_reader,
            [](const ToolResult& read, const Progress&) {
                return std::pair(leftOutTable(read.outcome.report), chartsOf(read.outcome));
            },
            [this](std::pair<FigureTable, std::pair<Chart, Chart>> read) {
                m_leftOut->setTable(std::move(read.first), "Each station, estimated from the others");
                m_mean->setChart(std::move(read.second.first));
                m_product->setChart(std::move(read.second.second));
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
        const Table means = outcome.results.table("upscaled");
        Chart mean{.title = "The area's mean, from the stations",
                   .x = {.kind = AxisKind::Time},
                   .y = {"On the slopes", "W/m2"}};
        mean.series = {{.x = means.times(), .y = means.numbers("mean")}};
        for (const auto& [column, name] : {std::pair{"c1", "C1, beam"}, {"c2", "C2, sky"}, {"c3", "C3, constant"}})
            if (means.has(column)) {
                mean.series.front().name = "Mean";
                mean.series.push_back({name, SeriesStyle::DashedLine, means.times(), means.numbers(column),
                                       seriesColour(int(mean.series.size()))});
            }
        if (!outcome.report.contains("product_scores"))
            return {mean, {}};
        const Scores scores = scoresFrom(outcome.report["product_scores"]);
        const Table pixels = outcome.results.table("pixels");
        ChartSeries pairs{.x = pixels.numbers("upscaled"), .y = pixels.numbers("product")};
        pairs.style = pairs.x.size() > 3000 ? SeriesStyle::Density : SeriesStyle::Points;
        return {mean,
                {.title = "The product's pixels",
                 .x = {"Upscaled mean", "W/m2"},
                 .y = {"Product", "W/m2"},
                 .series = {std::move(pairs)},
                 .oneToOne = true,
                 .note = "MBE " + valueText(scores.mbe, "W/m2") + "\nRMSE " + valueText(scores.rmse, "W/m2")}};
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
        panel->present(result);
        workspace.showPanel(panel);
    });
});

} // namespace
} // namespace firnlight
