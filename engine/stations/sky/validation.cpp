#include "engine/stations/sky/validation.h"

#include "engine/radiation/model/timeline.h"
#include "engine/stations/records/record_means.h"
#include "engine/stats/quantiles.h"
#include "engine/sun/daylight.h"

#include <map>

namespace firnlight {
namespace {

/// Rounding in the times of sunrise and sunset, and nothing more.
constexpr double slackS = 1.0;

double dailyValue(double joulesPerM2, const Pair& day, Average average)
{
    if (average == Average::Total)
        return joulesPerM2 / 1e6;
    return joulesPerM2 / (average == Average::Daytime ? day.daylightSeconds : day.interval.seconds());
}

/// Adds the energy that `daylightS` of the pair's daylight holds.
void addEnergy(Pair& day, const Pair& pair, double daylightS)
{
    const double seconds = pair.interval.seconds() * daylightS / pair.daylightSeconds;
    day.daylightSeconds += daylightS;
    day.measured += pair.measured * seconds;
    day.estimates.resize(pair.estimates.size());
    for (std::size_t i = 0; i < pair.estimates.size(); ++i)
        day.estimates[i] += pair.estimates[i] * seconds;
}

} // namespace

std::vector<Interval> commonIntervals(const Station& record, std::span<const Interval> source, Interval period)
{
    std::vector<double> lengths;
    for (const Interval& interval : source)
        lengths.push_back(interval.seconds());
    std::vector<Interval> intervals;
    const auto offer = [&](Interval interval) {
        if (period.isInstant() ? interval.contains(period.start) : period.contains(interval.middle()))
            intervals.push_back(interval);
    };
    if (median(lengths) > 1.01 * record.stepSeconds)
        std::ranges::for_each(source, offer);
    else
        for (std::size_t row = 0; row < record.times.size(); ++row)
            offer(rowInterval(record, row));
    return intervals;
}

std::vector<Pair> pairUp(std::span<const Interval> intervals, GeoPoint place, const MeanOver& measured,
                         std::span<const MeanOver> methods, const Progress& progress)
{
    std::vector<Pair> pairs;
    for (const Interval& interval : intervals) {
        progress.advance(1.0 / double(intervals.size()));
        Pair pair{.interval = interval, .daylightSeconds = daylightSeconds(interval, place)};
        if (pair.daylightSeconds < slackS / 2.0 || std::isnan(pair.measured = measured(interval)))
            continue;
        for (const MeanOver& method : methods)
            pair.estimates.push_back(method(interval));
        if (std::ranges::none_of(pair.estimates, [](double value) { return std::isnan(value); }))
            pairs.push_back(std::move(pair));
    }
    return pairs;
}

std::vector<Pair> dailyPairs(std::span<const Pair> pairs, GeoPoint place, Average average)
{
    std::map<UnixTime, Pair> days;
    for (const Pair& pair : pairs) {
        if (pair.interval.seconds() > 1.1 * secondsPerDay)
            continue;
        if (pair.interval.seconds() >= dailyStepS) {
            addEnergy(days[pair.interval.start] = {.interval = pair.interval}, pair, pair.daylightSeconds);
            continue;
        }
        for (Interval day = solarDay(solarDate(pair.interval.start, place.lonDeg), place.lonDeg);
             day.start < pair.interval.end; day = {day.end, day.end + secondsPerDay}) {
            const Interval part{std::max(day.start, pair.interval.start), std::min(day.end, pair.interval.end)};
            Pair& sums = days[day.start];
            sums.interval = day;
            addEnergy(sums, pair, part == pair.interval ? pair.daylightSeconds : daylightSeconds(part, place));
        }
    }
    std::vector<Pair> whole;
    for (auto& [start, day] : days) {
        if (day.daylightSeconds <= 0.0 || day.daylightSeconds < daylightSeconds(day.interval, place) - 2.0 * slackS)
            continue;
        day.measured = dailyValue(day.measured, day, average);
        for (double& estimate : day.estimates)
            estimate = dailyValue(estimate, day, average);
        whole.push_back(std::move(day));
    }
    return whole;
}

std::set<Date> clearDaysOf(const Station& fullRecord, const PointLight& sensor, Interval period)
{
    struct Tally {
        double count = 0.0, missing = 0.0, sum = 0.0, squares = 0.0;
    };
    const Station record = averagedRecord(fullRecord, 600.0);
    const GeoPoint place = sensor.site().place;
    const bool daily = record.stepSeconds >= dailyStepS;
    std::map<Date, Tally> days;
    for (std::size_t row = firstRowAfter(record, period.start - secondsPerDay);
         row < record.globalWm2.size() && record.times[row] < period.end + secondsPerDay; ++row) {
        if (!daily && sunPosition(record.times[row], place).elevationRad <= radians(10.0))
            continue;
        const std::vector<Interval> steps = timeSteps(rowInterval(record, row), daily ? 600.0 : 300.0);
        double clear = 0.0;
        bool lit = true;
        for (const Interval& step : steps) {
            const SlopeLight light = sensor.at(step.middle());
            clear += light.global() / double(steps.size());
            lit = lit && light.lit;
        }
        if ((!lit && !daily) || clear <= 0.0)
            continue;
        Tally& day = days[solarDate(record.times[row], place.lonDeg)];
        if (const double index = record.globalWm2[row] / clear; std::isnan(index))
            ++day.missing;
        else
            day = {day.count + 1.0, day.missing, day.sum + index, day.squares + index * index};
    }
    std::set<Date> clear;
    for (const auto& [date, day] : days) {
        const double mean = day.sum / day.count;
        if (day.count >= (daily ? 1.0 : 2.0) && day.missing <= 0.25 * day.count && mean > 0.85 &&
            day.squares / day.count - mean * mean < 0.08 * 0.08)
            clear.insert(date);
    }
    return clear;
}

double cosineCorrection(const PointLight& level, Interval interval, double stepSeconds)
{
    double onLevel = 0.0, onSlope = 0.0;
    for (const Interval& step : timeSteps(interval, stepSeconds)) {
        const SunPosition sun = sunPosition(step.middle(), level.site().place);
        const double mu = std::sin(sun.elevationRad), weight = level.clearSky(mu, sun.topWm2).globalWm2(mu);
        const double incidence = level.site().ground.incidence(sun.elevationRad, sun.azimuthRad);
        onLevel += weight;
        onSlope += weight * (sun.elevationRad >= radians(5.0) ? std::max(incidence, 0.0) / mu : 1.0);
    }
    return onLevel > 0.0 ? onSlope / onLevel : 1.0;
}

MeanOver productAt(const ProductPtr& product, GeoPoint place)
{
    const Georef& grid = product->georef();
    const CellPoint cell = grid.toCell(CrsTransform(Crs::wgs84(), grid.crs)({place.lonDeg, place.latDeg}));
    if (!(std::abs(cell.col) < 1e9 && std::abs(cell.row) < 1e9))
        return [](Interval) { return double(noData); };
    const Window window{int(std::floor(cell.col)), int(std::floor(cell.row)), 1, 1};
    return [product, window, place](Interval interval) {
        const auto isDark = [&](Interval gap) {
            return gap.seconds() < slackS || daylightSeconds(gap, place) < slackS;
        };
        const std::vector<ProductStep>& steps = product->steps();
        double energy = 0.0;
        UnixTime covered = interval.start;
        for (auto step = std::ranges::upper_bound(steps, interval.start, {},
                                                  [](const ProductStep& s) { return s.interval.end; });
             step != steps.end() && step->interval.start < interval.end; ++step) {
            const float value = product->read(std::size_t(step - steps.begin()), window, Flux::Global)[0];
            if (std::isnan(value))
                continue;
            if (!isDark({covered, step->interval.start}))
                return double(noData);
            energy += value * step->interval.overlapSeconds(interval);
            covered = step->interval.end;
        }
        return isDark({covered, interval.end}) ? energy / interval.seconds() : noData;
    };
}

} // namespace firnlight
