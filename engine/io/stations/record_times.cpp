#include "engine/core/text.h"
#include "engine/io/stations/stored_record.h"
#include "engine/stats/quantiles.h"

#include <fmt/format.h>

#include <map>
#include <numeric>

namespace firnlight::tables {
namespace {

std::string spelledStep(double seconds)
{
    for (const auto& [unitSeconds, noun] :
         {std::pair(secondsPerMonth, "month"), {secondsPerDay, "day"}, {secondsPerHour, "hour"}, {60.0, "minute"}})
        if (std::fmod(seconds, unitSeconds) == 0.0)
            return counted(static_cast<std::size_t>(seconds / unitSeconds), noun);
    return fmt::format("{:g} s", seconds);
}

std::string spelledZone(double hours)
{
    return hours == 0.0 ? "UTC" : fmt::format("UTC{:+g}", hours);
}

/// Of rows with one time the first counts, and the later ones fill its gaps.
void sortRows(StoredRecord& record, const Layout& layout, const Input& input)
{
    const std::vector<UnixTime>& stamps = record.stamps;
    if (std::ranges::adjacent_find(stamps, std::greater_equal()) == stamps.end())
        return;
    std::vector<std::size_t> order(stamps.size());
    std::iota(order.begin(), order.end(), 0);
    if (!std::ranges::is_sorted(stamps)) {
        std::ranges::stable_sort(order, {}, [&](std::size_t row) { return stamps[row]; });
        input.note("Rows", layout.typicalYear
                               ? "This is a typical year, whose months keep the years that they came from."
                               : "The rows were put in order of time.");
    }
    const auto repeats = [&](std::size_t i) { return i > 0 && stamps[order[i]] == stamps[order[i - 1]]; };
    std::optional<UnixTime> clash;
    for (std::vector<float>& column : record.values) {
        std::vector<float> sorted;
        for (std::size_t i = 0; i < column.size(); ++i) {
            const float value = column[order[i]];
            if (!repeats(i))
                sorted.push_back(value);
            else if (std::isnan(sorted.back()))
                sorted.back() = value;
            else if (!std::isnan(value) && value != sorted.back() && !clash)
                clash = stamps[order[i]];
        }
        column = std::move(sorted);
    }
    std::ranges::sort(record.stamps);
    record.stamps.erase(std::unique(record.stamps.begin(), record.stamps.end()), record.stamps.end());
    const std::size_t repeated = order.size() - stamps.size();
    if (clash && record.atMidnight && repeated >= stamps.size())
        input.refuse(fmt::format("{} repeat a date with other values, and no time of day can be read. Add a column "
                                 "headed \"time\", like 10:30, or \"station\" if they are of several stations.",
                                 counted(repeated, "row")));
    if (repeated > 0)
        input.tell(
            clash ? Level::Doubt : Level::Note, "Rows",
            fmt::format(
                "{} with a repeated time left out.{}", counted(repeated, "row"),
                clash
                    ? fmt::format(" At {} the values differ, and the first was kept; a clock on summer time does that.",
                                  formatIsoTime(*clash))
                    : ""));
}

/// Loggers wake a little late, and spreadsheets round their days. Stamps that lie that near a round step are put on it.
void removeJitter(std::vector<UnixTime>& stamps, const Input& input)
{
    std::vector<double> gaps;
    for (std::size_t row = 1; row < std::min<std::size_t>(stamps.size(), 1000); ++row)
        gaps.push_back(std::abs(stamps[row] - stamps[row - 1]));
    const double usualS = gaps.empty() ? 0.0 : median(gaps), gridS = usualS < 290.0 ? 60.0 : 300.0;
    const double slackS = std::min(0.1 * usualS, 45.0), stepS = std::round(usualS / gridS) * gridS;
    const auto isExact = [&](double gap) { return std::fmod(gap, stepS) == 0.0; };
    if (stepS == 0.0 || stepS > secondsPerDay || std::abs(usualS - stepS) > slackS ||
        std::ranges::all_of(gaps, isExact))
        return;
    const auto isNear = [&](UnixTime stamp) { return std::abs(std::remainder(stamp, gridS)) <= slackS; };
    if (10 * static_cast<std::size_t>(std::ranges::count_if(stamps, isNear)) < 9 * stamps.size())
        return;
    double mostS = 0.0;
    for (UnixTime& stamp : stamps)
        if (isNear(stamp)) {
            mostS = std::max(mostS, std::abs(std::remainder(stamp, gridS)));
            stamp -= std::remainder(stamp, gridS);
        }
    if (mostS >= 1.0)
        input.note("Step", fmt::format("The times were moved by up to {:.0f} s, onto whole minutes.", mostS));
}

double gapBefore(const std::vector<UnixTime>& stamps, std::size_t row)
{
    const double gap = std::max(std::round(stamps[row] - stamps[row - 1]), 1.0);
    return gap > 27.5 * secondsPerDay && gap < 31.5 * secondsPerDay ? secondsPerMonth : gap;
}

/// The commonest gap between rows; the shorter one in a tie.
std::optional<double> usualGap(const std::vector<UnixTime>& stamps)
{
    std::map<double, std::size_t> counts;
    for (std::size_t row = 1; row < stamps.size(); ++row)
        ++counts[gapBefore(stamps, row)];
    if (counts.empty())
        return std::nullopt;
    return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
}

/// Summer time begins and ends in the small hours of a Sunday, in spring and in autumn.
std::optional<UnixTime> findClockJump(const StoredRecord& record)
{
    const std::vector<UnixTime>& stamps = record.stamps;
    for (std::size_t row = 2; row < stamps.size() && record.hasUnzoned; ++row) {
        const double step = stamps[row - 1] - stamps[row - 2], wall = stamps[row - 1] + record.zoneSeconds;
        if (step <= 0.0 || step > secondsPerHour || std::abs(stamps[row] - stamps[row - 1] - step) != secondsPerHour)
            continue;
        const int month = Date::ofUtc(wall).month;
        constexpr double firstSundayS = 3.0 * secondsPerDay, weekS = 7.0 * secondsPerDay;
        if (std::abs(std::remainder(wall - firstSundayS - 2.0 * secondsPerHour, weekS)) <= 2.0 * secondsPerHour &&
            (month == 3 || month == 4 || (month >= 9 && month <= 11)))
            return stamps[row];
    }
    return std::nullopt;
}

/// Returns the hours that are still to be taken off the stamps.
double settleZone(StoredRecord& record, const Station& station, const Layout& layout, const Columns& columns,
                  const Input& input)
{
    if (!record.hasUnzoned) {
        if (input.settings.utcOffsetHours && *input.settings.utcOffsetHours * secondsPerHour != record.zoneSeconds)
            input.doubt("Time zone", "‹utc-offset› has no effect: each time names its own zone.");
        else if (input.settings.zone)
            input.doubt("Time zone", "‹zone› has no effect: each time names its own zone.");
        else
            input.note("Time zone", "Each time names its own.");
    } else if (const auto clock = statedClock(layout, columns, input)) {
        input.note("Time zone", fmt::format("The clock of {}, with its summer time.", clock->name()));
    } else if (const auto stated = statedZone(layout, columns, input)) {
        input.note("Time zone", spelledZone(*stated) + (input.settings.utcOffsetHours ? ", as given."
                                                        : layout.service              ? ", as is this network's custom."
                                                                                      : ", as the file says."));
    } else if (layout.service && layout.service->localStandardTime && station.place) {
        const double hours = std::round(station.place->lonDeg / 15.0);
        input.doubt(
            "Time zone",
            fmt::format(
                "its times are local standard time, which the longitude suggests is {}. Give ‹utc-offset› to be sure.",
                spelledZone(hours)));
        return hours;
    } else {
        record.assumesUtc = true;
    }
    return 0.0;
}

std::optional<Stamp> statedStamp(const StoredRecord& record, const Layout& layout, const Columns& columns,
                                 const Input& input)
{
    std::optional<Stamp> stamp = layout.stamp;
    const auto& time = columns[columns[Role::Hour] ? Role::Hour : Role::Time];
    const std::string key = time ? headingKey(time->heading) : "";
    if (record.lengthSeconds || key.starts_with("start") || isOneOf(key, startHeadings))
        stamp = Stamp::Start;
    else if (time && columns.meanings[time->index].role == Role::EndTime)
        stamp = Stamp::End;
    return input.settings.stamp ? input.settings.stamp : stamp;
}

Stamp settleStamp(StoredRecord& record, const Layout& layout, const Columns& columns, const Input& input)
{
    constexpr std::array<std::string_view, 3> points = {"start", "middle", "end"};
    const std::optional<Stamp> stamp = statedStamp(record, layout, columns, input);
    if (!stamp)
        record.assumedStamp = Stamp::End;
    else if (!layout.stampToMiddleSeconds || input.settings.stamp)
        input.note("Stamp",
                   fmt::format("Each time is the {} of its interval.", points[static_cast<std::size_t>(*stamp)]));
    return stamp.value_or(Stamp::End);
}

/// A row with a date alone is that day or month where the station stands.
void settleDates(const StoredRecord& record, Station& station, const Input& input)
{
    const double zoneSeconds = input.settings.utcOffsetHours || !station.place
                                   ? record.zoneSeconds
                                   : std::round(station.place->lonDeg * 240.0);
    const int daysBack = input.settings.stamp == Stamp::End && record.hasClock ? 1 : 0;
    for (UnixTime& time : station.times) {
        time = std::round((time + record.zoneSeconds) / secondsPerDay - daysBack) * secondsPerDay;
        if (station.stepSeconds == secondsPerMonth) {
            const Date day = Date::ofUtc(time), first{day.year, day.month, 1}, later = first.plusDays(31);
            time = 0.5 * (first.midnightUtc() + Date{later.year, later.month, 1}.midnightUtc()) - zoneSeconds;
        } else {
            time += 0.5 * secondsPerDay - zoneSeconds;
        }
    }
    if (std::ranges::adjacent_find(station.times) != station.times.end())
        input.refuse("it mixes rows of months with rows of days. Put each kind in a file of its own.");
    if (!record.hasClock)
        *station.firstStamp += record.zoneSeconds;
    if (input.settings.stamp && !record.hasClock)
        input.doubt("Stamp", "‹stamp› has no effect: a row with a date alone is that whole day or month.");
    input.note("Stamp", station.stepSeconds == secondsPerMonth ? "Each row is its calendar month."
                                                               : "Each row is the day of its date.");
}

} // namespace

std::vector<StoredRecord> steadyParts(StoredRecord record, const Layout& layout, const Columns& columns,
                                      const Input& input)
{
    record.firstStamp = layout.typicalYear ? record.stamps.front() : std::ranges::min(record.stamps);
    removeJitter(record.stamps, input);
    if (!statedClock(layout, columns, input) && !layout.service)
        record.clockJump = findClockJump(record);
    sortRows(record, layout, input);

    // The row between two steps has the later one if its time is a start.
    const std::vector<UnixTime>& stamps = record.stamps;
    const std::size_t back = statedStamp(record, layout, columns, input) == Stamp::Start ? 1 : 0;
    std::vector<std::size_t> starts{0};
    std::optional<double> step;
    for (std::size_t row = 1, end = 1; row < stamps.size() && !record.lengthSeconds; row = end) {
        const double gap = gapBefore(stamps, row);
        while (end < stamps.size() && gapBefore(stamps, end) == gap)
            ++end;
        const bool isSteady = end - row >= (gap < secondsPerDay ? 20U : 3U) &&
                              (gap <= secondsPerDay || gap == secondsPerMonth) &&
                              (gap >= secondsPerDay || double(end - row + 1) * gap >= 0.5 * secondsPerDay);
        if (isSteady && step && gap != *step) {
            starts.push_back(row - back);
            input.doubt("Step",
                        fmt::format("from {} on, its rows are {} apart and no longer {}. Each part is read as a record "
                                    "of its own, with means over its own step.",
                                    formatIsoTime(stamps[row - back]), spelledStep(gap), spelledStep(*step)));
        }
        step = isSteady ? gap : step;
    }
    std::vector<StoredRecord> parts;
    for (; starts.size() > 1; starts.pop_back()) {
        const auto cutOff = [&](auto& column) {
            auto tail =
                std::vector(column.begin() + std::ptrdiff_t(std::min(starts.back(), column.size())), column.end());
            column.resize(column.size() - tail.size());
            return tail;
        };
        StoredRecord tail = record;
        tail.stamps = cutOff(record.stamps);
        tail.firstStamp = tail.stamps.front();
        std::ranges::transform(record.values, tail.values.begin(), cutOff);
        parts.insert(parts.begin(), std::move(tail));
    }
    parts.insert(parts.begin(), std::move(record));
    return parts;
}

void settleTimes(StoredRecord& record, Station& station, const Layout& layout, const Columns& columns,
                 const Input& input)
{
    station.firstStamp = record.firstStamp;
    const auto gap = record.lengthSeconds ? record.lengthSeconds : usualGap(record.stamps);
    station.times = std::move(record.stamps);

    // A logger stamps its daily table at the midnight that ends the day; everyone else writes the day's own date.
    const bool endsAtMidnight = record.hasClock && layout.format == "TOA5";
    if (record.atMidnight && !endsAtMidnight && gap.value_or(secondsPerDay) >= 23 * secondsPerHour &&
        !(record.hasClock && input.settings.stamp == Stamp::Middle)) {
        station.stepSeconds = record.monthOnly || gap == secondsPerMonth ? secondsPerMonth : secondsPerDay;
        settleDates(record, station, input);
    } else {
        station.stepSeconds = gap.value_or(secondsPerHour);
        if (!gap)
            input.doubt("Step", "one row cannot show the length of its interval; an hour was assumed.");
        const double towardsMiddle = 1.0 - static_cast<double>(settleStamp(record, layout, columns, input));
        const double shift = layout.stampToMiddleSeconds && !input.settings.stamp
                                 ? *layout.stampToMiddleSeconds
                                 : 0.5 * towardsMiddle * station.stepSeconds;
        for (UnixTime& time : station.times)
            time += shift;
        if (const double zoneSeconds = settleZone(record, station, layout, columns, input) * secondsPerHour;
            zoneSeconds != 0.0) {
            for (UnixTime& time : station.times)
                time -= zoneSeconds;
            *station.firstStamp -= zoneSeconds;
        }
    }
    input.note("Step", fmt::format("A row covers {}.", spelledStep(station.stepSeconds)));
}

} // namespace firnlight::tables
