#include "engine/study/period.h"

#include "engine/core/error.h"
#include "engine/core/text.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

Interval spanOf(const DateOrTime& from, const DateOrTime& to, UnixTime midnightAheadS)
{
    return {from.date ? from.date->midnightUtc() - midnightAheadS : *from.time,
            to.date ? to.date->midnightUtc() + secondsPerDay - midnightAheadS : *to.time};
}

double secondsAheadOfUtc(const std::optional<std::string>& clock, double lonDeg)
{
    if (!clock || lowerCase(*clock) == "solar")
        return Date{2000, 1, 1}.midnightUtc() - solarDay({2000, 1, 1}, lonDeg).start;
    const std::optional<double> hours = lowerCase(*clock) == "utc" ? 0.0 : parseNumber(*clock);
    if (!hours || *hours < -12.0 || *hours > 14.0)
        throw BadInput(
            "bad-value",
            fmt::format("‹clock› takes solar, utc, or hours ahead of UTC from -12 to 14, and not \"{}\".", *clock),
            "clock");
    return std::round(*hours * secondsPerHour);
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
    secondsAheadOfUtc(clock, 0.0);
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
    const double aheadS = secondsAheadOfUtc(clock, lonDeg);
    Interval span = date ? spanOf({date}, {date}, aheadS) : spanOf(*from, *to, aheadS);
    checkSpan(span);
    if (clock && each && each != SeriesStep::Step) {
        const double unitS = each == SeriesStep::Hour ? secondsPerHour : secondsPerDay;
        span = {std::ceil((span.start + aheadS) / unitS - 1e-7) * unitS - aheadS,
                std::floor((span.end + aheadS) / unitS + 1e-7) * unitS - aheadS};
        if (span.seconds() <= 0.0)
            throw BadInput("bad-value", "The period holds no whole ‹each› of that ‹clock›. Give a longer one.", "to");
    }
    return span;
}

void PeriodSettings::doubtOddHours(Interval period, const Progress& progress) const
{
    if (each == SeriesStep::Hour && !clock && std::fmod(period.start, 900.0) != 0.0)
        progress.doubt(
            "odd-hours",
            fmt::format("The hours count from {}, since dates are local solar days. ‹clock=utc› gives whole hours.",
                        formatIsoTime(period.start)));
}

} // namespace firnlight
