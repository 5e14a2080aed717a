#include "engine/io/products/conventions.h"

#include "engine/core/text.h"
#include "engine/io/products/variables.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace firnlight {
namespace {

double secondOfDay(UnixTime time)
{
    return time - Date::ofUtc(time).midnightUtc();
}

/// No attribute tells ERA5's kinds apart, nor what a user has made of them. The grid and the stamps order them.
std::vector<Rule> era5Rules(const StoredSeries& series, const Stamps& stamps)
{
    using enum StampMeaning;
    const Storage& storage = series.catalogue().mainStorage();
    const auto hasSpacing = [&](double degrees) {
        return storage.layout.hasSpacing && std::abs(series.georef().cellWidth - degrees) < 0.002;
    };
    const bool land = hasSpacing(0.1), several = stamps.times.size() > 1, daily = stamps.step >= secondsPerDay;
    const std::string family = land ? "ERA5-Land" : "ERA5";
    const double clock = secondOfDay(stamps.times.front());
    const bool onFirsts = std::ranges::all_of(
        stamps.times, [&](UnixTime time) { return Date::ofUtc(time).day == 1 && secondOfDay(time) == clock; });

    std::vector<Rule> first, later;
    const auto offer = [&](bool isUsual, Rule rule) { (isUsual ? first : later).push_back(std::move(rule)); };
    const bool isSum = storage.unit.isSum;
    if (onFirsts) {
        const bool isUsual = storage.layout.cellMethods.ends_with("avgad") || (several && clock == 0.0);
        offer(isUsual, {.family = family, .seconds = usualMonthS, .sumSeconds = secondsPerDay});
        if (isSum && several) {
            offer(isUsual, {.family = family, .seconds = usualMonthS, .sumSeconds = secondsPerHour});
            offer(isUsual, {.family = family, .seconds = usualMonthS});
        }
    }
    const Rule running{.family = "ERA5-Land",
                       .meaning = End,
                       .seconds = several ? stamps.step : secondsPerHour,
                       .restartEveryS = secondsPerDay};
    if (isSum && land)
        offer(true, running);
    if (daily || !several) { // the service's daily statistics, or a user's
        offer(daily && (clock == 0.0 || !isSum), {.family = "ERA5", .seconds = secondsPerDay});
        if (isSum && daily)
            offer(clock == 0.0, {.family = "ERA5", .seconds = secondsPerDay, .sumSeconds = secondsPerHour});
    }
    const bool thinned = stamps.step > secondsPerHour && !daily;
    const bool isEnsemble = storage.layout.members > 1 || (stamps.step >= 3.0 * secondsPerHour && hasSpacing(0.5));
    if (isEnsemble && !daily)
        offer(true, {.family = "ERA5 ensemble", .meaning = End, .seconds = 3.0 * secondsPerHour});
    // A mean rate covers one hour like a sum; but a user who has turned sums into W/m2 has mostly averaged them.
    const std::string name = lowerCase(storage.field.name);
    const bool isAveraged = !isSum && !name.starts_with("msd") && !name.starts_with("avg_");
    if (thinned || (several && stamps.step < secondsPerHour))
        offer(isAveraged, {.family = "ERA5", .meaning = End, .seconds = stamps.step});
    offer(true, {.family = "ERA5", .meaning = End, .seconds = secondsPerHour});
    if (isSum && !land && !daily && several)
        offer(false, running);
    first.insert(first.end(), later.begin(), later.end());
    return first;
}

double statedSeconds(const Storage& storage)
{
    switch (storage.cadence) {
    case Cadence::Hours:
        return secondsPerHour;
    case Cadence::Days:
        return secondsPerDay;
    case Cadence::Months:
        return usualMonthS;
    case Cadence::Years:
        return usualYearS;
    default:
        return 0.0;
    }
}

/// For a file that follows no known producer.
Rule guessedRule(const Storage& storage, const Stamps& stamps)
{
    Rule rule{.family = storage.family == Family::Rasters ? "Raster series" : "CF NetCDF", .guessed = true};
    rule.seconds = stamps.step > 0.0 ? stamps.step : storage.layout.statedStepSeconds;
    if (storage.datesOnly && !isMonth(rule.seconds))
        rule.seconds = secondsPerDay;
    const std::string& methods = storage.layout.cellMethods;
    const bool points = methods.find("time: point") != std::string::npos || methods.ends_with("instant");
    if (rule.seconds == 0.0) { // a single stamp: a day if it is midnight, else a moment
        const bool day = !points && secondOfDay(stamps.times.front()) == 0.0;
        rule.seconds = day ? secondsPerDay : (storage.unit.isSum ? secondsPerHour : 600.0);
    }
    const double phase = std::fmod(secondOfDay(stamps.times.front()), rule.seconds);
    if (points && !storage.unit.isSum)
        return {.family = rule.family, .meaning = StampMeaning::Instant, .seconds = rule.seconds};
    if (phase == 0.5 * rule.seconds && storage.family != Family::Rasters)
        rule.meaning = StampMeaning::Middle;
    else if (storage.unit.isSum && rule.seconds < secondsPerDay && storage.family != Family::Rasters)
        rule.meaning = StampMeaning::End;
    return rule;
}

Rule producersRule(const StoredSeries& series, const Stamps& stamps)
{
    const Storage& storage = series.catalogue().mainStorage();
    const double stated = statedSeconds(storage);
    const auto stepOr = [&](double usual) { return stamps.step > 0.0 ? stamps.step : usual; };
    switch (storage.family) {
    case Family::Himawari:
        if (stated > 0.0)
            return {.family = "Himawari L3", .seconds = stated};
        return {.family = "Himawari L2", .seconds = 600.0, .instantAfterS = 300.0};
    case Family::Modis:
        return {.family = "MODIS MCD18A1", .meaning = StampMeaning::Instant, .seconds = 3.0 * secondsPerHour};
    case Family::Goes: {
        const double usual = series.georef().crs.isGeographic() ? secondsPerHour : 600.0;
        return {
            .family = "GOES ABI", .meaning = StampMeaning::Instant, .seconds = std::min(stepOr(usual), secondsPerHour)};
    }
    case Family::Ceres: {
        const std::string& name = storage.field.name;
        const double usual = name.ends_with("_1h") ? 1.0 : (name.ends_with("_3h") ? 3.0 : 24.0);
        return {.family = "CERES",
                .meaning = StampMeaning::Middle,
                .seconds = name.ends_with("_mon") ? usualMonthS : stepOr(usual * secondsPerHour)};
    }
    case Family::MeteoSwiss:
    case Family::CmSaf: {
        const char* family = storage.family == Family::CmSaf ? "CM SAF" : "MeteoSwiss";
        const double seconds = stated > 0.0 ? stated : stepOr(storage.layout.statedStepSeconds);
        // Meteosat scans from the south, and reaches Europe about ten minutes after the stamp.
        if (storage.cadence == Cadence::Instants || (stated == 0.0 && seconds == 1800.0))
            return {.family = family, .seconds = 1800.0, .instantAfterS = 600.0};
        Rule rule = seconds > 0.0 ? Rule{.seconds = seconds} : guessedRule(storage, stamps);
        rule.family = family;
        return rule;
    }
    default:
        return guessedRule(storage, stamps);
    }
}

/// Whether the bounds are those of whole steps, and not of a scan within each.
bool boundsSpanSteps(const Stamps& stamps, const Rule& rule, Family family)
{
    if (stamps.bounds.empty() || family == Family::Goes)
        return false;
    return !rule.instantAfterS || stamps.bounds.front().seconds() > 0.99 * rule.seconds;
}

Rule withMeaning(Rule rule, StampMeaning meaning)
{
    rule.meaning = meaning;
    rule.instantAfterS.reset();
    rule.restartEveryS = meaning == StampMeaning::End ? rule.restartEveryS : 0.0;
    rule.byBounds = false;
    return rule;
}

} // namespace

