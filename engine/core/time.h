#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

namespace firnlight {

/// Seconds since 1970-01-01T00:00Z, without leap seconds.
using UnixTime = double;

inline constexpr double secondsPerHour = 3600.0;
inline constexpr double secondsPerDay = 86400.0;

/// From `start` up to `end`; an instant has both equal.
struct Interval {
    UnixTime start = 0.0;
    UnixTime end = 0.0;

    bool operator==(const Interval&) const = default;
    [[nodiscard]] constexpr double seconds() const noexcept { return end - start; }
    [[nodiscard]] constexpr UnixTime middle() const noexcept { return 0.5 * (start + end); }
    [[nodiscard]] constexpr bool isInstant() const noexcept { return start == end; }
    [[nodiscard]] constexpr bool contains(UnixTime time) const noexcept { return time >= start && time < end; }
    [[nodiscard]] constexpr double overlapSeconds(const Interval& b) const noexcept
    {
        return std::max(0.0, std::min(end, b.end) - std::max(start, b.start));
    }
};

/// What stands for a period: its mean, its mean from sunrise to sunset, or its sum.
enum class Average { WholePeriod, Daytime, Total };

/// A day of the Gregorian calendar.
struct Date {
    int year = 1970;
    int month = 1;
    int day = 1;

    auto operator<=>(const Date&) const = default;
    [[nodiscard]] bool exists() const noexcept;
    [[nodiscard]] UnixTime midnightUtc() const noexcept;
    [[nodiscard]] Date plusDays(int days) const noexcept;
    [[nodiscard]] static Date ofUtc(UnixTime time) noexcept;
};

/// Midnight to midnight in local mean solar time, to the nearest second.
[[nodiscard]] Interval solarDay(Date date, double lonDeg) noexcept;
/// The date, in local mean solar time, on which `time` falls.
[[nodiscard]] Date solarDate(UnixTime time, double lonDeg) noexcept;

/// YYYY-MM-DD; nothing if it is spelled otherwise or does not exist.
[[nodiscard]] std::optional<Date> parseIsoDate(std::string_view text);
/// YYYY-MM-DDThh[:mm[:ss[.s]]] with an optional Z or offset; UTC without one. A blank may replace the T.
[[nodiscard]] std::optional<UnixTime> parseIsoTime(std::string_view text);
[[nodiscard]] std::string formatIsoDate(Date date);
/// YYYY-MM-DDThh:mm:ssZ, to the nearest second.
[[nodiscard]] std::string formatIsoTime(UnixTime time);

} // namespace firnlight
