#include "ui/stations/import_preview.h"

#include "engine/stations/estimates/sunshine_model.h"
#include "engine/sun/position.h"
#include "engine/tools/options/station_options.h"
#include "widgets/text.h"

#include <numeric>

namespace firnlight {
namespace {

void findStretches(ImportPreview& preview)
{
    const Station& record = *preview.record;
    const double lonDeg = record.place ? record.place->lonDeg : 0.0;
    double sum = 0.0, most = 0.0;
    for (std::size_t row = 0; row < record.times.size(); ++row) {
        if (std::isnan(record.globalWm2[row]))
            continue;
        if (preview.stretches.empty() || !preview.stretches.back().contains(record.times[row])) {
            const Date date = solarDate(record.times[row], lonDeg);
            preview.stretches.push_back(
                record.stepSeconds < secondsPerDay
                    ? solarDay(date, lonDeg)
                    : Interval{solarDay({date.year, 1, 1}, lonDeg).start, solarDay({date.year, 12, 31}, lonDeg).end});
            sum = 0.0;
        }
        if (sum += record.globalWm2[row]; sum > most) {
            most = sum;
            preview.brightest = preview.stretches.size() - 1;
        }
    }
}

ChartSeries clearSkyOver(Interval stretch, const Station& record)
{
    const bool daily = record.stepSeconds >= secondsPerDay;
    const GeoPoint place = *record.place;
    const double elevationM = record.elevationM.value_or(0.0), step = daily ? secondsPerDay : 300.0;
    ChartSeries clear{QObject::tr("Clear sky"), SeriesStyle::DashedLine};
    for (UnixTime time = stretch.start + 0.5 * step; time < stretch.end; time += step) {
        const SunPosition sun = sunPosition(time, place);
        const double mu = std::sin(sun.elevationRad);
        clear.x.push_back(time);
        clear.y.push_back(
            daily ? clearDay(DaySun(solarDate(time, place.lonDeg), place), ClearSky().yangAir(elevationM, place.latDeg))
                        .globalWm2()
                  : ClearSky().light(mu, sun.topWm2, elevationM, place.latDeg).globalWm2(mu));
    }
    return clear;
}

} // namespace

FigureTable ImportPreview::table() const
{
    // What was read comes first, as a logger's table can be far wider than the dialog.
    std::vector<std::size_t> order(file.headings.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_partition(order.begin(), order.end(), [&](std::size_t column) { return !file.uses[column].empty(); });
    FigureTable table{.rows = std::vector<QVariantList>(file.preview.size())};
    for (const std::size_t column : order) {
        const QString heading =
            file.headings[column].empty() ? QObject::tr("Column %1").arg(column + 1) : qText(file.headings[column]);
        table.columns << heading + (file.uses[column].empty() ? QString("\n") : "\n→ " + qText(file.uses[column]));
        for (std::size_t row = 0; row < file.preview.size(); ++row)
            table.rows[row] << qText(file.preview[row][column]);
    }
    return table;
}

Chart ImportPreview::chart(std::size_t stretch) const
{
    if (stretch >= stretches.size())
        return {};
    const Interval span = stretches[stretch];
    const bool daily = record->stepSeconds >= secondsPerDay;
    ChartSeries measured{QObject::tr("Measured"), daily ? SeriesStyle::Points : SeriesStyle::Line};
    const auto first =
        static_cast<std::size_t>(std::ranges::lower_bound(record->times, span.start) - record->times.begin());
    for (std::size_t row = first; row < record->times.size() && record->times[row] < span.end; ++row) {
        measured.x.push_back(record->times[row]);
        measured.y.push_back(record->globalWm2[row]);
    }
    if (measured.x.size() < 3)
        measured.style = SeriesStyle::Points;
    Chart chart{.title =
                    qText(record->name + ", " + formatIsoDate(Date::ofUtc(span.middle())).substr(0, daily ? 4 : 10)),
                .x = {.kind = AxisKind::Time, .min = span.start, .max = span.end},
                .y = {QObject::tr("Global"), "W/m2"},
                .series = {measured}};
    if (record->place)
        chart.series.push_back(clearSkyOver(span, *record));
    else
        chart.series.front().name = QObject::tr("Measured; the clear sky needs a position");
    return chart;
}

ImportPreview previewImport(const std::vector<Path>& files, const Arguments& options, const Crs& mapCrs,
                            const Progress& progress)
{
    ImportPreview preview;
    for (std::size_t i = 0; i < files.size() && !preview.record && preview.problem.empty(); ++i) {
        preview = {};
        try {
            StationSettings settings = optionsFrom<StationOptions>(options).inputs({files[i]}).front().settings;
            settings.likelyCrs = mapCrs;
            importStations(files[i], settings, progress, preview.file);
        } catch (const BadInput& error) {
            preview.problem = error.what();
            preview.parameter = error.parameter();
        }
        const auto& stations = preview.file.stations;
        if (const auto found = std::ranges::find_if(stations, [](const Station& s) { return !s.globalWm2.empty(); });
            found != stations.end()) {
            preview.record = std::make_shared<const Station>(*found);
            findStretches(preview);
        }
    }
    return preview;
}

} // namespace firnlight
