#include "engine/sun/sun_judge.h"

#include "engine/core/angles.h"
#include "engine/sun/position.h"

#include <fmt/format.h>

#include <algorithm>
#include <complex>
#include <numeric>
#include <set>

namespace firnlight {
namespace {

/// An hour's shift puts about 1 % of a day's energy where the sun cannot.
constexpr double mostImpossibleShare = 0.004;

struct TopOfAtmosphere {
    double meanWm2 = 0.0, hourAngleRad = 0.0;
};

TopOfAtmosphere topDuring(Interval interval, GeoPoint place)
{
    const Sun sun = sunAt(interval.middle());
    const double hourAngleRad = radians(place.lonDeg) - std::atan2(sun.direction.y, sun.direction.x);
    const double steady = std::sin(radians(place.latDeg)) * sun.direction.z,
                 swing = std::cos(radians(place.latDeg)) * std::hypot(sun.direction.x, sun.direction.y);
    const double turns = std::min(interval.seconds() / secondsPerDay, 1.0);
    const int count = std::max(1, int(std::ceil(turns * 96.0)));
    double sum = 0.0;
    for (int i = 0; i < count; ++i)
        sum += std::max(0.0, steady + swing * std::cos(hourAngleRad + 2.0 * pi * turns * ((i + 0.5) / count - 0.5)));
    return {sun.topWm2 * sum / count, hourAngleRad};
}

double valueAtShare(std::vector<double> values, double share)
{
    if (values.empty())
        return NAN;
    const auto nth = values.begin() + std::lround(share * double(values.size() - 1));
    std::ranges::nth_element(values, nth);
    return *nth;
}

bool clearlyBeats(const SunVerdict& a, const SunVerdict& b)
{
    return a.misfit() + 0.2 < b.misfit() && 2.0 * a.misfit() < b.misfit();
}

bool areAlike(const std::vector<LightSample>& a, const std::vector<LightSample>& b)
{
    return std::ranges::equal(a, b, [](const LightSample& x, const LightSample& y) {
        return x.interval == y.interval && !(std::abs(x.wm2 - y.wm2) > 1e-6 * std::abs(x.wm2));
    });
}

} // namespace

bool SunVerdict::hasPossibleSize() const noexcept
{
    return !(clearness > 1.1) && !(isTested && clearness < (days >= 5 ? 0.06 : 0.025));
}

bool SunVerdict::fits() const noexcept
{
    // The clouds of a few days can move the light by hours, and those of a climate by most of one.
    return hasPossibleSize() && impossibleShare <= mostImpossibleShare &&
           !(isTested && std::abs(hoursLate) > 0.75 + 2.5 / std::sqrt(days));
}

bool SunVerdict::convinces() const noexcept
{
    return isTested && fits() && clearness > 0.15 && peakClearness > (days >= 5 ? 0.4 : 0.2);
}

double SunVerdict::misfit() const noexcept
{
    const double usualSpread = 0.4 + 1.0 / std::sqrt(std::max(days, 1)); // a few days can have any weather
    const double unusual =
        std::isnan(clearness) ? 0.0 : std::abs(std::log(std::max(clearness, 1e-9) / 0.5)) - usualSpread;
    return 0.5 * impossibleShare / mostImpossibleShare + (std::isnan(hoursLate) ? 0.0 : std::abs(hoursLate)) +
           2.0 * std::max(unusual, 0.0);
}

std::string SunVerdict::fault() const
{
    if (!hasPossibleSize())
        return fmt::format("are {:.2g} times the sunlight above the atmosphere", clearness);
    if (std::abs(hoursLate) > 0.6)
        return fmt::format("come {:.1f} hours {} the sun", std::abs(hoursLate), hoursLate > 0.0 ? "after" : "before");
    return fmt::format("have {:.2g} % of their light at night or above the top of the atmosphere",
                       100.0 * std::min(impossibleShare, 1.0));
}

SunVerdict askTheSun(std::span<const LightSample> samples, GeoPoint place)
{
    constexpr double twilightWm2 = 12.0, brightWm2 = 60.0;
    std::vector<double> sizes, clearnesses;
    for (const LightSample& sample : samples)
        if (std::abs(sample.wm2) > 0.0)
            sizes.push_back(std::abs(sample.wm2));
    const double wildWm2 = sizes.size() >= 10 ? 30.0 * valueAtShare(sizes, 0.9) : INFINITY;

    double sum = 0.0, top = 0.0, impossible = 0.0, longestS = 0.0;
    std::complex<double> phase, topPhase;
    std::set<double> days;
    for (const auto& [interval, wm2] : samples) {
        if (!(std::abs(wm2) <= wildWm2))
            continue;
        const TopOfAtmosphere above = topDuring(interval, place);
        sum += std::max(wm2, 0.0);
        top += above.meanWm2;
        impossible += std::max({wm2 - 1.05 * above.meanWm2 - twilightWm2, -wm2 - twilightWm2, 0.0});
        phase += std::max(wm2, 0.0) * std::polar(1.0, above.hourAngleRad);
        topPhase += above.meanWm2 * std::polar(1.0, above.hourAngleRad);
        longestS = std::max(longestS, interval.seconds());
        if (above.meanWm2 > (interval.seconds() > 0.5 * secondsPerDay ? 0.3 : 1.0) * brightWm2) {
            clearnesses.push_back(wm2 / above.meanWm2);
            days.insert(std::floor(interval.middle() / secondsPerDay + place.lonDeg / 360.0));
        }
    }
    const bool isDaily = longestS > 0.5 * secondsPerDay;
    const bool hasCycle = !isDaily && std::abs(phase) > 0.15 * sum && std::abs(topPhase) > 0.15 * top;
    return {.isTested = clearnesses.size() >= (isDaily ? 2U : 6U),
            .clearness = clearnesses.empty() ? NAN : sum / top,
            .peakClearness = valueAtShare(clearnesses, 0.9),
            .impossibleShare = impossible / std::max(sum, 1.0),
            .hoursLate = hasCycle ? degrees(std::arg(phase * std::conj(topPhase))) / 15.0 : NAN,
            .days = int(days.size())};
}

Ruling judgeReadings(std::size_t likely, std::size_t all,
                     const std::function<std::vector<LightSample>(std::size_t)>& samplesOf, GeoPoint place)
{
    struct Fitting {
        std::size_t reading;
        SunVerdict verdict;
        std::vector<LightSample> samples;
    };
    Ruling ruling;
    std::vector<Fitting> fitting;
    for (std::size_t reading = 0; reading < (fitting.empty() || fitting[0].reading >= likely ? all : likely);
         ++reading) {
        std::vector<LightSample> samples = samplesOf(reading);
        const SunVerdict verdict = askTheSun(samples, place);
        ruling.first = reading == 0 ? verdict : ruling.first;
        const auto isSame = [&](const Fitting& other) { return areAlike(other.samples, samples); };
        const bool stands =
            reading < likely ? verdict.fits() && (reading == 0 || !samples.empty()) : verdict.convinces();
        if (stands && std::ranges::none_of(fitting, isSame))
            fitting.push_back({reading, verdict, std::move(samples)});
    }
    if (fitting.empty()) {
        ruling.kind = ruling.first.isTested ? Ruling::Kind::Unfit : Ruling::Kind::Untested;
        return ruling;
    }
    if (!fitting.front().verdict.isTested) { // too few values to be believed overrule only a plain failure
        const SunVerdict& first = ruling.first;
        ruling.chosen =
            first.isTested || !first.hasPossibleSize() || first.impossibleShare > 0.5 ? fitting.front().reading : 0;
        return ruling;
    }
    const Fitting& best = *std::ranges::min_element(fitting, {}, [](const Fitting& f) { return f.verdict.misfit(); });
    for (const Fitting& other : fitting)
        if (!clearlyBeats(best.verdict, other.verdict))
            ruling.rivals.push_back(other.reading);
    ruling.chosen = ruling.rivals.front();
    ruling.kind = ruling.rivals.size() == 1 && best.verdict.convinces() ? Ruling::Kind::Clear
                  : ruling.chosen < likely                              ? Ruling::Kind::Open
                                                                        : Ruling::Kind::Ambiguous;
    return ruling;
}

std::vector<std::size_t> rowsToJudge(std::span<const UnixTime> times, std::size_t count)
{
    std::vector<std::size_t> rows(std::min(times.size(), count));
    std::iota(rows.begin(), rows.end(), 0);
    if (times.size() <= count)
        return rows;
    rows.clear();
    const std::size_t days = std::max<std::size_t>(count / 24, 4), eachDay = count / days;
    for (std::size_t day = 0; day < days; ++day) {
        const std::size_t first = std::max(day * times.size() / days, rows.empty() ? 0 : rows.back() + 1);
        if (first >= times.size())
            break;
        const auto length =
            std::size_t(std::ranges::lower_bound(times, times[first] + secondsPerDay) - times.begin()) - first;
        // Rows of a day or more have no hours to spread over, so several in a row are taken.
        const std::size_t reach = length == 1 ? std::min<std::size_t>(eachDay, 6) : length,
                          taken = std::min(eachDay, reach);
        for (std::size_t i = 0; i < taken; ++i)
            if (const std::size_t row = first + (i * days + day) * reach / (taken * days);
                row < times.size() && (rows.empty() || row > rows.back()))
                rows.push_back(row);
    }
    return rows;
}

} // namespace firnlight
