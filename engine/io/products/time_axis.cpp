#include "engine/io/products/time_axis.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/text/units.h"

#include <fmt/format.h>

#include <cmath>
#include <memory>

namespace firnlight {
namespace {

Date plusMonths(Date date, int months)
{
    const int index = date.year * 12 + date.month - 1 + months;
    return {index / 12, index % 12 + 1, date.day};
}

/// In a calendar without leap days, whose dates are taken for the real dates of the same name.
UnixTime withoutLeapDays(UnixTime epoch, double seconds)
{
    constexpr double secondsPerYear = 365.0 * secondsPerDay;
    constexpr int commonYear = 2001;
    const Date first = Date::ofUtc(epoch);
    const UnixTime newYear = Date{commonYear, 1, 1}.midnightUtc();
    const double intoYear =
        Date{commonYear, first.month, first.day}.midnightUtc() - newYear + (epoch - first.midnightUtc()) + seconds;
    const double years = std::floor(intoYear / secondsPerYear);
    const UnixTime common = newYear + intoYear - years * secondsPerYear;
    const Date date = Date::ofUtc(common);
    return Date{first.year + int(years), date.month, date.day}.midnightUtc() + (common - date.midnightUtc());
}

/// A date of a model's calendar, which the real one may lack.
struct WrittenEpoch {
    Date date;
    double secondOfDay = 0.0;
};

WrittenEpoch writtenEpoch(std::string text)
{
    std::ranges::replace_if(
        text, [](char c) { return (c < '0' || c > '9') && c != '.'; }, ' ');
    std::vector<double> fields;
    for (const std::string_view word : split(text, ' '))
        if (const std::optional<double> number = parseNumber(word))
            fields.push_back(std::min(*number, 1e6));
    fields.resize(6, 0.0);
    return {{int(fields[0]), std::clamp(int(fields[1]), 1, 12), std::clamp(int(fields[2]), 1, 31)},
            fields[3] * secondsPerHour + fields[4] * 60.0 + fields[5]};
}

/// Twelve months of thirty days are spread over the real year, so that each day keeps its season and its clock.
UnixTime fromShortYears(const WrittenEpoch& epoch, double seconds)
{
    const double since =
        (30.0 * (epoch.date.month - 1) + epoch.date.day - 1) * secondsPerDay + epoch.secondOfDay + seconds;
    const double days = std::floor(since / secondsPerDay), years = std::floor(days / 360.0);
    const int year = epoch.date.year + int(years);
    const double realDay = std::floor((days - 360.0 * years) * (Date{year, 2, 29}.exists() ? 366.0 : 365.0) / 360.0);
    return Date{year, 1, 1}.midnightUtc() + (realDay - days) * secondsPerDay + since;
}

/// CDO's absolute time axis.
UnixTime fromDateNumber(double value)
{
    const int whole = int(value);
    return Date{whole / 10000, whole / 100 % 100, whole % 100}.midnightUtc() + (value - whole) * secondsPerDay;
}

/// UDUNITS reads a date before 1582 as Julian; this makes it Gregorian.
UnixTime prolepticEpoch(UnixTime julianEpoch)
{
    if (julianEpoch >= Date{1582, 10, 15}.midnightUtc())
        return julianEpoch;
    const int year = Date::ofUtc(julianEpoch - 59.0 * secondsPerDay).year;
    const int daysAhead = year / 100 - year / 400 - 2;
    return julianEpoch - daysAhead * secondsPerDay;
}

} // namespace

bool isTimeUnit(std::string_view text)
{
    const std::string unit = lowerCase(text);
    return unit.find(" since ") != std::string::npos || unit.starts_with("day as %y%m%d");
}

std::vector<UnixTime> decodeTimes(std::vector<double> values, const std::string& unit, const std::string& calendar)
{
    const std::string kind = lowerCase(calendar), lower = lowerCase(unit);
    const bool noLeap = kind == "noleap" || kind == "365_day", shortYears = kind == "360_day";
    if (!noLeap && !shortYears && !kind.empty() && kind != "standard" && kind.find("gregorian") == std::string::npos &&
        kind != "julian") // NCEP's files say julian of ordinary dates
        throw BadInput("unknown-layout",
                       fmt::format("its calendar, {}, does not have the real dates that the sun follows", calendar));

    const bool dateNumbers = lower.starts_with("day as");
    const std::size_t since = lower.find(" since ");
    std::optional<UnitConversion> linear = UnitConversion{};
    const WrittenEpoch written = writtenEpoch(dateNumbers ? "" : lower.substr(since + 7));
    if ((noLeap || shortYears) && !dateNumbers) { // UDUNITS knows the real calendar only
        linear = unitConversion(lower.substr(0, since), "s");
        if (linear)
            linear->offset = written.date.midnightUtc() + written.secondOfDay;
    } else if (!dateNumbers)
        linear = unitConversion(lower.substr(0, since) + " since " + std::string(trimmed(unit.substr(since + 7))),
                                "seconds since 1970-01-01 00:00:00");
    if (!linear)
        throw BadInput("unknown-unit", fmt::format("the unit of its times, \"{}\", is not understood", unit));
    const UnixTime epoch = kind == "proleptic_gregorian" ? prolepticEpoch(linear->offset) : linear->offset;
    for (double& value : values) {
        const double seconds = dateNumbers ? value : value * linear->scale;
        if (!(std::abs(seconds) < 1e11) || (dateNumbers && !(value > 1e7 && value < 1e8)))
            value = NAN; // a fill value
        else if (dateNumbers)
            value = fromDateNumber(value);
        else if (lower.starts_with("month"))
            value = plusMonths(Date::ofUtc(epoch), int(std::floor(value))).midnightUtc();
        else
            value = shortYears ? fromShortYears(written, seconds)
                    : noLeap   ? withoutLeapDays(epoch, seconds)
                               : epoch + seconds;
        value = std::round(value);
    }
    return values;
}

Interval monthAround(UnixTime time)
{
    Date first = Date::ofUtc(time);
    first.day = 1;
    return {first.midnightUtc(), plusMonths(first, 1).midnightUtc()};
}

} // namespace firnlight
