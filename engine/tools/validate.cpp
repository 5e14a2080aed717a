#include "engine/stations/records/record_means.h"
#include "engine/study/scored_methods.h"
#include "engine/tools/options/period_options.h"
#include "engine/tools/options/radiation_options.h"
#include "engine/tools/options/sensor_options.h"
#include "engine/tools/options/sky_options.h"
#include "engine/tools/options/snapshot_options.h"
#include "engine/tools/options/terrain_options.h"
#include "engine/tools/reports/validation_report.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

class ValidateTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        m_terrain.declareDem(declare);
        declare.group("Measurements");
        declare(m_files, {.name = "stations",
                          .help = "The stations to score against",
                          .role = FileRole::Stations,
                          .required = true});
        declare(
            m_clearDays,
            {.name = "clear-days", .label = "Clear days only", .help = "Keep only the days that are clear throughout"});
        declare(m_bothMethods,
                {.name = "both-methods", .help = "Score the all-sky method and the paper's side by side"});
        declare(m_leaveOneOut,
                {.name = "leave-one-out",
                 .label = "Leave each station out",
                 .help = "Score each station without itself: the product, the other stations, and both together"});
        m_sensor.declare(declare);
        declare(m_cosineCorrection, {.name = "cosine-correction",
                                     .help = "Tilt level measurements onto the slope, as Zhang & Chen (2022) do",
                                     .advanced = true});
        declare(m_dropCovered, {.name = "drop-covered",
                                .label = "Drop snow-covered spells",
                                .help = "Leave out the spells in which the dome is probably under snow or rime"});
        m_station.declare(declare);
        m_radiation.declare(declare, false, true);

        m_extrapolation.declare(declare, false);
        m_period.declareSpan(declare);
        m_period.declareAverage(declare);
        m_sky.declare(declare);
    }

    void check() const override
    {
        m_period.check(false);
        if (m_radiation.files.empty() && !m_extrapolation.given())
            throw BadInput("missing-setting", "There is nothing to score. Give ‹radiation›, or ‹snapshot›, or both.",
                           "radiation");
        if (m_extrapolation.given())
            extrapolating().check();
        if (m_cosineCorrection && m_sensor.sensor == Surface::Slope)
            throw BadInput("clashing-settings",
                           "‹cosine-correction› is for level sensors. Leave it out, or leave out ‹sensor=slope›.",
                           "cosine-correction");
    }

    void run(Run& run) override
    {
        const StudyArea area = m_terrain.open(run.progress);
        const Dem& dem = area.dem;
        std::vector<Station> stations = m_station.read(m_files, run.progress, StationNeeds::Global, dem.georef().crs);
        const Progress scoring = run.progress.changing([](Notice& notice) {
            if (notice.code == "covered-sensor") {
                notice.text += " ‹drop-covered› leaves them out.";
                notice.parameter = "drop-covered";
            }
        });
        for (Station& station : stations)
            station = usableRows(std::move(station), m_dropCovered, scoring,
                                 m_period.ifGiven(dem.geometry().centre().lonDeg));
        Radiation radiation = m_radiation.open(run, m_period, dem);
        if (m_leaveOneOut && radiation.product && radiation.stations.empty())
            radiation.addStations(stations, {.stepSeconds = m_period.stepSeconds(), .split = radiation.split}, &dem,
                                  run.progress.changing([](Notice& notice) {
                                      if (notice.code == "impossible-values" || notice.code == "covered-sensor")
                                          notice.text.clear(); // told above
                                  }));
        const LightModel model = m_sky.open(&dem, run.progress);
        if (model.reflection == Reflection::Neighbours)
            run.progress.doubt("no-effect", "At a point, ‹reflection=neighbours› is taken as simple reflection.");
        const std::optional<Extrapolation> extrapolation = openSnapshots(area, model, run);
        const Interval period = m_period.resolve(dem.geometry().centre().lonDeg,
                                                 extrapolation ? extrapolation->span() : radiation.sky->span());
        std::vector<Method> methods = methodsFor(dem, radiation, model, run);
        if (extrapolation)
            methods.push_back(extrapolatedMethod(dem, *extrapolation, extrapolation->model(), m_period.stepSeconds()));

        const std::vector<PlacedSensor> sensors =
            m_sensor.place(stations, dem, run.progress.part(0.1, "Tracing horizons"));
        std::vector<StationPairs> all;
        std::vector<std::string> complaints;
        for (const PlacedSensor& sensor : sensors) {
            const Progress progress = run.progress.part(0.9 / double(sensors.size()), sensor.station->name);
            const auto intervals = commonIntervals(*sensor.station, intervalsOf(radiation, sensor.site.place), period);
            all.push_back(
                pairsOf(sensor, intervals, methods, PointLight(sensor.site, sensor.tilt, model, &dem), progress));
            if (all.back().intervals.empty())
                complaints.push_back(whyNoPairs(*sensor.station, period, radiation));
        }
        if (complaints.size() == all.size())
            throw BadInput("no-overlap", complaints.front(), "stations");
        for (const std::string& complaint : complaints)
            run.progress.doubt("input-left-out", complaint);

        std::vector<std::string> names;
        for (const Method& method : methods)
            names.push_back(method.name);
        run.report["daily_unit"] = m_period.average == Average::Total ? "MJ/m2" : "W/m2";
        reportValidation(all, names, run);
    }

