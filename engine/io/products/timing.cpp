#include "engine/io/products/timing.h"

#include "engine/core/error.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr double monthS = 30.0 * secondsPerDay, yearS = 365.0 * secondsPerDay;
/// More than the sun can bring in an hour.
constexpr double mostHourlyJm2 = 1450.0 * secondsPerHour;

bool isMonth(double seconds)
{
    return seconds >= 28.0 * secondsPerDay && seconds <= 31.0 * secondsPerDay;
}

double secondOfDay(UnixTime time)
{
    return time - Date::ofUtc(time).midnightUtc();
}

/// The commonest of the lengths, the shorter of equals; 0 if there is none. Scans jitter by some seconds.
double commonest(const std::vector<double>& lengths)
{
    std::map<double, int> counts;
    for (const double seconds : lengths)
        ++counts[isMonth(seconds) ? monthS : (seconds > 240.0 ? 60.0 * std::round(seconds / 60.0) : seconds)];
    const auto best = std::ranges::max_element(counts, {}, [](const auto& pair) { return pair.second; });
    return best == counts.end() ? 0.0 : best->first;
}

struct Rule {
    std::string family;
    StampMeaning meaning = StampMeaning::Start;
    double seconds = 0.0;
    std::optional<double> instantAfterS; ///< after the stamp, for the instants of a scan
    double sumSeconds = 0.0;             ///< if not the interval's length
    bool runningSums = false;
    bool guessed = false;
};

struct Stamps {
    std::vector<UnixTime> times;
    std::vector<Interval> bounds; ///< empty unless all have them
    double step = 0.0;            ///< 0 for a single stamp
};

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

/// How ERA5's energies behave through the first days, around one cell.
struct Sample {
    bool rises = false, falls = false, rests = false; ///< from one stamp to the next within a day, above 0
    double mostJm2 = 0.0;
};

Sample sampleSums(const StoredSeries& series, const Stamps& stamps)
{
    const Flux flux = series.catalogue().mainFlux();
    const Georef& grid = series.georef();
    // The land nearest the equator has sun in any season.
    const int equator = std::clamp(int(std::clamp(grid.top / grid.cellHeight, 0.0, 1e9)), 0, grid.height - 1);
    std::optional<Window> window;
    for (const int rows : {8, 128, grid.height}) {
        const Window strip = Window{0, equator - rows, grid.width, 2 * rows}.within(grid.bounds());
        const Grid first = window ? Grid() : series.read(flux, stamps.times.front(), strip);
        const auto valid = std::ranges::find_if(first.values(), [](float value) { return !std::isnan(value); });
        if (const auto at = int(valid - first.values().begin()); valid != first.values().end())
            window = Window{at % strip.width, strip.row + at / strip.width, 4, 4}.within(grid.bounds());
    }
    Sample sample;
    Grid before;
    constexpr double packingNoiseJm2 = 2000.0;
    for (std::size_t i = 0; i < std::min<std::size_t>(stamps.times.size(), 50); ++i) {
        const Grid now = series.read(flux, stamps.times[i], window.value_or(Window{0, 0, 1, 1}));
        const bool sameDay = i > 0 && Date::ofUtc(stamps.times[i] - 1.0) == Date::ofUtc(stamps.times[i - 1] - 1.0);
        for (std::size_t cell = 0; cell < now.size(); ++cell) {
            sample.mostJm2 = std::fmax(sample.mostJm2, now[cell]);
            const double change = sameDay ? now[cell] - before[cell] : NAN;
            sample.rises = sample.rises || change > packingNoiseJm2;
            sample.falls = sample.falls || change < -packingNoiseJm2;
            sample.rests = sample.rests || (std::abs(change) < 1.0 && now[cell] > 10.0 * packingNoiseJm2);
        }
        before = now;
    }
    return sample;
}

