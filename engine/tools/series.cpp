#include "engine/core/text.h"
#include "engine/radiation/model/timeline.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/sky/point_series.h"
#include "engine/study/uncertainty.h"
#include "engine/tools/options/period_options.h"
#include "engine/tools/options/radiation_options.h"
#include "engine/tools/options/sensor_options.h"
#include "engine/tools/options/sky_options.h"
#include "engine/tools/options/terrain_options.h"

#include <fmt/format.h>

#include <set>

namespace firnlight {
namespace {

/// The span of the stations' records; nothing for bare positions.
std::optional<Interval> spanOfRecords(const std::vector<Station>& stations)
{
    std::optional<Interval> all;
    for (const Station& station : stations)
        if (!station.times.empty()) {
            const Interval one = recordSpan(station);
            all = all ? Interval{std::min(all->start, one.start), std::max(all->end, one.end)} : one;
        }
    return all;
}

/// As a map does, it leaves out the days that the source lacks.
std::optional<SlopeLight> meanOfDays(PointSeries& series, Interval span, GeoPoint place, std::set<Date>& emptyDays)
{
    SlopeLight mean;
    double seconds = 0.0;
    for (const Interval day : regularPieces(span, secondsPerDay)) {
        const std::optional<SlopeLight> light = series.meanOver(day);
        if (!light) {
            emptyDays.insert(solarDate(day.middle(), place.lonDeg));
            continue;
        }
        seconds += weightOf(day);
        for (const auto part :
             {&SlopeLight::direct, &SlopeLight::diffuse, &SlopeLight::reflected, &SlopeLight::horizontal})
            mean.*part = std::lerp(mean.*part, (*light).*part, weightOf(day) / seconds);
    }
    return seconds > 0.0 ? std::optional(mean) : std::nullopt;
}

class SeriesTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        m_terrain.declareDem(declare);
        declare.group("Points");
        declare(m_files, {.name = "stations",
                          .help = "Station files or lists of points, in place of ‹at›",
                          .role = FileRole::Stations});
        m_sensor.declare(declare);
        m_station.declare(declare);
        m_radiation.declare(declare, false);
        m_period.declareSpan(declare);
        declare(m_period.each,
                Choices<SeriesStep>{{"hour", SeriesStep::Hour}, {"day", SeriesStep::Day}, {"month", SeriesStep::Month}},
                {.name = "each",
                 .label = "Means of each",
                 .help = "One row for each of these, and not for each time step"});
        m_sky.declare(declare);
        declareUncertainty(declare, m_uncertainty);
    }

    void check() const override
    {
        if (m_files.empty() && !m_station.at)
            throw BadInput("missing-setting", "Say where: give ‹at› LAT,LON or ‹stations› FILE.", "at");
        m_period.check(m_radiation.files.empty() && m_files.empty());
    }

    void run(Run& run) override
    {
        const Dem dem = m_terrain.open(run.progress).dem;
        const std::vector<Station> stations = readPoints(dem, run);
        const Radiation radiation = m_radiation.open(run, m_period, dem);
        const LightModel model = radiation.adapt(m_sky.open(&dem, run.progress), run.progress);
        if (m_uncertainty)
            m_errors = reportErrors(radiation, run);
        if (model.reflection == Reflection::Neighbours)
            run.progress.doubt("no-effect", "At a point, ‹reflection=neighbours› is taken as simple reflection.");
        const std::optional<Interval> fallback = radiation.sky ? radiation.sky->span() : spanOfRecords(stations);
        m_period.check(!fallback);
        const Interval period = m_period.resolve(dem.geometry().centre().lonDeg, fallback);
        m_period.doubtOddHours(period, run.progress);
        const std::vector<PlacedSensor> sensors =
            m_sensor.place(stations, dem, run.progress.part(0.1, "Tracing horizons"));

        run.report["start"] = formatIsoTime(period.start);
        run.report["end"] = formatIsoTime(period.end);
        Json reports = Json::array();
        for (const PlacedSensor& sensor : sensors) {
            const Progress progress = run.progress.part(0.9 / double(sensors.size()), sensor.station->name);
            PointSeries series(dem, sensor.site, sensor.tilt, model, radiation.sky, period, m_period.stepSeconds(),
                               progress);
            reports.push_back(write(run, sensor, series, period, model.clearSky, progress));
        }
        if (std::ranges::all_of(reports, [](const Json& report) { return report["valid"] == 0; }))
            throw BadInput("no-data",
                           fmt::format("The source has no usable day at these points between {} and {}. {}",
                                       formatIsoTime(period.start), formatIsoTime(period.end), radiation.coverage()),
                           "radiation");

        run.report["stations"] = std::move(reports);
    }

private:
    [[nodiscard]] std::vector<Station> readPoints(const Dem& dem, const Run& run) const
    {
        if (!m_files.empty())
            return m_station.read(m_files, run.progress, StationNeeds::Place, dem.georef().crs);
        std::vector<std::string> forFiles = stationParameters();
        std::erase(forFiles, "at");
        run.progress.unused(forFiles, "there is no ‹stations› file");
        return {{.name = "point", .place = m_station.at->point, .elevationM = m_station.at->elevationM}};
    }

