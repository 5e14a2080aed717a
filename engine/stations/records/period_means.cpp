#include "engine/stations/records/period_means.h"

#include "engine/stations/records/day_sun.h"

#include <algorithm>

namespace firnlight {
namespace {

constexpr float missing = std::numeric_limits<float>::quiet_NaN();
using ColumnOf = std::vector<float> Station::*;

struct Sum {
    double total = 0.0;
    std::size_t count = 0;

    void add(float value)
    {
        total += std::isnan(value) ? 0.0 : value;
        count += !std::isnan(value);
    }
    [[nodiscard]] double mean() const { return count > 0 ? total / static_cast<double>(count) : NAN; }
};

bool followsSun(ColumnOf column)
{
    return column == &Station::globalWm2 || column == &Station::directWm2 || column == &Station::diffuseWm2 ||
           column == &Station::reflectedWm2 || column == &Station::sunshineHours;
}

void appendDay(const Station& station, std::size_t first, std::size_t end, Date date, Station& daily)
{
    const Interval day = solarDay(date, station.place->lonDeg);
    const DaySun sun(date, *station.place);
    const auto isDaylight = [&](UnixTime time) {
        return sun.mu((time - day.middle()) / secondsPerDay * 2.0 * pi) > 0.05;
    };
    const double step = station.stepSeconds;
    double expected = 0.0;
    for (UnixTime time = day.start + std::fmod(station.times[first] - day.start, step); time < day.end; time += step)
        expected += isDaylight(time);

    daily.times.push_back(day.middle());
    for (const ColumnOf column : stationColumns) {
        const std::vector<float>& values = station.*column;
        if (values.empty())
            continue;
        Sum lit, dark;
        for (std::size_t row = first; row < end; ++row)
            (!followsSun(column) || isDaylight(station.times[row]) ? lit : dark).add(values[row]);
        double value = lit.mean();
        if (followsSun(column)) {
            const bool whole = static_cast<double>(lit.count) >= 0.95 * expected && lit.count + dark.count > 0;
            const double sum = dark.total + (lit.count > 0 ? value * expected : 0.0);
            value = !whole ? NAN : column == &Station::sunshineHours ? sum : sum * step / secondsPerDay;
        }
        (daily.*column).push_back(static_cast<float>(value));
    }
}

} // namespace

Station withoutRows(const Station& station)
{
    return {.name = station.name,
            .place = station.place,
            .elevationM = station.elevationM,
            .sensor = station.sensor,
            .id = station.id,
            .openHorizon = station.openHorizon};
}

Station dailyMeans(const Station& station)
{
    if (station.stepSeconds >= secondsPerDay)
        return station;
    Station daily = withoutRows(station);
    daily.stepSeconds = secondsPerDay;
    for (std::size_t first = 0, end = 0; first < station.times.size(); first = end) {
        const Date date = solarDate(station.times[first], station.place->lonDeg);
        const UnixTime dayEnd = solarDay(date, station.place->lonDeg).end;
        for (end = first + 1; end < station.times.size() && station.times[end] < dayEnd;)
            ++end;
        appendDay(station, first, end, date, daily);
    }
    return daily;
}

Station monthlyMeans(const Station& station)
{
    if (station.stepSeconds == secondsPerMonth)
        return station;
    if (station.stepSeconds < secondsPerDay)
        return monthlyMeans(dailyMeans(station));
    Station monthly = withoutRows(station);
    monthly.stepSeconds = secondsPerMonth;
    const double lonDeg = station.place ? station.place->lonDeg : 0.0, daysEach = station.stepSeconds / secondsPerDay;
    for (std::size_t first = 0, end = 0; first < station.times.size(); first = end) {
        const Date date = solarDate(station.times[first], lonDeg), start{date.year, date.month, 1};
        const int days = 32 - start.plusDays(31).day;
        const Interval month{solarDay(start, lonDeg).start, solarDay(start, lonDeg).start + days * secondsPerDay};
        for (end = first + 1; end < station.times.size() && station.times[end] < month.end;)
            ++end;
        monthly.times.push_back(month.middle());
        for (const ColumnOf column : stationColumns) {
            if ((station.*column).empty())
                continue;
            Sum sum;
            for (std::size_t row = first; row < end; ++row)
                sum.add((station.*column)[row]);
            const double value = sum.mean() * (column == &Station::sunshineHours ? days / daysEach : 1.0);
            (monthly.*column)
                .push_back(5.0 * static_cast<double>(sum.count) * daysEach >= 4.0 * days ? static_cast<float>(value)
                                                                                         : missing);
        }
    }
    return monthly;
}

YearlyMeans yearlyMeans(const Station& monthly, ColumnOf column)
{
    YearlyMeans yearly;
    const std::vector<float>& values = monthly.*column;
    int year = 0, months = 0, days = 0;
    double sum = 0.0;
    for (std::size_t row = 0; row < values.size(); ++row) {
        const RowDays month = daysOfRow(monthly, row);
        if (month.first.year != year) {
            year = month.first.year;
            sum = days = months = 0;
        }
        sum += values[row] * static_cast<double>(month.count);
        days += month.count;
        if (++months == 12 && !std::isnan(sum)) {
            yearly.years.push_back(year);
            yearly.means.push_back(sum / days);
        }
    }
    return yearly;
}

} // namespace firnlight
