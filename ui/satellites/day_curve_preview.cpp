#include "engine/core/error.h"
#include "engine/study/day_preview.h"
#include "engine/tools/demo/demo_snapshots.h"
#include "engine/tools/options/day_options.h"
#include "ui/document/layer_facts.h"
#include "ui/workspace/workspace.h"
#include "widgets/charts/chart_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QLabel>
#include <QPushButton>
#include <QTimer>
#include <QVBoxLayout>

namespace firnlight {
namespace {

bool isSnapshot(const Layer& layer)
{
    return layer.kind == LayerKind::Raster && layer.data && layer.data->quantity == "dssr" && layer.data->period &&
           layer.data->period->isInstant();
}

/// The highest snapshot among the layers, and those of other times of its day.
std::vector<std::string> snapshotsAmong(const Document& document)
{
    std::map<UnixTime, std::string> files;
    const auto dayOf = [&](UnixTime time) { return solarDate(time, document.timeline().clock().lonDeg); };
    for (const Layer& layer : document.layers())
        if (isSnapshot(layer) && (files.empty() || dayOf(files.begin()->first) == dayOf(layer.data->period->start)))
            files.try_emplace(layer.data->period->start, layer.files.front().string());
    std::vector<std::string> names;
    names.reserve(files.size());
    for (const auto& [time, file] : files)
        names.push_back(file);
    // The demo valley keeps one beside its project.
    std::error_code unreadable;
    if (const Path demo = document.file().parent_path() / demoSnapshotName;
        names.empty() && !document.file().empty() && exists(demo, unreadable))
        names.push_back(demo.string());
    return names;
}

Chart chartOf(const DayPreview& day, const Clock& clock)
{
    Chart chart{
        .title = qText(formatIsoDate(day.date)) + " at " + placeText(day.place),
        .x = {.unit = clock.name(), .kind = AxisKind::Time, .utcOffsetHours = clock.offsetSeconds() / secondsPerHour},
        .y = {.title = "Global radiation", .unit = "W/m2", .min = 0.0},
        .note = "24 h mean " + valueText(day.meanWm2, "W/m2")};
    chart.series.push_back({"Clear sky", SeriesStyle::DashedLine, day.times, day.clear});
    if (day.isLevel)
        chart.series.push_back({"On the slope", SeriesStyle::Line, day.times, day.onSlope, reflectedColour});
    chart.series.push_back(
        {day.isLevel ? "On level ground" : "On the slope", SeriesStyle::Line, day.times, day.curve, seriesColour(0)});
    chart.series.push_back({"Overpasses", SeriesStyle::Points, day.overpassTimes, day.overpasses, seriesColour(1)});
    return chart;
}

/// The extrapolation dialog's picture of what its fields would make of the picked place.
class DayCurvePreview final : public QWidget {
public:
    DayCurvePreview(Workspace& workspace, ToolForm& form)
        : m_document(workspace.document()), m_form(form), m_chart(new ChartView), m_note(new QLabel)
    {
        m_chart->setObjectName("Day curve");
        m_note->setObjectName("Day curve note");
        m_note->setTextFormat(Qt::PlainText);
        m_note->setWordWrap(true);
        auto* pick = new QPushButton("Pick a Place on the Map");
        pick->setAutoDefault(false);
        auto* layout = new QVBoxLayout(this);
        layout->setContentsMargins(fontMetrics().height(), 0, 0, 0);
        layout->addWidget(m_chart, 1);
        layout->addWidget(m_note);
        layout->addWidget(pick, 0, Qt::AlignLeft);

        connect(pick, &QPushButton::clicked, this, [&workspace] {
            workspace.askForPlace("Click the place whose day you want to see",
                                  [&workspace](GeoPoint place) { workspace.document().overlays().pickPlace(place); });
        });
        connect(&form, &ToolForm::changed, this, &DayCurvePreview::refresh);
        connect(&m_document.overlays(), &Overlays::placePicked, this, &DayCurvePreview::refresh);
        connect(&m_worker, &Worker::failed, this, [this](const Notice& error) {
            const QString problem = withLabels(error.text, "extrapolate");
            showNothing(problem);
        });
        QTimer::singleShot(0, this, &DayCurvePreview::suggestSnapshots);
    }

private:
    void suggestSnapshots()
    {
        Arguments arguments = m_form.arguments();
        // The slider's day was filled in, but the snapshots know their own.
        if (arguments["date"] ==
            std::vector{formatIsoDate(solarDate(m_document.timeline().time(), m_document.timeline().clock().lonDeg))})
            m_form.setArgument("date", {});
        if (arguments["snapshot"].empty())
            m_form.setArgument("snapshot", snapshotsAmong(m_document));
    }

    void refresh()
    {
        const Arguments arguments = m_form.arguments();
        if (!arguments.contains("dem") || !arguments.contains("snapshot")) {
            m_worker.cancel();
            showNothing({});
            return;
        }
        constexpr int typingPauseMs = 250;
        m_worker.run(
            [arguments, place = m_document.overlays().pickedPlace()](const Progress& progress) {
                const auto given = optionsFrom<DayOptions>(arguments);
                return previewDay(given.terrain.open(progress), given.overpasses, given.period, given.sky, place,
                                  progress);
            },
            [this](const DayPreview& day) { showDay(day); }, typingPauseMs);
    }

    void showDay(const DayPreview& day)
    {
        m_chart->setChart(chartOf(day, m_document.timeline().clock()));
        QStringList lines{
            QString("Method: %1. %2").arg(qText(nameIn(extrapolationMethods(), {day.method})), qText(day.reason))};
        if (!day.doubts.empty())
            lines << "Warning: " + withLabels(day.doubts.front().text, "extrapolate");
        if (day.doubts.size() > 1)
            lines.back() += QString(" The run will list %1 more.").arg(day.doubts.size() - 1);
        m_note->setText(lines.join('\n'));
    }

    void showNothing(const QString& problem)
    {
        m_chart->setChart({});
        m_chart->setPlaceholder(problem.isEmpty() ? "Choose a DEM and a snapshot to see the day's curve."
                                                  : "There is no curve yet.");
        m_note->setText(problem);
    }

    Document& m_document;
    ToolForm& m_form;
    ChartView* m_chart;
    QLabel* m_note;
    Worker m_worker;
};

const Extension extension(60, [](Workspace& workspace) {
    workspace.setToolPreview("extrapolate",
                             [&workspace](ToolForm& form) { return new DayCurvePreview(workspace, form); });
});

} // namespace
} // namespace firnlight
