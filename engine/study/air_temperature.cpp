#include "engine/study/air_temperature.h"

#include "engine/core/error.h"
#include "engine/io/file_kind.h"
#include "engine/io/products/dated_maps.h"
#include "engine/radiation/model/timeline.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace firnlight {
namespace {

constexpr double longestGapS = 6.0 * secondsPerHour;

/// One source's valid values.
struct Thermometer {
    std::map<UnixTime, double> celsius;
    double stepSeconds = secondsPerHour, elevationM = 0.0;

    [[nodiscard]] double at(UnixTime time) const
    {
        const auto after = celsius.lower_bound(time),
                   before = after == celsius.begin() ? celsius.end() : std::prev(after);
        if (after != celsius.end() && before != celsius.end() &&
            after->first - before->first <= stepSeconds + longestGapS)
            return std::lerp(before->second, after->second, (time - before->first) / (after->first - before->first));
        for (const auto& near : {before, after})
            if (near != celsius.end() && std::abs(near->first - time) <= stepSeconds)
                return near->second;
        return NAN;
    }
};

double meanElevationM(const Dem& dem)
{
    const int factor = dem.overviewFactor();
    const Window all = dem.bounds(), middle = Window{all.width / 2, all.height / 2, 1, 1}.grown(512).within(all);
    const Grid heightsM = dem.averaged(middle.coarsened(factor), factor, {});
    double sum = 0.0, count = 0.0;
    for (const float heightM : heightsM.values()) {
        sum += std::isnan(heightM) ? 0.0 : heightM;
        count += std::isnan(heightM) ? 0.0 : 1.0;
    }
    return sum / count;
}

Thermometer ofProduct(const std::vector<Path>& files, const TemperatureSettings& settings, const Dem& dem,
                      Interval period, const Progress& progress)
{
    constexpr double leastKelvin = 150.0, freezingK = 273.15;
    Thermometer cell{.elevationM = settings.elevationM ? *settings.elevationM : meanElevationM(dem)};
    const GeoPoint centre = dem.geometry().centre();
    std::optional<Georef> grid;
    Window window;
    for (const DatedMap& map : openDatedMaps(files, "t2m 2t tas t2 tair temperature_2m air_temperature temperature")) {
        if (map.time < period.start - secondsPerDay || map.time > period.end + secondsPerDay)
            continue;
        progress.throwIfCancelled();
        const RasterPtr values = map.open();
        if (!grid || !grid->sameGridAs(values->georef())) {
            grid = values->georef();
            MapPoint point = CrsTransform(Crs::wgs84(), grid->crs)({centre.lonDeg, centre.latDeg});
            point.x += grid->crs.isGeographic() && grid->toCell(point).col < 0.0 ? 360.0 : 0.0;
            const CellPoint at = grid->toCell(point);
            window = {int(std::floor(at.col)), int(std::floor(at.row)), 1, 1};
        }
        if (const double value = values->read(window)[0]; !std::isnan(value))
            cell.celsius[map.time] = value > leastKelvin ? value - freezingK : value;
    }
    if (cell.celsius.size() > 1)
        cell.stepSeconds = std::next(cell.celsius.begin())->first - cell.celsius.begin()->first;
    if (!settings.elevationM)
        progress.doubt(
            "temperature-elevation",
            fmt::format(
                "The temperature of {} is taken to hold at the DEM's mean height, {:.0f} m. A product's own terrain is "
                "often lower by hundreds of metres; give its height with ‹temperature-elevation›.",
                files.front().string(), cell.elevationM));
    return cell;
}

Thermometer ofStation(const Station& station, const TemperatureSettings& settings)
{
    if (station.temperatureC.empty())
        throw BadInput(
            "wrong-kind",
            fmt::format("{} has no column of air temperature. Give ‹temperature› a file with one.", station.name),
            "temperature");
    if (!station.elevationM && !settings.elevationM)
        throw BadInput("missing-setting",
                       fmt::format("{} states no elevation, which its temperature needs. Give ‹temperature-elevation›.",
                                   station.name),
                       "temperature-elevation");
    Thermometer air{.stepSeconds = station.stepSeconds,
                    .elevationM = station.elevationM ? *station.elevationM : *settings.elevationM};
    for (std::size_t row = 0; row < station.times.size(); ++row)
        if (!std::isnan(station.temperatureC[row]))
            air.celsius.emplace_hint(air.celsius.end(), station.times[row], station.temperatureC[row]);
    return air;
}

} // namespace

std::function<double(Interval)> openAirTemperature(const TemperatureSettings& settings, const Dem& dem, Interval period,
                                                   const Progress& progress)
{
    std::vector<StationInput> stations;
    std::vector<Path> grids;
    for (const StationInput& input : settings.inputs)
        if (kindOf(input.file) == FileKind::Stations)
            stations.push_back(input);
        else
            grids.push_back(input.file);
    const auto sources = std::make_shared<std::vector<Thermometer>>();
    if (!grids.empty())
        sources->push_back(ofProduct(grids, settings, dem, period, progress));
    if (!stations.empty())
        for (const Station& station : openStations(stations, StationNeeds::Nothing, dem.georef().crs, progress))
            sources->push_back(ofStation(station, settings));
    if (std::ranges::any_of(*sources, [](const Thermometer& source) { return source.stepSeconds > longestGapS; }))
        progress.doubt("coarse-temperature", "The temperature has no daily cycle, so the melt of warm afternoons is "
                                             "missed. Give ‹temperature› hourly values.");

    const auto seaLevelC = [sources, lapse = settings.lapseCPerM](Interval interval) {
        double sum = 0.0, count = 0.0;
        for (const Interval step : timeSteps(interval, 600.0))
            for (const Thermometer& source : *sources)
                if (const double airC = source.at(step.middle()); !std::isnan(airC)) {
                    sum += airC - lapse * source.elevationM;
                    ++count;
                }
        return count > 0.0 ? sum / count : NAN;
    };
    for (const Interval step : timeSteps(period, 600.0))
        if (std::isnan(seaLevelC(step)))
            throw BadInput("no-data",
                           fmt::format("{} has no temperature at the DEM for {}, and a gap of over 6 hours would leave "
                                       "the melt too low. Add "
                                       "another file to ‹temperature›, or choose another period.",
                                       settings.inputs.front().file.string(), formatIsoTime(step.start)),
                           "temperature");
    return seaLevelC;
}

} // namespace firnlight