double commonest(const std::vector<double>& lengths)
{
    std::map<double, int> counts;
    for (const double seconds : lengths)
        ++counts[isMonth(seconds) ? usualMonthS : (seconds > 240.0 ? 60.0 * std::round(seconds / 60.0) : seconds)];
    const auto best = std::ranges::max_element(counts, {}, [](const auto& pair) { return pair.second; });
    return best == counts.end() ? 0.0 : best->first;
}

Stamps stampsOf(const Catalogue& catalogue)
{
    Stamps stamps;
    std::vector<double> differences;
    for (const Entry& entry : catalogue.entries.begin()->second) {
        if (!stamps.times.empty() && entry.stamp == stamps.times.back())
            continue;
        if (!stamps.times.empty())
            differences.push_back(entry.stamp - stamps.times.back());
        stamps.times.push_back(entry.stamp);
        stamps.bounds.push_back(entry.bounds);
    }
    if (std::ranges::any_of(stamps.bounds, &Interval::isInstant))
        stamps.bounds.clear();
    stamps.step = commonest(differences);
    return stamps;
}

std::vector<Rule> likelyRules(const StoredSeries& series, const Stamps& stamps, const ProductSettings& settings)
{
    const Storage& storage = series.catalogue().mainStorage();
    std::vector<Rule> rules =
        storage.family == Family::Era5 ? era5Rules(series, stamps) : std::vector{producersRule(series, stamps)};
    const Rule usual = rules.front();
    if (boundsSpanSteps(stamps, usual, storage.family)) {
        const Rule bounded{usual.restartEveryS > 0.0 ? "ERA5" : usual.family, usual.meaning,
                           stamps.bounds.front().seconds(), usual.instantAfterS, usual.sumSeconds};
        if (storage.family != Family::Era5)
            rules.clear();
        rules.insert(rules.begin() + (usual.restartEveryS > 0.0 ? 1 : 0), bounded)->byBounds = true;
    } else if (usual.guessed && usual.seconds < secondsPerDay) {
        for (const StampMeaning other : {StampMeaning::Start, StampMeaning::End, StampMeaning::Middle})
            rules.push_back(withMeaning(usual, other));
    }

    const std::string words = lowerCase(storage.field.longName + ' ' + storage.layout.cellMethods);
    for (Rule& rule : rules) {
        const bool agrees =
            rule.byBounds && settings.stamp == StampMeaning::End && stamps.bounds.back().end == stamps.times.back();
        if (settings.stamp && !agrees)
            rule = withMeaning(rule, *settings.stamp);
        rule.guessed = rule.guessed && !settings.stamp;
        rule.clockHours = settings.utcOffsetHours.value_or(0.0);
        rule.daylightOnly =
            !storage.unit.isSum && hasWord(words, {"daytime", "daylight"}) && hasWord(words, {"mean", "average"});
    }
    return rules;
}

