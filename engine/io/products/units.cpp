#include "engine/io/products/units.h"

#include "engine/core/error.h"
#include "engine/core/text.h"

#include <fmt/format.h>
#include <udunits2.h>

#include <cmath>
#include <memory>
#include <mutex>

namespace firnlight {
namespace {

/// to = offset + scale * from
struct Linear {
    double scale = 1.0, offset = 0.0;
};

std::optional<Linear> conversion(const std::string& from, const std::string& to)
{
    static std::mutex mutex; // the parser of UDUNITS has global state
    const std::scoped_lock lock(mutex);
    static ut_system* const system = [] {
        ut_set_error_message_handler(ut_ignore);
        return ut_read_xml(nullptr);
    }();
    if (system == nullptr)
        throw std::runtime_error("The unit tables of UDUNITS-2 are missing; install the package libudunits2-data.");
    using UnitPtr = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;
    const UnitPtr source(ut_parse(system, from.c_str(), UT_UTF8), ut_free);
    const UnitPtr target(ut_parse(system, to.c_str(), UT_UTF8), ut_free);
    const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(
        source && target ? ut_get_converter(source.get(), target.get()) : nullptr, cv_free);
    if (!converter)
        return std::nullopt;
    constexpr double far = 1048576.0; // keeps the digits of the scale beside a large offset
    const double offset = cv_convert_double(converter.get(), 0.0);
    if (!std::isfinite(offset)) // UDUNITS also converts a unit to its reciprocal
        return std::nullopt;
    return Linear{(cv_convert_double(converter.get(), far) - offset) / far, offset};
}

void replaceAll(std::string& text, std::string_view from, std::string_view to)
{
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
}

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

std::optional<RadiationUnit> parseRadiationUnit(std::string_view text)
{
    std::string unit(trimmed(text));
    if (unit.size() > 80)
        return std::nullopt;
    if (unit.starts_with('[') && unit.ends_with(']'))
        unit = unit.substr(1, unit.size() - 2);
    if (unit.starts_with("w/") || unit.starts_with("w ") || unit.starts_with("wm"))
        unit[0] = 'W';
    // Spellings that are common, but that UDUNITS does not know.
    for (const auto& [from, to] : {std::pair{"\u207B\u00B2", "-2"},
                                   {"\u2212", "-"},
                                   {"Whm", "Wh m"},
                                   {"Wh", "W.h"},
                                   {"W-hr", "W.h"},
                                   {"Wm", "W m"},
                                   {"Jm", "J m"},
                                   {"/M", "/m"},
                                   {"Watts", "W"},
                                   {"Watt", "W"},
                                   {"square meter", "m2"},
                                   {"square metre", "m2"}})
        replaceAll(unit, from, to);
    if (const std::optional<Linear> power = conversion(unit, "W m-2"))
        return RadiationUnit{power->scale, false};
    if (const std::optional<Linear> energy = conversion(unit, "J m-2"))
        return RadiationUnit{energy->scale, true};
    return std::nullopt;
}

bool isTimeUnit(std::string_view text)
{
    const std::string unit = lowerCase(text);
    return unit.find(" since ") != std::string::npos || unit.starts_with("day as %y%m%d");
}

std::vector<UnixTime> decodeTimes(std::vector<double> values, const std::string& unit, const std::string& calendar)
{
    const std::string kind = lowerCase(calendar), lower = lowerCase(unit);
    const bool noLeap = kind == "noleap" || kind == "365_day";
    if (!noLeap && !kind.empty() && kind != "standard" && kind.find("gregorian") == std::string::npos &&
        kind != "julian") // NCEP's files say julian of ordinary dates
        throw BadInput(fmt::format("its calendar, {}, does not have the real dates that the sun follows", calendar));

    const bool dateNumbers = lower.starts_with("day as");
    const std::size_t since = lower.find(" since ");
    std::optional<Linear> linear = Linear{};
    if (!dateNumbers)
        linear = conversion(lower.substr(0, since) + " since " + std::string(trimmed(unit.substr(since + 7))),
                            "seconds since 1970-01-01 00:00:00");
    if (!linear)
        throw BadInput(fmt::format("the unit of its times, \"{}\", is not understood", unit));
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
            value = noLeap ? withoutLeapDays(epoch, seconds) : epoch + seconds;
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
