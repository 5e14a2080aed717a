#include "engine/stations/inspection/first_light.h"

#include "engine/stats/quantiles.h"
#include "engine/sun/daylight.h"
#include "engine/sun/position.h"

#include <span>

namespace firnlight {
namespace {

/// The first row of a dawn, or the last of a dusk, that is brighter than the night.
struct Crossing {
    Interval row;
    double aboveNightWm2 = 0.0;
    UnixTime flatHorizon = 0.0; ///< sunrise or sunset
    bool dawn = true;
};

/// What one crossing says of the clock.
struct Edge {
    UnixTime time = 0.0;
    double errorS = 0.0;
    double leverS = 0.0; ///< how far the error would move under a sky e times as bright
    bool dawn = true;
};

/// Typical light around sunrise. Models and some data centres leave the twilight out.
double glowWm2(double elevationDeg, bool withTwilight)
{
    constexpr double atSunriseWm2 = 7.0;
    if (elevationDeg > 0.0)
        return atSunriseWm2 + 6.0 * elevationDeg;
    return withTwilight ? atSunriseWm2 * std::exp(elevationDeg / 1.4) : 0.0;
}

std::vector<double> valuesIn(const Station& record, Interval stamps)
{
    std::vector<double> values;
    for (auto time = std::ranges::lower_bound(record.times, stamps.start);
         time != record.times.end() && *time < stamps.end; ++time)
        if (const float value = record.globalWm2[std::size_t(time - record.times.begin())]; !std::isnan(value))
            values.push_back(value);
    return values;
}

/// Walks from the dark towards noon until the light has come to stay. A gap just before it hides the crossing.
std::optional<std::size_t> firstLitRow(const Station& record, UnixTime dark, UnixTime noon, double litWm2)
{
    const std::ptrdiff_t way = noon > dark ? 1 : -1, rows = std::ssize(record.times);
    const auto rowsToStay = std::max<std::ptrdiff_t>(2, std::lround(1200.0 / record.stepSeconds));
    const auto value = [&](std::ptrdiff_t row) {
        return row >= 0 && row < rows ? record.globalWm2[std::size_t(row)] : noData;
    };
    const auto time = [&](std::ptrdiff_t row) { return record.times[std::size_t(row)]; };
    std::ptrdiff_t lit = 0;
    for (std::ptrdiff_t row = std::ranges::lower_bound(record.times, dark) - record.times.begin() - (way < 0 ? 1 : 0);
         row >= 0 && row<rows&& double(way) * (noon - time(row))> 0.0; row += way) {
        lit = value(row) > litWm2 ? lit + 1 : 0;
        if (lit < rowsToStay)
            continue;
        const std::ptrdiff_t first = row - way * (lit - 1), before = first - way;
        if (value(before) <= litWm2 && std::abs(time(first) - time(before)) < 1.5 * record.stepSeconds)
            return std::size_t(first);
        break;
    }
    return {};
}

std::vector<Crossing> findCrossings(const Station& record, double clockErrorS)
{
    struct Night {
        Crossing crossing;
        UnixTime dark, noon;
        double levelWm2;
    };
    const GeoPoint place = record.place.value();
    std::vector<Night> nights;
    std::vector<double> noise;
    std::optional<Date> done;
    for (const UnixTime time : record.times) {
        if (done && time - clockErrorS < solarDay(*done, place.lonDeg).end)
            continue;
        done = solarDate(time - clockErrorS, place.lonDeg);
        const Daylight day = daylightOn(*done, place);
        if (!day.sunrise || !day.sunset ||
            sunPosition(day.noon - secondsPerDay / 2, place).elevationRad > radians(-4.0))
            continue;
        for (const double way : {-1.0, 1.0}) {
            // The darkest stretch on this side of midnight, near enough for the sensor's offset to be the same.
            const UnixTime flat = way < 0 ? *day.sunrise : *day.sunset, midnight = day.noon + way * secondsPerDay / 2;
            const double depthS = std::min(std::abs(midnight - flat), 3.0 * secondsPerHour);
            const UnixTime dark = flat + way * depthS + clockErrorS;
            const double reachS = std::max(depthS / 3.0, record.stepSeconds);
            const std::vector<double> night = valuesIn(record, {dark - reachS, dark + reachS});
            if (night.empty())
                continue;
            nights.push_back({{.flatHorizon = flat, .dawn = way < 0}, dark, day.noon + clockErrorS, median(night)});
            for (const double value : night)
                noise.push_back(value - nights.back().levelWm2);
        }
    }
    std::vector<Crossing> crossings;
    const double thresholdWm2 = std::max(0.9, 1.5 * quantile(noise, 0.95));
    for (Night& night : nights)
        if (const auto row = firstLitRow(record, night.dark, night.noon, night.levelWm2 + thresholdWm2)) {
            night.crossing.row = record.interval(*row);
            night.crossing.aboveNightWm2 = record.globalWm2[*row] - night.levelWm2;
            crossings.push_back(night.crossing);
        }
    return crossings;
}

/// The clock error at which typical light would give the crossing's value; NaN if none does.
double errorFor(const Crossing& crossing, double valueWm2, const Vec3& up, bool withTwilight)
{
    const double toNoon = crossing.dawn ? 1.0 : -1.0, rowS = crossing.row.seconds();
    // The sun's height is nearly a parabola in time here, which is far quicker than the ephemeris.
    const auto heightDeg = [&](double s) {
        return degrees(std::asin(sunAt(crossing.flatHorizon + toNoon * s).direction.dot(up)));
    };
    constexpr double baseS = secondsPerHour;
    const double ahead = heightDeg(baseS), behind = heightDeg(-baseS);
    const auto meanWm2 = [&](double middleS) {
        constexpr int parts = 24;
        double sum = 0.0;
        for (int part = 0; part < parts; ++part) {
            const double x = (middleS + rowS * ((part + 0.5) / parts - 0.5)) / baseS;
            sum += glowWm2(0.5 * x * (ahead - behind + x * (ahead + behind)), withTwilight);
        }
        return sum / parts;
    };
    double low = -1.5 * secondsPerHour - 0.5 * rowS, high = 1.5 * secondsPerHour;
    if (meanWm2(high) < valueWm2 || meanWm2(low) > valueWm2)
        return NAN;
    while (high - low > 5.0)
        (meanWm2(0.5 * (low + high)) < valueWm2 ? low : high) = 0.5 * (low + high);
    return crossing.row.middle() - (crossing.flatHorizon + toNoon * 0.5 * (low + high));
}

std::vector<Edge> edgesOf(std::span<const Crossing> crossings, GeoPoint place, bool withTwilight)
{
    const Vec3 up = LocalAxes(place).up;
    std::vector<Edge> edges;
    for (const Crossing& crossing : crossings) {
        const double errorS = errorFor(crossing, crossing.aboveNightWm2, up, withTwilight);
        const double dimmerS = errorFor(crossing, crossing.aboveNightWm2 * std::exp(0.5), up, withTwilight);
        if (!std::isnan(errorS) && !std::isnan(dimmerS))
            edges.push_back({crossing.flatHorizon, errorS, 2.0 * std::abs(dimmerS - errorS) + 60.0, crossing.dawn});
    }
    return edges;
}

std::vector<double> errorsOf(std::span<const Edge> edges, bool dawn, double longestLeverS = INFINITY)
{
    std::vector<double> errors;
    for (const Edge& edge : edges)
        if (edge.dawn == dawn && edge.leverS <= longestLeverS)
            errors.push_back(edge.errorS);
    return errors;
}

std::optional<FirstLight> summarise(std::span<const Edge> edges)
{
    FirstLight light{.edges = edges.size()};
    double variance = 0.0, longestLeverS = 0.0;
    for (const bool dawn : {true, false}) {
        // A row that reaches far into the day also holds the beam, so the rows that barely catch the light are best.
        std::vector<double> levers;
        for (const Edge& edge : edges)
            if (edge.dawn == dawn)
                levers.push_back(edge.leverS);
        if (levers.empty())
            return {};
        const std::vector<double> errors = errorsOf(edges, dawn, 1.25 * quantile(levers, 0.4));
        const double leverS = quantile(levers, 0.2), errorS = median(errors);
        const double scatterS = std::max(robustSpread(errors), 0.5 * leverS);
        light.clockErrorS += 0.5 * errorS;
        light.extraDaylightS += dawn ? -errorS : errorS;
        // Weather averages out over the days, but a ridge or a tilt dims one side of every day.
        variance += 0.25 * (1.6 * scatterS * scatterS / double(errors.size()) + std::pow(0.35 * leverS, 2));
        longestLeverS = std::max(longestLeverS, leverS);
    }
    // Short days mean that something delays one end or both, and there is no telling which.
    const double unexplainedS = std::max(0.0, -light.extraDaylightS - longestLeverS);
    light.sigmaS = std::sqrt(variance + std::pow(0.2 * unexplainedS, 2) + 30.0 * 30.0);
    return light;
}

/// A clock that is set moves dawn and dusk alike; snow on the dome or a spell of dull weather does not.
double jumpBetween(std::span<const Edge> before, std::span<const Edge> after)
{
    std::array<double, 2> shifts{};
    for (const bool dawn : {true, false}) {
        const std::vector<double> a = errorsOf(before, dawn), b = errorsOf(after, dawn);
        if (a.size() < 4 || b.size() < 4)
            return 0.0;
        const double shift = median(b) - median(a);
        if (std::abs(shift) < std::max(20.0 * 60.0, 1.5 * (robustSpread(a) + robustSpread(b))))
            return 0.0;
        shifts[dawn ? 0 : 1] = shift;
    }
    const double mean = 0.5 * (shifts[0] + shifts[1]);
    return std::abs(shifts[0] - shifts[1]) < 0.6 * std::abs(mean) ? mean : 0.0;
}

/// The edges at which the clock jumps.
std::vector<std::size_t> findJumps(std::span<const Edge> edges)
{
    constexpr std::size_t reach = 28;
    std::vector<std::size_t> cuts;
    for (std::size_t i = 1; i < edges.size(); ++i) {
        const std::size_t first = std::max(i - std::min(i, reach), cuts.empty() ? 0 : cuts.back());
        const auto before = edges.subspan(first, i - first),
                   after = edges.subspan(i, std::min(reach, edges.size() - i));
        const double jumpS = jumpBetween(before, after);
        if (jumpS == 0.0)
            continue;
        // The medians part before the jump itself is reached: it lies where the most edges are on their own side.
        const std::array level{median(errorsOf(before, false)), median(errorsOf(before, true))};
        double score = 0.0, bestScore = 0.0;
        std::size_t best = first;
        for (std::size_t j = first; j < i + after.size(); ++j) {
            score += (edges[j].errorS - level[edges[j].dawn ? 1 : 0]) / jumpS < 0.5 ? 1.0 : -1.0;
            if (score > bestScore) {
                bestScore = score;
                best = j + 1;
            }
        }
        if (best > first && best + 8 <= edges.size()) {
            cuts.push_back(best);
            i = std::max(i, best);
        }
    }
    return cuts;
}

/// The errors in the first and the last fifth of the record, if they surely differ.
std::optional<ClockDrift> driftOf(std::span<const Edge> edges)
{
    if (edges.size() < 100)
        return {};
    const auto early = summarise(edges.first(edges.size() / 5)), late = summarise(edges.last(edges.size() / 5));
    if (!early || !late)
        return {};
    const double changeS = std::abs(late->clockErrorS - early->clockErrorS);
    const bool bothEndsMove = std::abs(late->extraDaylightS - early->extraDaylightS) < changeS;
    if (changeS < std::max(480.0, 2.5 * std::hypot(early->sigmaS, late->sigmaS)) || !bothEndsMove)
        return {};
    return ClockDrift{
        {edges[edges.size() / 10].time, edges[edges.size() * 9 / 10].time}, early->clockErrorS, late->clockErrorS};
}

std::optional<FirstLight> summariseSpells(std::span<const Edge> edges)
{
    std::vector<std::size_t> cuts = findJumps(edges);
    cuts.insert(cuts.begin(), 0);
    cuts.push_back(edges.size());
    std::vector<FirstLight> spells;
    for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
        const auto spell = summarise(edges.subspan(cuts[i], cuts[i + 1] - cuts[i]));
        if (!spell)
            return summarise(edges);
        spells.push_back(*spell);
    }
    constexpr double sameClockS = 15.0 * 60.0, never = std::numeric_limits<double>::infinity();
    const double usualS = std::ranges::max(spells, {}, &FirstLight::edges).clockErrorS;
    const auto timeOf = [&](std::size_t cut) {
        return cut == 0 ? -never : cut == edges.size() ? never : 0.5 * (edges[cut - 1].time + edges[cut].time);
    };
    std::vector<Edge> usual;
    std::vector<ClockJump> jumps;
    std::vector<Interval> excluded;
    for (std::size_t i = 0; i < spells.size(); ++i) {
        if (std::abs(spells[i].clockErrorS - usualS) < sameClockS)
            usual.insert(usual.end(), edges.begin() + std::ptrdiff_t(cuts[i]),
                         edges.begin() + std::ptrdiff_t(cuts[i + 1]));
        else
            excluded.push_back({timeOf(cuts[i]) - secondsPerDay, timeOf(cuts[i + 1]) + secondsPerDay});
        if (i > 0 && std::abs(spells[i].clockErrorS - spells[i - 1].clockErrorS) >= sameClockS)
            jumps.push_back({timeOf(cuts[i]), spells[i].clockErrorS - spells[i - 1].clockErrorS});
    }
    std::optional<FirstLight> light = summarise(usual);
    if (light) {
        light->drift = driftOf(usual);
        light->jumps = std::move(jumps);
        light->excluded = std::move(excluded);
    }
    return light;
}

} // namespace