std::vector<Rule> unlikelyRules(const std::vector<Rule>& likely, const Storage& storage, const Stamps& stamps,
                                const ProductSettings& settings)
{
    const Rule& usual = likely.front();
    const bool isDaily = usual.seconds >= secondsPerDay;
    std::vector<Rule> rules;
    const auto add = [&](Rule rule, const auto& change) {
        change(rule);
        rules.push_back(std::move(rule));
    };
    std::vector<std::string> units{"W/m2", "J/m2"}; // a conversion often leaves the old label
    if (storage.unitIsGuessed)
        units.insert(units.end(), {"Wh/m2", "kJ/m2", "MJ/m2", "kWh/m2"});
    for (const std::string& unit : settings.unit ? std::vector<std::string>() : units)
        for (const Rule& rule : likely)
            add(rule, [&](Rule& other) { other.unit = unit; });
    if (isDaily && storage.unit.isSum)
        for (const double seconds : {secondsPerHour, secondsPerDay})
            add(usual, [&](Rule& other) { other.sumSeconds = seconds; });
    else if (isDaily)
        add(usual, [](Rule& other) { other.daylightOnly = true; });
    if (isDaily || stamps.step == 0.0)
        return rules;

    if (storage.unit.isSum && settings.stamp.value_or(StampMeaning::End) == StampMeaning::End) {
        const Rule sums = withMeaning(usual, StampMeaning::End);
        add(sums, [](Rule& other) { other.restartEveryS = INFINITY; });
        for (const int hours : {24, 12, 6, 3})
            for (int hour = 0; hour < hours && hours * secondsPerHour > stamps.step; ++hour)
                add(sums, [&](Rule& other) {
                    other.restartEveryS = hours * secondsPerHour;
                    other.restartAtS = hour * secondsPerHour;
                });
    }
    // A satellite's own files are never stamped anew.
    if (storage.family != Family::Generic && storage.family != Family::Rasters && storage.family != Family::Era5)
        return rules;
    if (!settings.stamp)
        for (const StampMeaning other : {StampMeaning::Start, StampMeaning::End})
            rules.push_back(withMeaning(usual, other));
    for (int hours = -11; hours <= 12 && !settings.utcOffsetHours; ++hours)
        add(usual, [&](Rule& other) { other.clockHours = hours; });
    return rules;
}

} // namespace firnlight