    Json write(const Run& run, const PlacedSensor& sensor, PointSeries& series, Interval period,
               const ClearSky& clearSky, const Progress& progress) const
    {
        std::vector<Table::Column> columns{Table::text("station"), Table::time(), {"global"}, {"direct"}, {"diffuse"},
                                           {"reflected"}};
        if (m_errors)
            columns.push_back({"uncertainty"});
        const Table empty(columns);
        Table rows = empty;
        const std::vector<Interval> intervals = m_period.each
                                                    ? Schedule(period, *m_period.each, m_period.stepSeconds()).stretches
                                                    : regularPieces(period, m_period.stepSeconds());
        const std::size_t steps = intervals.size();
        double sum = 0.0, weights = 0.0;
        std::size_t valid = 0;
        std::set<Date> emptyDays;
        for (std::size_t i = 0; i < steps; ++i) {
            const Interval step = intervals[i];
            const std::optional<SlopeLight> light = m_period.each == SeriesStep::Month
                                                        ? meanOfDays(series, step, sensor.site.place, emptyDays)
                                                        : series.meanOver(step);
            const SlopeLight parts = light.value_or(SlopeLight{NAN, NAN, NAN});
            std::vector<Table::Cell> row{sensor.station->name, step.middle(), parts.global(),
                                         parts.direct,         parts.diffuse, parts.reflected};
            if (m_errors)
                row.emplace_back(light ? uncertaintyAtWm2(sensor.site, step, *light, clearSky, *m_errors) : NAN);
            rows.add(row);
            if (light) {
                sum += light->global() * weightOf(step);
                weights += weightOf(step);
                ++valid;
            } else if (step.seconds() >= dailyStepS ||
                       sunPosition(step.middle(), sensor.site.place).elevationRad > 0.0) {
                emptyDays.insert(solarDate(step.middle(), sensor.site.place.lonDeg));
            }
            if (i % 1000 == 999) {
                run.add("series", std::exchange(rows, empty));
                progress.advance(1000.0 / double(steps));
            }
        }
        run.add("series", rows);
        if (!emptyDays.empty() && valid > 0)
            progress.doubt("days-left-out",
                           fmt::format("{} left empty for want of radiation data, the first on {}.",
                                       counted(emptyDays.size(), "day") + (emptyDays.size() == 1 ? " is" : " are"),
                                       formatIsoDate(*emptyDays.begin())));
        return {{"name", sensor.station->name},
                {"lat", sensor.site.place.latDeg},
                {"lon", sensor.site.place.lonDeg},
                {"elevation", sensor.site.elevationM},
                {"slope", degrees(sensor.tilt.slopeRad)},
                {"aspect", degrees(sensor.tilt.aspectRad)},
                {"sky_view", sensor.site.horizon.skyView(sensor.tilt)},
                {"rows", steps},
                {"valid", valid},
                {"mean", valid > 0 ? sum / weights : noData}};
    }

    TerrainOptions m_terrain;
    std::vector<Path> m_files;
    SensorOptions m_sensor;
    StationOptions m_station;
    RadiationOptions m_radiation;
    PeriodOptions m_period;
    SkyOptions m_sky;
    bool m_uncertainty = false;
    std::optional<SkyErrors> m_errors;
};

const ToolRegistration<SeriesTool>
    registration({.name = "series",
                  .title = "Series at points",
                  .help = "Irradiance through time at stations or points, under a clear or a real sky.",
                  .category = "Stations"});

} // namespace
} // namespace firnlight