Rule era5Rule(const StoredSeries& series, const Stamps& stamps)
{
    const Storage& storage = series.catalogue().mainStorage();
    const auto hasSpacing = [&](double degrees) {
        return storage.layout.hasSpacing && std::abs(series.georef().cellWidth - degrees) < 0.002;
    };
    const Sample sample = storage.unit.isSum ? sampleSums(series, stamps) : Sample{};
    const bool land = hasSpacing(0.1), overAnHour = sample.mostJm2 > mostHourlyJm2;
    const double clock = secondOfDay(stamps.times.front());
    const bool onFirsts = std::ranges::all_of(
        stamps.times, [&](UnixTime time) { return Date::ofUtc(time).day == 1 && secondOfDay(time) == clock; });
    const bool several = stamps.times.size() > 1;
    if (onFirsts && (storage.layout.cellMethods.ends_with("avgad") || (several && clock == 0.0) ||
                     (overAnHour && (several || !land))))
        return {.family = land ? "ERA5-Land" : "ERA5", .seconds = monthS, .sumSeconds = secondsPerDay};

    const bool daily = stamps.step >= secondsPerDay || !several;
    if (!storage.unit.isSum) {
        if (several && daily)
            return {.family = "ERA5", .seconds = secondsPerDay, .guessed = true};
        return {.family = "ERA5", .meaning = StampMeaning::End, .seconds = several ? stamps.step : secondsPerHour};
    }
    const bool grows = sample.rises && (land || overAnHour || sample.rests);
    if (!sample.falls && (grows || (land && (daily || !sample.rests || overAnHour))))
        return {.family = "ERA5-Land", .meaning = StampMeaning::End, .runningSums = true};
    if (daily && overAnHour &&
        storage.layout.members == 1) // summed by the user, or by the service for daily statistics
        return {.family = "ERA5", .seconds = secondsPerDay, .guessed = true};
    if (storage.layout.members > 1 || (stamps.step >= 3.0 * secondsPerHour && (hasSpacing(0.5) || overAnHour)))
        return {.family = "ERA5 ensemble",
                .meaning = StampMeaning::End,
                .seconds = 3.0 * secondsPerHour,
                .guessed = storage.layout.members == 1};
    return {.family = "ERA5", .meaning = StampMeaning::End, .seconds = secondsPerHour};
}

double statedSeconds(const Storage& storage)
{
    switch (storage.cadence) {
    case Cadence::Hours:
        return secondsPerHour;
    case Cadence::Days:
        return secondsPerDay;
    case Cadence::Months:
        return monthS;
    case Cadence::Years:
        return yearS;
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
    case Family::Era5:
        return era5Rule(series, stamps);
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
                .seconds = name.ends_with("_mon") ? monthS : stepOr(usual * secondsPerHour)};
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

Interval intervalAt(UnixTime stamp, const Rule& rule)
{
    const UnixTime inside = rule.meaning == StampMeaning::End ? stamp - 1.0 : stamp;
    if (isMonth(rule.seconds))
        return monthAround(inside);
    if (rule.seconds == yearS || rule.seconds == yearS + secondsPerDay) {
        const int year = Date::ofUtc(inside).year;
        return {Date{year, 1, 1}.midnightUtc(), Date{year + 1, 1, 1}.midnightUtc()};
    }
    const double before = rule.meaning == StampMeaning::Start ? 0.0 : (rule.meaning == StampMeaning::End ? 1.0 : 0.5);
    return {stamp - before * rule.seconds, stamp + (1.0 - before) * rule.seconds};
}

/// ERA5-Land sums from 00 UTC, and its 00:00 holds the whole day before.
void addRunningSums(const Stamps& stamps, Timing& timing)
{
    for (std::size_t i = 0; i < stamps.times.size(); ++i) {
        const UnixTime stamp = stamps.times[i], midnight = Date::ofUtc(stamp - 1.0).midnightUtc();
        const bool follows = i > 0 && stamps.times[i - 1] > midnight;
        if (!follows && stamps.step > 0.0 && stamp - midnight > stamps.step)
            continue;
        const UnixTime start = follows ? stamps.times[i - 1] : midnight;
        timing.steps.push_back({{start, stamp}, std::nullopt});
        timing.sources.push_back({stamp, follows ? std::optional(start) : std::nullopt, stamp - start});
    }
}

/// Whether the bounds are those of whole steps, and not of a scan within each.
bool boundsSpanSteps(const Stamps& stamps, const Rule& rule, Family family)
{
    if (stamps.bounds.empty() || family == Family::Goes || rule.runningSums)
        return false;
    return !rule.instantAfterS || stamps.bounds.front().seconds() > 0.99 * rule.seconds;
}

/// Neighbours that overlap, or that miss each other by a scan's jitter, meet half way.
void joinNeighbours(std::vector<ProductStep>& steps)
{
    for (std::size_t i = 1; i < steps.size(); ++i) {
        Interval &before = steps[i - 1].interval, &after = steps[i].interval;
        if (after.start - before.end <= std::min(60.0, 0.05 * after.seconds()))
            before.end = after.start = std::clamp(0.5 * (before.end + after.start), before.start, after.end);
    }
}

std::string lengthInWords(double seconds)
{
    if (isMonth(seconds) || seconds >= yearS)
        return isMonth(seconds) ? "month" : "year";
    if (seconds == secondsPerDay || seconds == secondsPerHour)
        return seconds == secondsPerDay ? "day" : "hour";
    if (std::fmod(seconds, secondsPerHour) == 0.0)
        return fmt::format("{:g} hours", seconds / secondsPerHour);
    return fmt::format("{:g} minutes", seconds / 60.0);
}

std::string inWords(const Rule& rule, bool byBounds, bool isEnergy, double seconds)
{
    const std::string length = lengthInWords(seconds), values = isEnergy ? "sums" : "means";
    if (rule.runningSums)
        return "sums from 00 UTC up to each stamp";
    if (rule.instantAfterS)
        return fmt::format("instants of a scan, each standing for the {} from its stamp", length);
    if (rule.meaning == StampMeaning::Instant)
        return fmt::format("instants, each standing for the {} around it", length);
    if (byBounds)
        return fmt::format("{} between the file's time bounds", values);
    if (rule.sumSeconds > 0.0 && isEnergy)
        return "sums over the mean day of each month";
    const char* place =
        rule.meaning == StampMeaning::Start ? "from" : (rule.meaning == StampMeaning::End ? "up to" : "around");
    return fmt::format("{} over the {} {} each stamp", values, length, place);
}

void requireOneKind(const Catalogue& catalogue)
{
    const std::vector<Entry>& entries = catalogue.entries.begin()->second;
    const Storage& first = catalogue.mainStorage();
    for (const Entry& entry : entries) {
        const Storage& other = catalogue.storages[entry.storage];
        const double ratio = entry.bounds.seconds() / entries.front().bounds.seconds();
        const bool otherLength = other.field.steps == 1 && std::isfinite(ratio) && ratio > 0.0 &&
                                 (ratio > 20.0 || ratio < 0.05) && first.family != Family::Generic;
        if (other.family != first.family || other.cadence != first.cadence || other.unit.isSum != first.unit.isSum ||
            otherLength)
            throw BadInput("mixed-inputs",
                           fmt::format("{} and {} are not one series: their producer, step or unit differs. Give the "
                                       "files of one product only.",
                                       catalogue.files[entries.front().file].label(),
                                       catalogue.files[entry.file].label()));
    }
}

} // namespace

