#include "engine/io/products/name_time.h"

#include <cmath>

namespace firnlight {
namespace {

constexpr int firstYear = 1900, lastYear = 2200;

bool isDigit(char c)
{
    return c >= '0' && c <= '9';
}

std::string_view digitsAt(std::string_view text, std::size_t at)
{
    at = std::min(at, text.size());
    std::size_t end = at;
    while (end < text.size() && isDigit(text[end]))
        ++end;
    return text.substr(at, end - at);
}

/// 0 beyond the end.
int numberAt(std::string_view digits, std::size_t at, std::size_t length)
{
    int value = 0;
    for (const char c : digits.substr(std::min(at, digits.size()), length))
        value = 10 * value + (c - '0');
    return value;
}

/// hh[mm[ss]]
std::optional<double> clockSeconds(std::string_view digits)
{
    const int hour = numberAt(digits, 0, 2), minute = numberAt(digits, 2, 2), second = numberAt(digits, 4, 2);
    const double seconds = secondsPerHour * hour + 60.0 * minute + second;
    if (digits.size() % 2 != 0 || digits.size() > 6 || minute > 59 || second > 59 || seconds > secondsPerDay)
        return std::nullopt;
    return seconds;
}

struct Match {
    UnixTime time = 0.0;
    bool hasClock = false;
    std::size_t end = 0;
};

bool isOneOf(std::string_view text, std::size_t at, std::string_view characters)
{
    return at < text.size() && characters.find(text[at]) != std::string_view::npos;
}

/// Adds the time of day that follows a date, if one does.
Match withClock(std::string_view name, Match date)
{
    if (!isOneOf(name, date.end, "Tt_-. "))
        return date;
    std::string digits(digitsAt(name, date.end + 1));
    std::size_t end = date.end + 1 + digits.size();
    if (digits.size() == 2)
        for (; digits.size() < 6 && isOneOf(name, end, "-_:.h") && digitsAt(name, end + 1).size() == 2; end += 3)
            digits += digitsAt(name, end + 1);
    const std::optional<double> clock = digits.empty() ? std::nullopt : clockSeconds(digits);
    return clock ? Match{date.time + *clock, true, end} : date;
}

std::optional<Match> matchAt(std::string_view name, std::size_t at)
{
    std::string digits(digitsAt(name, at));
    std::size_t end = at + digits.size();
    if (digits.size() == 7 && at > 0 && (name[at - 1] == 'A' || name.substr(0, at).ends_with("doy"))) {
        const std::optional<UnixTime> day = parseOrdinalTime(digits);
        return day ? std::optional(withClock(name, {*day, false, end})) : std::nullopt;
    }
    if (digits.size() == 4)
        for (; digits.size() < 8 && isOneOf(name, end, "-_.") && digitsAt(name, end + 1).size() == 2; end += 3)
            digits += digitsAt(name, end + 1);
    const Date date{numberAt(digits, 0, 4), numberAt(digits, 4, 2), numberAt(digits, 6, 2)};
    if (digits.size() < 8 || date.year < firstYear || date.year > lastYear || !date.exists())
        return std::nullopt;
    if (digits.size() == 8)
        return withClock(name, {date.midnightUtc(), false, end});
    // CM SAF's version number follows the minutes without a break.
    const std::size_t clockDigits = digits.size() == 15 ? 4 : digits.size() - 8;
    const std::optional<double> clock = clockSeconds(std::string_view(digits).substr(8, clockDigits));
    return clock ? std::optional(Match{date.midnightUtc() + *clock, true, end}) : std::nullopt;
}

std::string withoutLongNumbers(std::string_view text)
{
    std::string kept;
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t digits = digitsAt(text, at).size(), length = std::max<std::size_t>(digits, 1);
        if (digits < 12)
            kept += text.substr(at, length);
        at += length;
    }
    return kept;
}

/// Takes a time of day that stands apart from the date, as in GMT_0300 or 0300UTC, out of the pattern.
NameTime withMarkedClock(NameTime time)
{
    std::string& name = time.pattern;
    for (std::size_t at = 0; at < name.size() && !time.hasClock;
         at += std::max<std::size_t>(digitsAt(name, at).size(), 1)) {
        const std::string_view digits = digitsAt(name, at), before = std::string_view(name).substr(0, at);
        const auto marks = [&](std::string_view zone) {
            return before.ends_with(zone) || (before.size() > 3 && before.substr(0, at - 1).ends_with(zone)) ||
                   std::string_view(name).substr(at + digits.size(), 4).find(zone) <= 1;
        };
        if (const auto clock =
                digits.size() == 4 && (marks("GMT") || marks("UTC")) ? clockSeconds(digits) : std::nullopt) {
            time.time += *clock;
            time.hasClock = true;
            name.erase(at, digits.size());
        }
    }
    return time;
}

std::optional<NameTime> goesScan(std::string_view name)
{
    const std::size_t start = name.find("_s2"), end = name.find("_e2");
    if (name.find("ABI-L2") == std::string_view::npos || start == std::string_view::npos ||
        end == std::string_view::npos)
        return std::nullopt;
    const std::optional<UnixTime> first = parseOrdinalTime(digitsAt(name, start + 2));
    const std::optional<UnixTime> last = parseOrdinalTime(digitsAt(name, end + 2));
    if (!first || !last)
        return std::nullopt;
    return NameTime{std::round(0.5 * (*first + *last)), true, withoutLongNumbers(name)};
}

} // namespace

std::optional<UnixTime> parseOrdinalTime(std::string_view digits)
{
    digits = digitsAt(digits, 0);
    const int year = numberAt(digits, 0, 4), day = numberAt(digits, 4, 3);
    if (digits.size() < 7 || year < firstYear || year > lastYear)
        return std::nullopt;
    const Date date = Date{year, 1, 1}.plusDays(day - 1);
    const std::optional<double> clock = clockSeconds(digits.substr(7, 6));
    return clock && date.year == year ? std::optional(date.midnightUtc() + *clock) : std::nullopt;
}

std::optional<NameTime> timeInName(std::string_view name)
{
    if (std::optional<NameTime> scan = goesScan(name))
        return scan;
    for (std::size_t at = 0; at < name.size(); ++at) {
        if (!isDigit(name[at]) || (at > 0 && isDigit(name[at - 1])))
            continue;
        if (const std::optional<Match> match = matchAt(name, at))
            return withMarkedClock({match->time, match->hasClock,
                                    std::string(name.substr(0, at)) + withoutLongNumbers(name.substr(match->end))});
    }
    return std::nullopt;
}

} // namespace firnlight
