#include "engine/io/stations/time_reader.h"

#include "engine/core/text.h"
#include "engine/io/stations/stamps.h"

#include <fmt/format.h>

#include <set>

namespace firnlight::tables {
namespace {

double longestGap(const std::set<UnixTime>& days)
{
    double longest = 0.0;
    for (auto day = days.begin(); day != days.end() && std::next(day) != days.end(); ++day)
        longest = std::max(longest, *std::next(day) - *day);
    return longest;
}

/// A 13th day proves the order. Failing that, the order that leaves the smaller gaps is likely.
DateOrder findDateOrder(const Layout& layout, const Column& column, std::string_view example, const Input& input)
{
    std::set<UnixTime> dayFirst, monthFirst;
    int dayFirstLead = 0;
    bool hasClock = input.result.uses.end() != std::ranges::find(input.result.uses, "time of day");
    for (RowReader rows(layout.body, layout.separator); std::abs(dayFirstLead) < 50 && rows.next();) {
        const std::string_view cell = cellAt(rows.cells(), column.index);
        const auto a = parseStamp(cell, DateOrder::DayFirst), b = parseStamp(cell, DateOrder::MonthFirst);
        dayFirstLead += static_cast<int>(a.has_value()) - static_cast<int>(b.has_value());
        if (a && b) {
            dayFirst.insert(a->date.midnightUtc());
            monthFirst.insert(b->date.midnightUtc());
            hasClock = hasClock || a->clock;
        }
    }
    if (dayFirstLead != 0 || (dayFirst == monthFirst && dayFirst.size() == 1)) {
        input.note("Dates", dayFirstLead >= 0 ? "The day comes before the month." : "The month comes before the day.");
        return dayFirstLead >= 0 ? DateOrder::DayFirst : DateOrder::MonthFirst;
    }
    const double gapA = longestGap(dayFirst), gapB = longestGap(monthFirst);
    const bool dotted = example.substr(0, 3).find('.') != example.npos;
    const auto isYearOfMonths = [](double gap) { return gap > 27.0 * secondsPerDay && gap < 32.0 * secondsPerDay; };
    const bool couldBeMonths =
        !hasClock && (isYearOfMonths(std::max(gapA, gapB)) &&
                      (gapA > gapB ? Date::ofUtc(*dayFirst.begin()) : Date::ofUtc(*monthFirst.begin())).day == 1);
    if (!dotted && (gapA == gapB || couldBeMonths))
        input.refuse(fmt::format("line {}: in {} the day could come before the month or after it. Say which with "
                                 "‹date-order› day-first or month-first.",
                                 layout.firstLine, quotedCell(example)),
                     "date-order");
    const bool isDayFirst = dotted || gapA < gapB;
    input.doubt("Dates", fmt::format("{} was read with the {} first, {}. If that is wrong, give ‹date-order› {}.",
                                     quotedCell(example), isDayFirst ? "day" : "month",
                                     dotted ? "as is usual with points" : "which leaves the smaller gaps",
                                     isDayFirst ? "month-first" : "day-first"));
    return isDayFirst ? DateOrder::DayFirst : DateOrder::MonthFirst;
}

std::optional<DateOrder> orderInHeading(const Column& column)
{
    const std::string heading = lowerCase(column.heading + column.unit);
    const std::size_t day = heading.find("dd"), month = heading.find("mm");
    if (day == heading.npos || month == heading.npos)
        return std::nullopt;
    return day < month ? DateOrder::DayFirst : DateOrder::MonthFirst;
}

/// A part of a date, scaled as the format says; nothing if it is no small number.
std::optional<double> part(const Column& column, const Cells& row)
{
    const auto stored = column.stored(row);
    const double value = stored.value_or(-1.0) * column.factor + column.offset;
    return stored && value >= 0.0 && value <= 240000.0 ? std::optional(value) : std::nullopt;
}

} // namespace

TimeReader::TimeReader(const Layout& layout, const Columns& columns, const Sample& sample, const Input& input)
    : m_columns(columns)
{
    if (columns[Role::Time])
        studyStamps(layout, sample, input);
    const auto hours = columns[Role::Hour] ? sample.numbers(columns[Role::Hour]->index) : std::vector<double>();
    if (hours.empty() || columns[Role::Minute])
        return;
    const auto above = [&](double limit) {
        return 4 * static_cast<std::size_t>(std::ranges::count_if(hours, [=](double h) { return h > limit; })) >
               hours.size();
    };
    const bool fractions =
        std::ranges::max(hours) <= 1.0 && std::ranges::any_of(hours, [](double h) { return h != std::floor(h); });
    m_hourForm = above(2400.0) ? HourForm::HourMinuteSecond
                 : above(24.0) ? HourForm::HourMinute
                 : fractions   ? HourForm::ShareOfDay
                               : HourForm::Hours;
}

void TimeReader::studyCounts(double typical, const Input& input)
{
    struct Epoch {
        double below;
        Count count;
        std::string_view name;
    };
    constexpr std::array<Epoch, 6> epochs = {{{1e5, {secondsPerDay, 25569.0}, "a spreadsheet's days since 1900"},
                                              {1e6, {secondsPerDay, 719529.0}, "MATLAB's days"},
                                              {3e6, {secondsPerDay, 2440587.5}, "Julian days"},
                                              {1e10, {1.0, 0.0, true}, "seconds since 1970"},
                                              {1e300, {1e-3, 0.0, true}, "milliseconds since 1970"},
                                              {0.0, {secondsPerDay, 40587.0}, "modified Julian days"}}};
    // YYYYMMDDhh is left out, as seconds since 1970 have its size from 2027 on.
    m_datesAreNumbers = std::ranges::any_of(std::array{1e7, 1e11, 1e13},
                                            [&](double unit) { return typical > 1.8 * unit && typical < 2.2 * unit; });
    if (m_datesAreNumbers)
        return;
    const std::string& heading = m_columns[Role::Time]->heading;
    const Epoch& epoch = headingKey(heading) == "mjd"
                             ? epochs.back()
                             : *std::ranges::find_if(epochs, [&](const Epoch& each) { return typical < each.below; });
    m_count = epoch.count;
    input.doubt("Dates", fmt::format("the numbers in column {} were read as {}.", heading, epoch.name));
}

void TimeReader::studyStamps(const Layout& layout, const Sample& sample, const Input& input)
{
    const Column& column = *m_columns[Role::Time];
    std::size_t dates = 0;
    std::string_view unordered, shortYear;
    for (const std::string_view cell : sample.cells(column.index)) {
        const auto written = parseStampInAnyOrder(cell);
        if (!written)
            continue;
        ++dates;
        unordered = written->needsOrder && unordered.empty() ? cell : unordered;
        shortYear = written->shortYear && shortYear.empty() ? cell : shortYear;
    }
    if (auto numbers = sample.numbers(column.index); numbers.size() > 2 * dates) {
        std::ranges::sort(numbers);
        return studyCounts(numbers[numbers.size() / 2], input);
    }
    const auto stated = input.settings.dateOrder ? input.settings.dateOrder
                        : layout.dateOrder       ? layout.dateOrder
                                                 : orderInHeading(column);
    if (!unordered.empty())
        m_order = stated ? *stated : findDateOrder(layout, column, unordered, input);
    else if (input.settings.dateOrder)
        input.doubt("Dates", "‹date-order› has no effect: these dates can be read in one way only.");
    if (!shortYear.empty())
        input.doubt("Dates", fmt::format("years of two digits, as in {}, were taken to lie from 1950 to 2049.",
                                         quotedCell(shortYear)));
}

std::optional<RowTime> TimeReader::fromStamp(const Column& column, const Cells& row) const
{
    if (m_count) {
        const auto number = column.stored(row);
        const double seconds = std::round((number.value_or(0.0) - m_count->atUnixEpoch) * m_count->unitSeconds);
        if (!number || isMissingCode(*number) || std::abs(seconds) > 1e10)
            return std::nullopt;
        return RowTime{seconds, m_count->isUtc ? std::optional(0.0) : std::nullopt,
                       std::fmod(seconds, secondsPerDay) != 0.0};
    }
    const auto written = m_datesAreNumbers
                             ? parseStamp(fmt::format("{:.0f}", column.stored(row).value_or(0.0)), m_order)
                             : parseStamp(cellAt(row, column.index), m_order);
    if (!written)
        return std::nullopt;
    const Clock clock = written->clock.value_or(Clock());
    return RowTime{written->date.midnightUtc() + clock.seconds, clock.offsetSeconds, written->clock.has_value(),
                   written->monthOnly};
}

std::optional<RowTime> TimeReader::fromParts(const Cells& row) const
{
    const auto year = part(*m_columns[Role::Year], row);
    if (!year)
        return std::nullopt;
    Date date{fullYear(static_cast<int>(*year)), 1, 1};
    if (date.year < 1600 || date.year > 2400)
        return std::nullopt;
    if (m_columns[Role::DayOfYear] && !(m_columns[Role::Month] && m_columns[Role::Day])) {
        const double day = part(*m_columns[Role::DayOfYear], row).value_or(0.0);
        const double days = (m_columns[Role::Hour] ? std::floor(day) : day) - 1.0;
        if (day < 1.0 || day > 367.0)
            return std::nullopt;
        return RowTime{date.midnightUtc() + std::round(days * 1440.0) * 60.0, std::nullopt, days != std::floor(days)};
    }
    const std::string_view month = cellAt(row, m_columns[Role::Month]->index);
    if (const auto number = part(*m_columns[Role::Month], row))
        date.month = static_cast<int>(*number);
    else if (const auto named = parseStamp(std::string(month) + " 2000", m_order))
        date.month = named->date.month;
    else
        return std::nullopt;
    if (m_columns[Role::Day])
        date.day = static_cast<int>(part(*m_columns[Role::Day], row).value_or(0.0));
    return date.exists() ? std::optional(RowTime{.seconds = date.midnightUtc(), .monthOnly = !m_columns[Role::Day]})
                         : std::nullopt;
}

bool TimeReader::addTimeOfDay(const Cells& row, RowTime& time) const
{
    double seconds = 0.0;
    if (const auto& column = m_columns[Role::Hour]) {
        if (const auto clock = parseClock(cellAt(row, column->index))) {
            seconds = clock->seconds;
            time.offsetSeconds = clock->offsetSeconds;
        } else if (const auto hour = part(*column, row)) {
            const double packed = m_hourForm == HourForm::HourMinute ? *hour * 100.0 : *hour;
            seconds = m_hourForm == HourForm::Hours ? std::round(*hour * 60.0) * 60.0
                      : m_hourForm == HourForm::ShareOfDay
                          ? std::round(*hour * secondsPerDay)
                          : std::floor(packed / 1e4) * secondsPerHour +
                                std::floor(std::fmod(packed, 1e4) / 100.0) * 60.0 + std::fmod(packed, 100.0);
        } else {
            return false;
        }
    }
    for (const auto& [role, unitSeconds] : {std::pair(Role::Minute, 60.0), std::pair(Role::Second, 1.0)}) {
        const auto count = m_columns[role] ? part(*m_columns[role], row) : 0.0;
        if (!count)
            return false;
        seconds += *count * unitSeconds;
    }
    time.seconds += seconds;
    time.hasClock = true;
    return seconds <= secondsPerDay;
}

std::optional<RowTime> TimeReader::read(const Cells& row)
{
    const auto& stamp = m_columns[Role::Time];
    if (!stamp || !m_columns[Role::Hour] || !cellAt(row, stamp->index).empty())
        m_lastDate = stamp ? fromStamp(*stamp, row) : fromParts(row);
    auto time = m_lastDate;
    if (time && (m_columns[Role::Hour] || m_columns[Role::Minute]) && !addTimeOfDay(row, *time))
        return std::nullopt;
    if (time && !time->offsetSeconds && m_columns[Role::Zone])
        if (const auto hours = parseZone(cellAt(row, m_columns[Role::Zone]->index)))
            time->offsetSeconds = *hours * secondsPerHour;
    return time;
}

std::optional<RowTime> TimeReader::readEnd(const Cells& row) const
{
    return m_columns[Role::EndTime] ? fromStamp(*m_columns[Role::EndTime], row) : std::nullopt;
}

} // namespace firnlight::tables