std::optional<double> roughClockErrorS(const Station& record)
{
    // No time of day counts for more than its share, so that gaps do not pull the middle aside.
    constexpr int bins = 96;
    std::array<double, bins> sums{}, counts{}, cosines{}, sines{};
    const double lonRad = radians(record.place.value().lonDeg);
    for (std::size_t row = 0; row < record.globalWm2.size(); ++row) {
        if (!(std::abs(record.globalWm2[row]) < 5000.0F))
            continue;
        const Vec3 sun = sunAt(record.times[row]).direction;
        const double hourRad = wrapAzimuth(lonRad - std::atan2(sun.y, sun.x));
        const auto bin = std::min(std::size_t(hourRad / (2.0 * pi) * bins), std::size_t{bins - 1});
        // The root flattens the day's curve, and with it what a tilt or a ridge does to it.
        sums[bin] += std::sqrt(std::max(record.globalWm2[row] - 3.0, 0.0));
        counts[bin] += 1.0;
        cosines[bin] += std::cos(hourRad);
        sines[bin] += std::sin(hourRad);
    }
    double x = 0.0, y = 0.0;
    const double perBin = double(record.times.size()) / bins;
    for (std::size_t bin = 0; bin < bins; ++bin)
        if (counts[bin] > 0.0) {
            const double share = std::min(1.0, counts[bin] / perBin) / (counts[bin] * counts[bin]);
            x += sums[bin] * cosines[bin] * share;
            y += sums[bin] * sines[bin] * share;
        }
    if (std::hypot(x, y) < 1.0)
        return {};
    return std::atan2(y, x) / (2.0 * pi) * secondsPerDay;
}

std::optional<FirstLight> firstAndLastLight(const Station& record, double roughErrorS)
{
    std::optional<FirstLight> best;
    for (int round = 0; round < 2; ++round) {
        const std::vector<Crossing> crossings = findCrossings(record, best ? best->clockErrorS : roughErrorS);
        const auto twilit = summariseSpells(edgesOf(crossings, record.place.value(), true));
        const auto abrupt = summariseSpells(edgesOf(crossings, record.place.value(), false));
        if (!twilit && !abrupt)
            break;
        // The right one of the two gives days of the right length.
        const bool isAbrupt =
            !twilit || (abrupt && std::abs(abrupt->extraDaylightS) < std::abs(twilit->extraDaylightS));
        best = isAbrupt ? abrupt : twilit;
    }
    return best;
}

} // namespace firnlight
