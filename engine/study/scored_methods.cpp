#include "engine/study/scored_methods.h"

#include "engine/radiation/model/timeline.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/sky/point_series.h"

#include <algorithm>
#include <numeric>

namespace firnlight {
namespace {

const Station& nearestOf(const std::vector<Station>& stations, GeoPoint place)
{
    return *std::ranges::min_element(stations, {},
                                     [&](const Station& each) { return distanceM(each.place.value(), place); });
}

} // namespace

bool isSameSensor(const Station& source, const Station& scored)
{
    constexpr double renamedM = 1.0, driftM = 100.0;
    return source.sensor.slopeRad == scored.sensor.slopeRad && source.sensor.aspectRad == scored.sensor.aspectRad &&
           distanceM(source.place.value(), scored.place.value()) < (source.name == scored.name ? driftM : renamedM);
}

Method rawMethod(SourceFor sourceFor)
{
    return {
        "raw",
        [sourceFor = std::move(sourceFor)](const PlacedSensor& sensor, Interval, const Progress& progress) -> MeanOver {
            const Radiation radiation = sourceFor(sensor);
            if (std::ranges::any_of(radiation.stations,
                                    [&](const Station& source) { return isSameSensor(source, *sensor.station); }))
                progress.doubt("doubtful-source", sensor.station->name +
                                                      " is also the source, so its scores say nothing of the maps. "
                                                      "‹leave-one-out› scores it without itself.");
            if (radiation.product)
                return productAt(radiation.product, sensor.site.place);
            if (radiation.stations.empty())
                return [](Interval) { return double(noData); };
            return [source = nearestOf(radiation.stations, sensor.site.place)](Interval interval) {
                return meanGlobalWm2(source, interval);
            };
        }};
}

Method downscaledMethod(std::string name, const Dem& dem, SourceFor sourceFor, const LightModel& model,
                        double stepSeconds)
{
    return {std::move(name),
            [&dem, sourceFor = std::move(sourceFor), model, stepSeconds](const PlacedSensor& sensor, Interval period,
                                                                         const Progress& progress) -> MeanOver {
                const Radiation radiation = sourceFor(sensor);
                if (!radiation.sky)
                    return [](Interval) { return double(noData); };
                const auto series =
                    std::make_shared<PointSeries>(dem, sensor.site, sensor.tilt, radiation.adapt(model, progress),
                                                  radiation.sky, period, stepSeconds, progress);
                return [series](Interval interval) {
                    const std::optional<SlopeLight> light = series->meanOver(interval);
                    return light ? light->global() : noData;
                };
            }};
}

Method extrapolatedMethod(const Dem& dem, const Extrapolation& extrapolation, const LightModel& model,
                          double stepSeconds)
{
    if (const SkySourcePtr sky = extrapolation.sky())
        return downscaledMethod(
            "extrapolated", dem, [sky](const PlacedSensor&) { return Radiation{.sky = sky}; }, model, stepSeconds);
    return {"extrapolated",
            [&dem, &model, extrapolation, stepSeconds](const PlacedSensor& sensor, Interval,
                                                       const Progress& progress) -> MeanOver {
                if (std::abs(sensor.tilt.slopeRad - sensor.site.ground.slopeRad) > radians(5.0))
                    progress.doubt("weak-method",
                                   sensor.station->name +
                                       ": this method gives only the light on the slope, which is not what its "
                                       "sensor sees. Use ‹method=terrain›, or ‹cosine-correction›.");
                return [extrapolation, light = PointLight(sensor.site, sensor.tilt, model, &dem),
                        stepSeconds](Interval interval) {
                    std::vector<UnixTime> times;
                    for (const Interval& step : timeSteps(interval, stepSeconds))
                        times.push_back(step.middle());
                    const std::vector<double> values = extrapolation.at(light, times);
                    return std::accumulate(values.begin(), values.end(), 0.0) / double(values.size());
                };
            }};
}

std::vector<Interval> intervalsOf(const Radiation& radiation, GeoPoint place)
{
    std::vector<Interval> intervals;
    if (radiation.product) {
        for (const ProductStep& step : radiation.product->steps())
            intervals.push_back(step.interval);
    } else if (radiation.sky) {
        const Station& source = nearestOf(radiation.stations, place);
        for (std::size_t row = 0; row < source.times.size(); ++row)
            intervals.push_back(rowInterval(source, row));
    }
    return intervals;
}

} // namespace firnlight
