#include "engine/core/time.h"

#include "engine/core/angles.h"

#include <fmt/format.h>

#include <chrono>
#include <cmath>

namespace firnlight {
namespace {

constexpr double secondsPerDegree = 240.0;

std::chrono::year_month_day calendarDay(Date date)
{
    return std::chrono::year(date.year) / date.month / date.day;
}

/// Takes pieces off the front of a text.
struct Scanner {
    std::string_view rest;

    [[nodiscard]] bool atDigit() const { return !rest.empty() && rest.front() >= '0' && rest.front() <= '9'; }
    bool skip(std::string_view anyOf)
    {
        const bool found = !rest.empty() && anyOf.find(rest.front()) != std::string_view::npos;
        rest.remove_prefix(found ? 1 : 0);
        return found;
    }
    bool digits(int count, int& value)
    {
        for (value = 0; count > 0 && atDigit(); --count, rest.remove_prefix(1))
            value = 10 * value + (rest.front() - '0');
        return count == 0;
    }
    bool date(Date& date)
    {
        return digits(4, date.year) && skip("-") && digits(2, date.month) && skip("-") && digits(2, date.day) &&
               date.exists();
    }
    /// hh[:mm[:ss[.s]]], with or without the colons.
    bool clock(double& seconds)
    {
        int hour = 0, minute = 0, second = 0, digit = 0;
        if (!digits(2, hour) || ((skip(":") || atDigit()) && !digits(2, minute)) ||
            ((skip(":") || atDigit()) && !digits(2, second)))
            return false;
        seconds = hour * secondsPerHour + minute * 60.0 + second;
        if (skip(".,"))
            for (double place = 0.1; digits(1, digit); place /= 10.0)
                seconds += digit * place;
        return minute < 60 && second <= 60 && seconds <= secondsPerDay;
    }
};

} // namespace

bool Date::exists() const noexcept
{
    return std::abs(year) <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= 31 && calendarDay(*this).ok();
}

UnixTime Date::midnightUtc() const noexcept
{
    return static_cast<double>(std::chrono::sys_days(calendarDay(*this)).time_since_epoch().count()) * secondsPerDay;
}

Date Date::plusDays(int days) const noexcept
{
    return ofUtc(midnightUtc() + days * secondsPerDay);
}

Date Date::ofUtc(UnixTime time) noexcept
{
    const std::chrono::year_month_day date(
        std::chrono::sys_days(std::chrono::days(std::lround(std::floor(time / secondsPerDay)))));
    return {int(date.year()), int(unsigned(date.month())), int(unsigned(date.day()))};
}

Interval solarDay(Date date, double lonDeg) noexcept
{
    const UnixTime start = date.midnightUtc() - std::round(wrapLongitude(lonDeg) * secondsPerDegree);
    return {start, start + secondsPerDay};
}

Date solarDate(UnixTime time, double lonDeg) noexcept
{
    return Date::ofUtc(time + std::round(wrapLongitude(lonDeg) * secondsPerDegree));
}

std::optional<Date> parseIsoDate(std::string_view text)
{
    Scanner scanner{text};
    Date date;
    return scanner.date(date) && scanner.rest.empty() ? std::optional(date) : std::nullopt;
}

std::optional<UnixTime> parseIsoTime(std::string_view text)
{
    constexpr double largestOffsetS = 14 * secondsPerHour;
    Scanner scanner{text};
    Date date;
    double clockS = 0.0, offsetS = 0.0;
    if (!scanner.date(date) || !scanner.skip("Tt ") || !scanner.clock(clockS))
        return std::nullopt;
    const bool west = scanner.rest.starts_with('-');
    if (!scanner.skip("Zz") && scanner.skip("+-") && !scanner.clock(offsetS))
        return std::nullopt;
    if (!scanner.rest.empty() || offsetS > largestOffsetS)
        return std::nullopt;
    return date.midnightUtc() + clockS + (west ? offsetS : -offsetS);
}

std::string formatIsoDate(Date date)
{
    return fmt::format("{:04}-{:02}-{:02}", date.year, date.month, date.day);
}

std::string formatIsoTime(UnixTime time)
{
    const Date date = Date::ofUtc(std::round(time));
    const long second = std::lround(std::round(time) - date.midnightUtc());
    return fmt::format("{}T{:02}:{:02}:{:02}Z", formatIsoDate(date), second / 3600, second / 60 % 60, second % 60);
}

} // namespace firnlight