private:
    [[nodiscard]] ExtrapolationSettings extrapolating() const
    {
        ExtrapolationSettings settings = m_extrapolation;
        settings.method = m_radiation.method.second;
        return settings;
    }

    [[nodiscard]] std::optional<Extrapolation> openSnapshots(const StudyArea& area, const LightModel& model, Run& run)
    {
        if (!m_extrapolation.given()) {
            run.progress.unused({"surface"}, "there is no ‹snapshot›");
            run.progress.unused(cloudParameters, "there is no ‹snapshot›");
            if (m_radiation.method.second)
                run.progress.unused({"method"}, "it is a way to extrapolate, and there is no ‹snapshot›");
            return {};
        }
        const GeoPoint centre = area.dem.geometry().centre();
        const OpenedDays opened =
            extrapolating().open(area, model, m_period.ifGiven(centre.lonDeg), run.memoryBytes, run.progress);
        run.report["extrapolation"] = toJson(opened, centre);
        return opened.days;
    }

    [[nodiscard]] std::vector<Method> methodsFor(const Dem& dem, const Radiation& radiation, const LightModel& model,
                                                 const Run& run) const
    {
        if (!radiation.sky) {
            run.progress.unused({"both-methods", "leave-one-out"}, "there is no ‹radiation›");
            return {};
        }
        const double stepS = m_period.stepSeconds();
        const auto source = [&radiation, stepS, leaves = m_leaveOneOut](bool withProduct, bool withStations) {
            return [=, &radiation](const PlacedSensor& sensor) {
                const auto serves = [&](const Station& other) {
                    return withStations && !isSameSensor(other, *sensor.station);
                };
                return leaves ? radiation.keeping(withProduct, serves, stepS) : radiation;
            };
        };
        std::vector<Method> methods{rawMethod(source(true, true)),
                                    downscaledMethod("downscaled", dem, source(true, true), model, stepS)};
        const auto isOther = [&](const Station& station) { return !isSameSensor(station, radiation.stations.front()); };
        if (m_leaveOneOut && !radiation.product && std::ranges::none_of(radiation.stations, isOther))
            run.progress.doubt(
                "too-few-stations",
                "With one source station and no product, ‹leave-one-out› leaves nothing to score that station by.");
        if (m_leaveOneOut && radiation.product) {
            methods.push_back(downscaledMethod("product_alone", dem, source(true, false), model, stepS));
            if (std::ranges::any_of(radiation.stations, isOther))
                methods.push_back(downscaledMethod("stations_alone", dem, source(false, true), model, stepS));
        }
        if (m_bothMethods) {
            const bool isPaper = radiation.method == DownscaleMethod::Paper;
            const auto other = [both = source(true, true), isPaper, stepS](const PlacedSensor& sensor) {
                return both(sensor).withMethod(isPaper ? DownscaleMethod::AllSky : DownscaleMethod::Paper, stepS);
            };
            methods.push_back(downscaledMethod(isPaper ? "all_sky" : "paper", dem, other, model, stepS));
        }
        return methods;
    }

    [[nodiscard]] StationPairs pairsOf(const PlacedSensor& sensor, std::vector<Interval> intervals,
                                       const std::vector<Method>& methods, const PointLight& clearSky,
                                       const Progress& progress) const
    {
        const Station& station = *sensor.station;
        const GeoPoint place = sensor.site.place;
        StationPairs pairs{.name = station.name};
        if (intervals.empty() || station.globalWm2.empty())
            return pairs;
        const Interval span{intervals.front().start, intervals.back().end};
        if (m_clearDays) {
            const std::set<Date> clear = clearDaysOf(station, clearSky, span);
            std::erase_if(intervals, [&](Interval interval) {
                return interval.seconds() > 1.1 * secondsPerDay ||
                       !clear.contains(solarDate(interval.middle(), place.lonDeg));
            });
        }
        const bool corrects = m_cosineCorrection && sensor.tilt.slopeRad == 0.0;
        if (m_cosineCorrection && !corrects)
            progress.doubt("no-effect", station.name + " has a tilted sensor, so it gets no cosine correction.");
        const MeanOver measured = [&](Interval interval) {
            return meanGlobalWm2(station, interval) *
                   (corrects ? cosineCorrection(clearSky, interval, m_period.stepSeconds()) : 1.0);
        };
        std::vector<MeanOver> estimates;
        for (const Method& method : methods)
            estimates.push_back(
                method.at({&station, sensor.site, corrects ? sensor.site.ground : sensor.tilt}, span, progress));
        pairs.intervals = pairUp(intervals, place, measured, estimates, progress);
        pairs.days = dailyPairs(pairs.intervals, place, m_period.average);
        return pairs;
    }

    [[nodiscard]] std::string whyNoPairs(const Station& station, Interval period, const Radiation& radiation) const
    {
        if (station.globalWm2.empty())
            return station.name + " has no measurements of global irradiance to score against.";
        const Interval span = recordSpan(station);
        return fmt::format("{} shares no {} with the source between {} and {}. Its record covers {} to {}. {}",
                           station.name, m_clearDays ? "clear day" : "daylight interval", formatIsoTime(period.start),
                           formatIsoTime(period.end), formatIsoTime(span.start), formatIsoTime(span.end),
                           radiation.coverage());
    }

    TerrainOptions m_terrain;
    std::vector<Path> m_files;
    bool m_clearDays = false, m_cosineCorrection = false, m_bothMethods = false, m_dropCovered = false,
         m_leaveOneOut = false;
    SensorOptions m_sensor;
    StationOptions m_station;
    RadiationOptions m_radiation;
    ExtrapolationOptions m_extrapolation;
    PeriodOptions m_period;
    SkyOptions m_sky;
};

const ToolRegistration<ValidateTool>
    registration({.name = "validate",
                  .title = "Validate against stations",
                  .help = "Scores of the raw source and of the downscaled or extrapolated light against stations.",
                  .category = "Stations",
                  .writes = Writes::Optionally});

} // namespace
} // namespace firnlight
