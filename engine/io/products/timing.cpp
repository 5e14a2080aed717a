#include "engine/io/products/timing.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/products/conventions.h"
#include "engine/sun/daylight.h"
#include "engine/sun/sun_judge.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace firnlight {
namespace {

Interval intervalAt(UnixTime stamp, const Rule& rule)
{
    const UnixTime inside = rule.meaning == StampMeaning::End ? stamp - 1.0 : stamp;
    if (isMonth(rule.seconds))
        return monthAround(inside);
    if (rule.seconds == usualYearS || rule.seconds == usualYearS + secondsPerDay) {
        const int year = Date::ofUtc(inside).year;
        return {Date{year, 1, 1}.midnightUtc(), Date{year + 1, 1, 1}.midnightUtc()};
    }
    const double before = rule.meaning == StampMeaning::Start ? 0.0 : (rule.meaning == StampMeaning::End ? 1.0 : 0.5);
    return {stamp - before * rule.seconds, stamp + (1.0 - before) * rule.seconds};
}

struct TimedStep {
    ProductStep step;
    StepSource source;
};

/// Nothing for a running sum whose earlier value is missing.
std::optional<TimedStep> stepAt(const Stamps& stamps, std::size_t i, const Rule& rule)
{
    const UnixTime stamp = stamps.times[i];
    TimedStep timed{{rule.byBounds ? stamps.bounds[i] : intervalAt(stamp, rule), std::nullopt}, {.stamp = stamp}};
    Interval& interval = timed.step.interval;
    if (rule.restartEveryS > 0.0) {
        const UnixTime restart =
            std::isinf(rule.restartEveryS)
                ? -INFINITY
                : rule.restartAtS +
                      rule.restartEveryS * std::floor((stamp - 1.0 - rule.restartAtS) / rule.restartEveryS);
        const bool follows = i > 0 && stamps.times[i - 1] > restart;
        if (!follows && stamp - restart > (stamps.step > 0.0 ? stamps.step : secondsPerDay))
            return std::nullopt;
        interval = {follows ? stamps.times[i - 1] : restart, stamp};
        timed.source.minusStamp = follows ? std::optional(interval.start) : std::nullopt;
    } else if (rule.byBounds && i > 0 && stamps.bounds[i - 1].start == interval.start &&
               stamps.bounds[i - 1].end < interval.end) {
        // A forecast's windows: 0-3 h, 0-6 h, 6-9 h, 6-12 h.
        timed.source.minusStamp = stamps.times[i - 1];
        timed.source.minusSeconds = stamps.bounds[i - 1].seconds();
        interval.start = stamps.bounds[i - 1].end;
    } else if (rule.instantAfterS || rule.meaning == StampMeaning::Instant) {
        timed.step.instant = std::clamp(stamp + rule.instantAfterS.value_or(0.0), interval.start, interval.end) -
                             rule.clockHours * secondsPerHour;
    }
    timed.source.sumSeconds = rule.sumSeconds > 0.0 ? rule.sumSeconds : interval.seconds();
    interval = {interval.start - rule.clockHours * secondsPerHour, interval.end - rule.clockHours * secondsPerHour};
    return timed;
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
    if (isMonth(seconds) || seconds >= usualYearS)
        return isMonth(seconds) ? "month" : "year";
    if (seconds == secondsPerDay || seconds == secondsPerHour)
        return seconds == secondsPerDay ? "day" : "hour";
    if (std::fmod(seconds, secondsPerHour) == 0.0)
        return fmt::format("{:g} hours", seconds / secondsPerHour);
    return fmt::format("{:g} minutes", seconds / 60.0);
}

LightUnit unitOf(const Rule& rule, const Storage& storage)
{
    return parseLightUnit(rule.unit).value_or(storage.unit);
}

std::string meaningInWords(const Rule& rule, bool isEnergy, double seconds)
{
    const std::string length = lengthInWords(seconds), values = isEnergy            ? "sums"
                                                                : rule.daylightOnly ? "daytime means"
                                                                                    : "means";
    if (std::isinf(rule.restartEveryS))
        return "sums from the start up to each stamp";
    if (rule.restartEveryS > 0.0)
        return fmt::format(
            "sums from {:02.0f} UTC up to each stamp{}", rule.restartAtS / secondsPerHour,
            rule.restartEveryS < secondsPerDay ? ", begun anew every " + lengthInWords(rule.restartEveryS) : "");
    if (rule.instantAfterS)
        return fmt::format("instants of a scan, each standing for the {} from its stamp", length);
    if (rule.meaning == StampMeaning::Instant)
        return fmt::format("instants, each standing for the {} around it", length);
    if (rule.sumSeconds > 0.0 && isEnergy)
        return fmt::format("sums over the mean {} of each {}", lengthInWords(rule.sumSeconds), length);
    if (rule.byBounds)
        return fmt::format("{} between the file's time bounds", values);
    const char* place =
        rule.meaning == StampMeaning::Start ? "from" : (rule.meaning == StampMeaning::End ? "up to" : "around");
    return fmt::format("{} over the {} {} each stamp", values, length, place);
}

std::string inWords(const Rule& rule, const Storage& storage, double seconds)
{
    return meaningInWords(rule, unitOf(rule, storage).isSum, seconds) + (rule.unit.empty() ? "" : " in " + rule.unit) +
           (rule.clockHours != 0.0 ? fmt::format(", on a clock of UTC{:+g}", rule.clockHours) : "");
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

/// One cell of a product at some of its stamps, as each rule would read it.
class Probe {
public:
    /// @param across  the cell's place in the grid's width
    Probe(const StoredSeries& series, const Stamps& stamps, double across) : m_series(series), m_stamps(stamps)
    {
        // A step of a large grid, or with a file of its own, is dear to read.
        const Georef& grid = series.georef();
        const bool isDear = series.catalogue().mainStorage().field.steps < 24 || grid.bounds().cells() > 200000;
        m_rows = rowsToJudge(stamps.times, isDear ? 24 : 192);
        m_cell = {int(across * grid.width), grid.height / 2, 1, 1};
        if (std::ranges::all_of(m_rows, [&](std::size_t row) { return std::isnan(stored(stamps.times[row])); }))
            moveToLand();
        const MapPoint lonLat = CrsTransform(grid.crs, Crs::wgs84())(grid.toMap({m_cell.col + 0.5, m_cell.row + 0.5}));
        place = {lonLat.y, lonLat.x};
    }

    GeoPoint place;

    std::vector<LightSample> samplesBy(const Rule& rule)
    {
        constexpr double undeclaredFillWm2 = -50.0;
        const Storage& storage = m_series.catalogue().mainStorage();
        const LightUnit unit = unitOf(rule, storage);
        std::vector<LightSample> samples;
        for (const std::size_t row : std::isnan(place.latDeg) ? std::vector<std::size_t>() : m_rows) {
            const std::optional<TimedStep> timed = stepAt(m_stamps, row, rule);
            if (!timed)
                continue;
            const auto& [step, source] = *timed;
            double wm2 =
                unit.factor / storage.unit.factor *
                source.wm2(stored(source.stamp), source.minusStamp ? stored(*source.minusStamp) : 0.0, unit.isSum);
            if (rule.daylightOnly)
                wm2 *= daylightSeconds(step.interval, place) / step.interval.seconds();
            if (!std::isnan(wm2) && (source.minusStamp || wm2 > undeclaredFillWm2))
                samples.push_back({step.instant ? Interval{*step.instant, *step.instant} : step.interval, wm2});
        }
        return samples;
    }

private:
    double stored(UnixTime stamp)
    {
        const auto [entry, isNew] = m_stored.try_emplace(stamp);
        return isNew ? entry->second = m_series.peek(stamp, m_cell)[0] : entry->second;
    }

    /// Products of the land alone have no value at sea.
    void moveToLand()
    {
        const Window around = m_cell.grown(400).within(m_series.georef().bounds());
        const Grid values = m_series.peek(m_stamps.times[m_rows[m_rows.size() / 2]], around);
        const auto valid = std::ranges::find_if(values.values(), [](float value) { return !std::isnan(value); });
        if (const auto at = int(valid - values.values().begin()); valid != values.values().end()) {
            m_cell = {around.col + at % around.width, around.row + at / around.width, 1, 1};
            m_stored.clear();
        }
    }

    const StoredSeries& m_series;
    const Stamps& m_stamps;
    std::vector<std::size_t> m_rows;
    Window m_cell;
    std::map<UnixTime, double> m_stored;
};

constexpr const char* wayOut = "‹product-units›, ‹product-stamp› and ‹product-utc-offset› say how to read it.";

void refuseUnlessReadable(const Ruling& ruling, const std::vector<Rule>& rules, const Catalogue& catalogue)
{
    const Storage& storage = catalogue.mainStorage();
    const auto described = [&](std::size_t rule) { return inWords(rules[rule], storage, rules[rule].seconds); };
    const std::string failure = fmt::format("{}: read as {} in {}, its values {}.", catalogue.name, described(0),
                                            storage.field.unit, ruling.first.fault());
    if (ruling.kind == Ruling::Kind::Ambiguous) {
        std::vector<std::string> candidates;
        std::ranges::transform(ruling.rivals, std::back_inserter(candidates), described);
        throw BadInput("unclear-reading",
                       fmt::format("{} They could be {}. {}", failure, joined(candidates, "; or "), wayOut),
                       ruling.first.hasPossibleSize() ? "product-stamp" : "product-units");
    }
    if (storage.unitIsGuessed && storage.family == Family::Generic && ruling.kind != Ruling::Kind::Clear &&
        ruling.kind != Ruling::Kind::Open)
        throw BadInput(
            "unknown-unit",
            fmt::format("{}: {} has no unit. Give its unit with ‹product-units›, such as W/m2, J/m2 or kWh/m2.",
                        catalogue.name, storage.field.name),
            "product-units");
    if (ruling.kind == Ruling::Kind::Unfit && !ruling.first.hasPossibleSize() && storage.unitIsGuessed)
        throw BadInput("unclear-reading",
                       fmt::format("{} No other unit or time fits the sun there either. {}", failure, wayOut),
                       "product-units");
}

/// Says what the sun found, and returns the parameters that would settle what is still a guess.
std::vector<std::string> tellRuling(const Ruling& ruling, const Rule& rule, bool isAgainstFile, const Timing& timing,
                                    const Catalogue& catalogue, const Progress& progress)
{
    const Storage& storage = catalogue.mainStorage();
    const bool isClear = ruling.kind == Ruling::Kind::Clear;
    std::vector<std::string> guessed;
    if (ruling.kind == Ruling::Kind::Unfit)
        progress.doubt("against-the-sun",
                       fmt::format("{}: read as {}, its values {}, and no other reading fits the sun. {}",
                                   catalogue.name, timing.words, ruling.first.fault(), wayOut));
    if (isAgainstFile && !(storage.unitIsGuessed && !rule.unit.empty()))
        progress.doubt("read-by-the-sun",
                       fmt::format("{}: as labelled, its values {}. They are read as {}, which alone fits the sun. {}",
                                   catalogue.name, ruling.first.fault(), timing.words, wayOut));
    else if (isClear && (ruling.chosen > 0 || storage.unitIsGuessed || rule.guessed))
        progress.note("read-by-the-sun",
                      fmt::format("{} is read as {}, which the sun confirms.", catalogue.name, timing.words));
    else if (ruling.chosen > 0 && !rule.guessed && !isAgainstFile)
        progress.doubt("read-by-the-sun",
                       fmt::format("{} does not fit the sun as its kind usually does. It is read as {}, which the sun "
                                   "cannot confirm. {}",
                                   catalogue.name, timing.words, wayOut));
    if (storage.unitIsGuessed && !isClear && ruling.kind != Ruling::Kind::Open) {
        guessed.emplace_back("product-units");
        progress.doubt("guessed-unit", fmt::format("{} names no unit; {} is assumed. ‹product-units› sets another.",
                                                   catalogue.name, storage.field.unit));
    }
    // The sun cannot tell one day from the next.
    if (rule.guessed && (!isClear || rule.seconds >= secondsPerDay)) {
        guessed.emplace_back("product-stamp");
        progress.doubt("guessed-stamp",
                       fmt::format("{} does not say what its times mean; they are taken as UTC, and its values as {}. "
                                   "‹product-stamp› sets another meaning.",
                                   catalogue.name, timing.words));
    }
    return guessed;
}

} // namespace

Timing workOutTiming(const StoredSeries& series, const ProductSettings& settings, const Progress& progress)
{
    const Catalogue& catalogue = series.catalogue();
    const Storage& storage = catalogue.mainStorage();
    requireOneKind(catalogue);
    const Stamps stamps = stampsOf(catalogue);
    std::vector<Rule> rules = likelyRules(series, stamps, settings);
    const std::size_t likely = rules.size();
    std::ranges::move(unlikelyRules(rules, storage, stamps, settings), std::back_inserter(rules));

    // Direct light alone can be faint for weeks, and direct normal light is not that of level ground.
    Probe probe(series, stamps, 0.5);
    const bool isGlobal = catalogue.mainFlux() == Flux::Global;
    Ruling ruling = !isGlobal ? Ruling{}
                              : judgeReadings(
                                    likely, rules.size(),
                                    [&](std::size_t rule) { return probe.samplesBy(rules[rule]); }, probe.place);
    if (ruling.chosen >= likely && ruling.kind == Ruling::Kind::Clear) { // to overrule a file takes a second place
        Probe other(series, stamps, 0.25);
        if (!askTheSun(other.samplesBy(rules[ruling.chosen]), other.place).fits())
            ruling = {.kind = Ruling::Kind::Unfit, .first = ruling.first};
    }
    refuseUnlessReadable(ruling, rules, catalogue);
    const Rule& rule = rules[ruling.chosen];

    Timing timing{.family = rule.family, .unit = unitOf(rule, storage), .daylightOnly = rule.daylightOnly};
    for (std::size_t i = 0; i < stamps.times.size(); ++i)
        if (const std::optional<TimedStep> timed = stepAt(stamps, i, rule)) {
            timing.steps.push_back(timed->step);
            timing.sources.push_back(timed->source);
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
    timing.words = inWords(rule, storage, timing.stepSeconds);
    timing.guessed = tellRuling(ruling, rule, ruling.chosen >= likely, timing, catalogue, progress);
    return timing;
}

} // namespace firnlight
