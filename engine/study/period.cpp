#include "engine/study/period.h"

#include "engine/core/error.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

Interval spanOf(const DateOrTime& from, const DateOrTime& to, double lonDeg)
{
    return {from.date ? solarDay(*from.date, lonDeg).start : *from.time,
            to.date ? solarDay(*to.date, lonDeg).end : *to.time};
}

void checkSpan(Interval span)
{
    constexpr double mostYears = 200.0, secondsPerYear = 365.25 * secondsPerDay;
    if (span.seconds() <= 0.0)
        throw BadInput("bad-value", "‹to› is not after ‹from›. Swap them, or use ‹time› for an instant.", "to");
    if (span.seconds() > mostYears * secondsPerYear)
        throw BadInput("over-limit",
                       fmt::format("The period lasts {:.1f} years, and the limit is {}. Bring ‹from› and ‹to› closer.",
                                   span.seconds() / secondsPerYear, mostYears),
                       "to");
}

} // namespace

void PeriodSettings::check(bool required) const
{
    const int ways = int(time.has_value()) + int(date.has_value()) + int(from || to);
    if (ways > 1)
        throw BadInput("clashing-settings", "Give the period in one way only: ‹date›, or ‹from› with ‹to›, or ‹time›.",
                       time ? "time" : "date");
    if (ways == 0 && required)
        throw BadInput("missing-setting", "No period was given. Use ‹date›, or ‹from› with ‹to›, or ‹time›.", "date");
    if (from.has_value() != to.has_value())
        throw BadInput("missing-setting", "‹from› and ‹to› go together. Give both.", from ? "to" : "from");
    if (from && from->date.has_value() == to->date.has_value())
        checkSpan(spanOf(*from, *to, 0.0));
    if (time && average == Average::Total)
        throw BadInput("clashing-settings", "An instant has no total. Give a period, or leave out ‹average›.",
                       "average");
}

Interval PeriodSettings::resolve(double lonDeg, std::optional<Interval> fallback)
{
    check(!fallback);
    if (!isGiven()) {
        if (fallback->isInstant()) {
            time = Moment{fallback->start};
        } else {
            from = DateOrTime{.time = std::round(fallback->start)};
            to = DateOrTime{.time = std::round(fallback->end)};
        }
    }
    if (time)
        return {time->time, time->time};
    const Interval span = date ? solarDay(*date, lonDeg) : spanOf(*from, *to, lonDeg);
    checkSpan(span);
    return span;
}

} // namespace firnlight