Timing workOutTiming(const StoredSeries& series, std::optional<StampMeaning> stamp, const Progress& progress)
{
    const Catalogue& catalogue = series.catalogue();
    const Storage& storage = catalogue.mainStorage();
    requireOneKind(catalogue);
    Stamps stamps = stampsOf(catalogue);
    Rule rule = producersRule(series, stamps);
    const bool byBounds = !stamp && boundsSpanSteps(stamps, rule, storage.family);
    if (stamp && !(rule.runningSums && stamp == StampMeaning::End)) {
        const double fallback = stamps.step > 0.0 ? stamps.step : secondsPerHour;
        const double seconds = stamps.bounds.empty() ? rule.seconds : stamps.bounds.front().seconds();
        rule = {rule.family, *stamp, rule.runningSums ? fallback : seconds, std::nullopt, rule.sumSeconds};
    }

    Timing timing{.family = rule.family, .guessed = rule.guessed && !byBounds};
    if (rule.runningSums)
        addRunningSums(stamps, timing);
    for (std::size_t i = 0; !rule.runningSums && i < stamps.times.size(); ++i) {
        const UnixTime time = stamps.times[i];
        ProductStep step{byBounds ? stamps.bounds[i] : intervalAt(time, rule), std::nullopt};
        if (rule.instantAfterS || rule.meaning == StampMeaning::Instant)
            step.instant = std::clamp(time + rule.instantAfterS.value_or(0.0), step.interval.start, step.interval.end);
        timing.steps.push_back(step);
        timing.sources.push_back(
            {time, std::nullopt, rule.sumSeconds > 0.0 ? rule.sumSeconds : step.interval.seconds()});
    }
    if (timing.steps.empty())
        throw BadInput("no-data",
                       fmt::format("{} holds sums from 00 UTC, but no two of one day, so no step can be worked out. "
                                   "Download all hours.",
                                   catalogue.name));
    joinNeighbours(timing.steps);

    std::vector<double> lengths;
    lengths.reserve(timing.steps.size());
    for (const ProductStep& step : timing.steps)
        lengths.push_back(step.interval.seconds());
    if (!(std::ranges::min(lengths) > 0.0))
        throw BadInput("mixed-inputs",
                       fmt::format("{} has time steps that lie inside one another. Give the files of one product "
                                   "only, or set ‹product-stamp›.",
                                   catalogue.name));
    timing.stepSeconds = lengths.size() == 1 ? lengths.front() : commonest(lengths);
    timing.words = inWords(rule, byBounds, storage.unit.isSum, timing.stepSeconds);
    if (timing.guessed)
        progress.doubt("guessed-stamp",
                       fmt::format("{} does not say what its times mean; they are taken as UTC, and its values as {}. "
                                   "‹product-stamp› sets another meaning.",
                                   catalogue.name, timing.words));
    return timing;
}

} // namespace firnlight
