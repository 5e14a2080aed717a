#include "ui/placement/placement_figures.h"

#include "engine/stations/records/record_means.h"
#include "ui/document/messages.h"
#include "widgets/text.h"

#include <QObject>

namespace firnlight {
namespace {

constexpr QColor seenSkylineColour{0, 200, 220};

std::vector<SkyPoint> skyPoints(const std::vector<SkySample>& samples)
{
    std::vector<SkyPoint> points;
    points.reserve(samples.size());
    for (const SkySample& sample : samples)
        points.push_back({sample.azimuthDeg, sample.elevationDeg, sample.value});
    return points;
}

} // namespace

SkyDome placementDome(const Placement& placement, Date today)
{
    SkyDome dome{.measurements = skyPoints(placement.record->sky),
                 .scale = {.title = QObject::tr("Measured ÷ clear sky"), .range = AxisSpan{0.0, 1.1}}};
    if (placement.site)
        dome.skylines.push_back({QObject::tr("DEM horizon"), placement.site->horizon.elevationsRad});
    dome.paths = seasonalSunPaths(today.year, placement.place);
    for (SunPath& path : dome.paths) {
        path.name = &path == &dome.paths.front() ? QObject::tr("Solstices, equinox") : QString();
        path.colour = QColor(120, 125, 135);
    }
    dome.paths.push_back(sunPathOn(today, placement.place));
    dome.paths.back().showsHours = dome.measurements.empty();
    if (!dome.measurements.empty())
        dome.paths.back().colour = seriesColour(0);
    QString name = QObject::tr("Measured skyline");
    for (const bool rising : {true, false})
        if (const std::vector<SkySample> line = measuredSkyline(placement.record->inspection, rising); line.size() >= 2)
            dome.paths.push_back({std::exchange(name, {}), skyPoints(line), seenSkylineColour});
    return dome;
}

Chart placementSkyline(const Placement& placement, Date today)
{
    // The noon sun stands in the middle.
    const double middleDeg = placement.place.latDeg >= 0.0 ? 180.0 : 0.0;
    Chart chart{.x = {.title = QObject::tr("Azimuth"), .unit = "°", .min = middleDeg - 150.0, .max = middleDeg + 150.0},
                .y = {.title = QObject::tr("Elevation"), .unit = "°", .min = 0.0}};
    if (placement.site) {
        ChartSeries land{
            .name = QObject::tr("DEM horizon"), .style = SeriesStyle::Area, .colour = QColor(150, 143, 135)};
        for (int turn = -150; turn <= 150; ++turn) {
            land.x.push_back(middleDeg + turn);
            land.y.push_back(
                std::max(0.0, degrees(placement.site->horizon.elevationRad(wrapAzimuth(radians(middleDeg + turn))))));
        }
        chart.series.push_back(std::move(land));
    }
    const SunPath path = sunPathOn(today, placement.place);
    ChartSeries sun{.name = path.name, .style = SeriesStyle::DashedLine};
    for (const SkyPoint& point : path.points) {
        const double azimuthDeg = wrapLongitude(point.azimuthDeg, middleDeg);
        const bool wraps = !sun.x.empty() && std::abs(azimuthDeg - sun.x.back()) > 180.0;
        sun.x.push_back(azimuthDeg);
        sun.y.push_back(point.elevationDeg >= 0.0 && !wraps ? point.elevationDeg : NAN);
    }
    for (const bool rising : {true, false}) {
        ChartSeries points{.name = rising ? QObject::tr("Sun came out") : QObject::tr("Sun went in"),
                           .style = SeriesStyle::Points,
                           .colour = rising ? directColour : seriesColour(0)};
        for (const SkySample& seen : seenSkyline(placement.record->inspection, rising)) {
            points.x.push_back(wrapLongitude(seen.azimuthDeg, middleDeg));
            points.y.push_back(seen.elevationDeg);
        }
        if (!points.x.empty())
            chart.series.push_back(std::move(points));
    }
    // The ridges set the scale, and the sun leaves it at the top.
    double topDeg = 10.0;
    for (const ChartSeries& series : chart.series)
        topDeg = std::max(topDeg, std::ranges::max(series.y));
    chart.y.max = 5.0 * std::ceil(topDeg / 5.0 + 0.5);
    chart.series.push_back(std::move(sun));
    return chart;
}

DayHourPicture placementDays(const Placement& placement, DayHourKind kind)
{
    const Grid& measured = placement.record->measured;
    const double topWm2 = std::max(100.0, 100.0 * std::ceil(std::ranges::max(placement.modelled.values()) / 100.0));
    DayHourPicture picture{.firstDay = placement.record->days.firstDay,
                           .values = kind == DayHourKind::Modelled ? placement.modelled : measured,
                           .clock = QObject::tr("solar time"),
                           .scale = {.unit = prettyUnit("W/m2"), .range = AxisSpan{0.0, topWm2}}};
    picture.title = kind == DayHourKind::Measured   ? QObject::tr("Measured")
                    : kind == DayHourKind::Modelled ? QObject::tr("Clear sky under the horizon")
                                                    : QObject::tr("Measured minus clear sky");
    if (kind == DayHourKind::Difference) {
        for (std::size_t i = 0; i < picture.values.size(); ++i)
            picture.values[i] -= placement.modelled[i];
        picture.scale.colourMap = "vik";
        picture.scale.range = AxisSpan{-0.5 * topWm2, 0.5 * topWm2};
    }
    return picture;
}

Chart placementDay(const Placement& placement, Date today, const Clock& clock)
{
    const Interval day = clock.day(today);
    const auto hourOf = [&](UnixTime time) { return (time - day.start) / secondsPerHour; };
    ChartSeries open{.name = QObject::tr("Open sky"), .style = SeriesStyle::DashedLine};
    ChartSeries shaded{.name = QObject::tr("Under the horizon"), .colour = directColour};
    for (int minute = 0; minute <= 24 * 60; minute += 4) {
        const UnixTime time = day.start + 60.0 * minute;
        open.x.push_back(hourOf(time));
        open.y.push_back(placement.openSensor->at(time).global());
        shaded.y.push_back(placement.sensor->at(time).global());
    }
    shaded.x = open.x;

    const RecordStudy& study = *placement.record;
    const Station& record = study.station;
    ChartSeries measured{.name = QObject::tr("Measured"),
                         .style = record.stepSeconds < 600.0 ? SeriesStyle::Line : SeriesStyle::Points,
                         .colour = seriesColour(0)};
    for (std::size_t row = firstRowAfter(record, day.start);
         !study.measured.empty() && row < record.times.size() && record.times[row] < day.end; ++row) {
        measured.x.push_back(hourOf(record.times[row]));
        measured.y.push_back(record.globalWm2[row]);
    }
    Chart chart{
        .title = QObject::tr("Clear sky on %1").arg(qText(formatIsoDate(today))),
        .x = {.title = QObject::tr("Time"), .unit = clock.name(), .kind = AxisKind::HourOfDay, .min = 0.0, .max = 24.0},
        .y = {.unit = prettyUnit("W/m2"), .min = 0.0},
        .series = {std::move(open), std::move(shaded)}};
    if (!measured.x.empty())
        chart.series.push_back(std::move(measured));
    else if (!study.measured.empty())
        chart.note = QObject::tr("Nothing was measured on this day.");
    return chart;
}

QString findingsHtml(const std::vector<Finding>& findings)
{
    QString html = "<table cellspacing='0' cellpadding='2'>";
    for (const Finding& finding : findings) {
        const char* mark = finding.kind == Finding::Kind::Fault     ? "<b style='color:#e0531f'>✗</b>"
                           : finding.kind == Finding::Kind::Unknown ? "<b style='color:#c79400'>?</b>"
                           : finding.topic == "shading"             ? "•"
                                                                    : "<b style='color:#149e73'>✓</b>";
        html += "<tr><td align='center'>" + QString::fromUtf8(mark) + "</td><td>" +
                withLabels(finding.text, "inspect").toHtmlEscaped().replace(" %", "&nbsp;%") + "</td></tr>";
    }
    return html + "</table>";
}

} // namespace firnlight
