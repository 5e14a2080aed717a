#include "ui/document/clock.h"

#include "widgets/text.h"

#include <cmath>

namespace firnlight {
namespace {

QString hoursAndMinutes(long minutes)
{
    return QString::asprintf("%02ld:%02ld", minutes / 60, minutes % 60);
}

/// Whether `time` is about midnight at that longitude. A product's days start on a whole hour, and still have dates.
bool isSolarMidnight(UnixTime time, double lonDeg)
{
    return std::abs(std::remainder(time + 240.0 * lonDeg, secondsPerDay)) < 1.5 * secondsPerHour;
}

} // namespace

double Clock::offsetSeconds() const noexcept
{
    return kind == Kind::Solar ? std::round(240.0 * lonDeg) : kind == Kind::Offset ? offsetHours * secondsPerHour : 0.0;
}

QString Clock::name() const
{
    if (kind != Kind::Offset)
        return kind == Kind::Solar ? "solar time" : "UTC";
    return (offsetHours < 0.0 ? "UTC−" : "UTC+") + hoursAndMinutes(std::lround(60.0 * std::abs(offsetHours)));
}

Date Clock::dateOf(UnixTime time) const noexcept
{
    return Date::ofUtc(time + offsetSeconds());
}

Interval Clock::day(Date date) const noexcept
{
    const UnixTime start = date.midnightUtc() - offsetSeconds();
    return {start, start + secondsPerDay};
}

QString Clock::hourText(UnixTime time) const
{
    return hoursAndMinutes(std::min(1439L, std::lround((time - day(dateOf(time)).start) / 60.0)));
}

QString Clock::text(UnixTime time) const
{
    return qText(formatIsoDate(dateOf(time))) + ' ' + hourText(time) + ' ' + name();
}

QString Clock::text(Interval period) const
{
    if (period.isInstant())
        return text(period.start);
    const auto date = [&](UnixTime time) { return qText(formatIsoDate(dateOf(time))); };
    if (period.seconds() > secondsPerDay - 1.0 && std::abs(std::remainder(period.seconds(), secondsPerDay)) < 1.0) {
        const bool solar = isSolarMidnight(period.start, lonDeg);
        if (solar || std::remainder(period.start, secondsPerDay) == 0.0) {
            const auto noon = [](UnixTime time) { return qText(formatIsoDate(Date::ofUtc(time))); };
            const double shift = solar ? 240.0 * lonDeg : 0.0, half = 0.5 * secondsPerDay;
            const QString first = noon(period.start + shift + half), last = noon(period.end + shift - half);
            return (first == last ? first : first + " to " + last) + (solar ? "" : " UTC");
        }
    }
    const QString start = date(period.start) + ' ' + hourText(period.start);
    if (dateOf(period.start) == dateOf(period.end))
        return start + "–" + hourText(period.end) + ' ' + name();
    return start + " to " + text(period.end);
}

} // namespace firnlight
