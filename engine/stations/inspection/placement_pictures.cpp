#include "engine/stations/inspection/placement_pictures.h"

#include "engine/core/parallel.h"
#include "engine/radiation/model/timeline.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/records/station_site.h"
#include "engine/stats/quantiles.h"

#include <map>

namespace firnlight {
namespace {

bool resolvesTheDay(const Station& record)
{
    return !record.globalWm2.empty() && record.stepSeconds <= 3.0 * secondsPerHour;
}

} // namespace

std::vector<SkySample> measuredSky(const Station& fullRecord, const RecordInspection& inspection)
{
    if (!resolvesTheDay(fullRecord))
        return {};
    const Station record = averagedRecord(fullRecord, 240.0);
    const PointLight open(openSite(record), record.sensor, {.clearSky = {.linke = inspection.linke}});
    const GeoPoint place = open.site().place;
    const bool hasClearDays = inspection.clearDays.size() >= 3;
    std::map<std::pair<long, long>, std::vector<double>> cells;
    for (std::size_t row = 0; row < record.times.size(); ++row) {
        const UnixTime time = record.times[row];
        if (std::isnan(record.globalWm2[row]) ||
            (hasClearDays && !std::ranges::binary_search(inspection.clearDays, solarDate(time, place.lonDeg))))
            continue;
        // A row's value holds along all of the sun's path during it, and the sun moves a degree in four minutes.
        const std::vector<Interval> steps =
            timeSteps({time - 0.5 * record.stepSeconds, time + 0.5 * record.stepSeconds}, 240.0);
        double clearWm2 = 0.0;
        for (const Interval& step : steps)
            clearWm2 += open.at(step.middle()).global() / double(steps.size());
        if (clearWm2 < 15.0)
            continue;
        for (const Interval& step : steps)
            if (const SunPosition sun = sunPosition(step.middle(), place); sun.elevationRad > 0.0)
                cells[{std::lround(degrees(sun.azimuthRad)), std::lround(degrees(sun.elevationRad))}].push_back(
                    record.globalWm2[row] / clearWm2);
    }
    std::vector<SkySample> samples;
    for (auto& [at, ratios] : cells)
        samples.push_back({double(at.first), double(at.second), quantile(std::move(ratios), hasClearDays ? 0.5 : 0.9)});
    return samples;
}

std::vector<SkySample> seenSkyline(const RecordInspection& inspection, bool rising)
{
    std::vector<SkySample> points;
    for (const SeenHorizon& seen : inspection.skyline) {
        // At the ends of what the sensor can tell, the skyline is only known to be lower.
        const double insideS = std::min(seen.time - seen.discernible.start, seen.discernible.end - seen.time);
        if (seen.rising == rising && insideS >= 120.0)
            points.push_back({degrees(seen.azimuthRad), degrees(seen.elevationRad)});
    }
    return points;
}

std::vector<SkySample> measuredSkyline(const RecordInspection& inspection, bool rising)
{
    constexpr double binDeg = 3.0;
    std::map<long, std::pair<std::vector<double>, std::vector<double>>> bins;
    for (const SkySample& seen : seenSkyline(inspection, rising)) {
        const double azimuthDeg = wrapLongitude(seen.azimuthDeg, rising ? 90.0 : 270.0);
        auto& [azimuths, elevations] = bins[std::lround(azimuthDeg / binDeg)];
        azimuths.push_back(azimuthDeg);
        elevations.push_back(seen.elevationDeg);
    }
    std::vector<SkySample> line;
    for (const auto& [bin, values] : bins)
        line.push_back({median(values.first), median(values.second), double(values.first.size())});
    return line;
}

UnixTime DayGrid::middleOf(int day, int slot) const noexcept
{
    return solarDay(firstDay, lonDeg).start + secondsPerDay * (day + (slot + 0.5) / slotsPerDay);
}

DayGrid dayGridOf(const Station& record, UnixTime now)
{
    constexpr double mostDays = 6.0 * 366.0;
    const double lonDeg = record.place.value().lonDeg;
    if (!resolvesTheDay(record))
        return {{solarDate(now, lonDeg).year, 1, 1}, 365, 96, lonDeg};
    const Date first =
        solarDate(std::max(record.times.front(), record.times.back() - mostDays * secondsPerDay), lonDeg);
    const int days = int((record.times.back() - solarDay(first, lonDeg).start) / secondsPerDay) + 1;
    return {first, days, days > 400 ? 48 : days > 100 ? 96 : 144, lonDeg};
}

Grid measuredByDayAndHour(const Station& fullRecord, const DayGrid& grid)
{
    if (!resolvesTheDay(fullRecord))
        return {};
    const Station record = averagedRecord(fullRecord, secondsPerDay / grid.slotsPerDay);
    Grid values(grid.days, grid.slotsPerDay, noData);
    for (int day = 0; day < grid.days; ++day)
        for (int slot = 0; slot < grid.slotsPerDay; ++slot) {
            const UnixTime stamp = grid.middleOf(day, slot);
            if (const std::size_t row = firstRowAfter(record, stamp);
                row < record.times.size() && rowInterval(record, row).contains(stamp))
                values(day, slot) = record.globalWm2[row];
        }
    return values;
}

Grid clearSkyByDayAndHour(const PointLight& sensor, const DayGrid& grid)
{
    Grid values(grid.days, grid.slotsPerDay);
    parallelFor(grid.days, [&](int day) {
        for (int slot = 0; slot < grid.slotsPerDay; ++slot)
            values(day, slot) = float(sensor.at(grid.middleOf(day, slot)).global());
    });
    return values;
}

} // namespace firnlight
