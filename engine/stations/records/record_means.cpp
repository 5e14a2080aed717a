#include "engine/stations/records/record_means.h"

#include "engine/core/grid.h"
#include "engine/sun/daylight.h"

namespace firnlight {
namespace {

/// Where a row ends and the next begins, if they are neighbours.
std::optional<UnixTime> edgeAfter(const Station& station, std::size_t row)
{
    if (row + 1 >= station.times.size() || station.times[row + 1] - station.times[row] > 1.1 * station.stepSeconds)
        return {};
    const UnixTime halfway = 0.5 * (station.times[row] + station.times[row + 1]);
    const bool monthly = station.stepSeconds > 27.0 * secondsPerDay && station.stepSeconds < 32.0 * secondsPerDay;
    if (!monthly)
        return halfway;
    const Date date = Date::ofUtc(halfway + 10.0 * secondsPerDay);
    const UnixTime monthStart = Date{date.year, date.month, 1}.midnightUtc();
    return std::abs(monthStart - halfway) < 2.0 * secondsPerDay ? monthStart : halfway;
}

float meanOfHalf(const std::vector<float>& column, std::size_t first, std::size_t end, double rowsWanted)
{
    double sum = 0.0, count = 0.0;
    for (std::size_t row = first; row < end; ++row)
        if (!std::isnan(column[row])) {
            sum += column[row];
            ++count;
        }
    return 2.0 * count >= rowsWanted ? float(sum / count) : noData;
}

} // namespace

Interval rowInterval(const Station& station, std::size_t row)
{
    const Interval plain = station.interval(row);
    return {row > 0 ? edgeAfter(station, row - 1).value_or(plain.start) : plain.start,
            edgeAfter(station, row).value_or(plain.end)};
}

Interval recordSpan(const Station& station)
{
    return {rowInterval(station, 0).start, rowInterval(station, station.times.size() - 1).end};
}

std::size_t firstRowAfter(const Station& station, UnixTime time)
{
    auto row = std::size_t(std::ranges::lower_bound(station.times, time) - station.times.begin());
    return row > 0 && rowInterval(station, row - 1).end > time ? row - 1 : row;
}

double meanGlobalWm2(const Station& station, Interval interval)
{
    const auto isDark = [&](Interval gap) {
        return gap.seconds() < 1.0 || (station.place && daylightSeconds(gap, *station.place) < 1.0);
    };
    double energy = 0.0;
    UnixTime covered = interval.start;
    for (std::size_t row = firstRowAfter(station, interval.start); row < station.globalWm2.size(); ++row) {
        const Interval held = rowInterval(station, row);
        if (held.start >= interval.end)
            break;
        if (std::isnan(station.globalWm2[row]))
            continue;
        if (!isDark({covered, held.start}))
            return noData;
        energy += station.globalWm2[row] * held.overlapSeconds(interval);
        covered = held.end;
    }
    return isDark({covered, interval.end}) ? energy / interval.seconds() : noData;
}

Station averagedRecord(const Station& station, double seconds)
{
    Station means{.name = station.name,
                  .place = station.place,
                  .elevationM = station.elevationM,
                  .sensor = station.sensor,
                  .stepSeconds = station.stepSeconds};
    means.openHorizon = station.openHorizon;
    const double rowsEach = station.stepSeconds > 0.0 ? std::floor(seconds / station.stepSeconds + 1e-6) : 1.0;
    if (rowsEach < 2.0 || station.times.empty()) {
        means.times = station.times;
        means.globalWm2 = station.globalWm2;
        means.directWm2 = station.directWm2;
        means.diffuseWm2 = station.diffuseWm2;
        return means;
    }
    means.stepSeconds *= rowsEach;
    // The means start at round times of the day, as nearly as the rows' own edges allow.
    const double origin = std::remainder(station.interval(0).start, station.stepSeconds);
    for (std::size_t first = 0, end = 0; first < station.times.size(); first = end) {
        const double start =
            origin + means.stepSeconds * std::floor((station.times[first] - origin) / means.stepSeconds);
        end = first + 1;
        while (end < station.times.size() && station.times[end] < start + means.stepSeconds)
            ++end;
        means.times.push_back(start + 0.5 * means.stepSeconds);
        for (const auto column : {&Station::globalWm2, &Station::directWm2, &Station::diffuseWm2})
            if (!(station.*column).empty())
                (means.*column).push_back(meanOfHalf(station.*column, first, end, rowsEach));
    }
    return means;
}

} // namespace firnlight
