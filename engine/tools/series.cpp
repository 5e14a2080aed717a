#include "engine/core/text.h"
#include "engine/radiation/model/timeline.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/sky/point_series.h"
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
        m_sky.declare(declare);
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
        const Radiation radiation = m_radiation.open(run, m_period.stepSeconds(), dem);
        const LightModel model = radiation.adapt(m_sky.open(&dem, run.progress));
        if (model.reflection == Reflection::Neighbours)
            run.progress.doubt("no-effect", "At a point, ‹reflection=neighbours› is taken as simple reflection.");
        const std::optional<Interval> fallback = radiation.sky ? radiation.sky->span() : spanOfRecords(stations);
        m_period.check(!fallback);
        const Interval period = m_period.resolve(dem.geometry().centre().lonDeg, fallback);
        const std::vector<PlacedSensor> sensors =
            m_sensor.place(stations, dem, run.progress.part(0.1, "Tracing horizons"));

        run.report["start"] = formatIsoTime(period.start);
        run.report["end"] = formatIsoTime(period.end);
        Json reports = Json::array();
        for (const PlacedSensor& sensor : sensors) {
            const Progress progress = run.progress.part(0.9 / double(sensors.size()), sensor.station->name);
            PointSeries series(dem, sensor.site, sensor.tilt, model, radiation.sky, period, m_period.stepSeconds(),
                               progress);
            reports.push_back(write(run, sensor, series, period, progress));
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
               const Progress& progress) const
    {
        const Table empty({Table::text("station"), Table::time(), {"global"}, {"direct"}, {"diffuse"}, {"reflected"}});
        Table rows = empty;
        const double stepS = m_period.stepSeconds();
        const auto steps = std::max(std::size_t(std::ceil(period.seconds() / stepS - 1e-9)), std::size_t{1});
        double sum = 0.0, weights = 0.0;
        std::size_t valid = 0;
        std::set<Date> emptyDays;
        for (std::size_t i = 0; i < steps; ++i) {
            const Interval step{period.start + double(i) * stepS,
                                std::min(period.start + double(i + 1) * stepS, period.end)};
            const std::optional<SlopeLight> light = series.meanOver(step);
            const SlopeLight parts = light.value_or(SlopeLight{NAN, NAN, NAN});
            rows.add(
                {sensor.station->name, step.middle(), parts.global(), parts.direct, parts.diffuse, parts.reflected});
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
};

const ToolRegistration<SeriesTool>
    registration({.name = "series",
                  .title = "Series at points",
                  .help = "Irradiance through time at stations or points, under a clear or a real sky.",
                  .category = "Stations"});

} // namespace
} // namespace firnlight
