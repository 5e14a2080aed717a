#include "widgets/charts/axis.h"

#include "engine/core/colour_map.h"
#include "engine/core/time.h"
#include "widgets/text.h"

#include <QDateTime>
#include <QLocale>

#include <cmath>

namespace firnlight {
namespace {

QString formatTime(UnixTime time, const char* format)
{
    return QLocale::c().toString(QDateTime::fromSecsSinceEpoch(std::llround(time), Qt::UTC), format);
}

QString clockTime(double hours)
{
    const long minutes = std::lround(hours * 60.0);
    return QString::asprintf("%02ld:%02ld", minutes / 60, minutes % 60);
}

double firstAtLeast(std::initializer_list<double> steps, double least)
{
    const auto* found = std::ranges::lower_bound(steps, least);
    return found == steps.end() ? *std::prev(steps.end()) : *found;
}

std::vector<double> multiples(AxisSpan span, double step)
{
    std::vector<double> values;
    const double first = std::ceil(span.low / step - 1e-9), last = std::floor(span.high / step + 1e-9);
    for (int i = 0; i <= std::min(last - first, 1000.0); ++i)
        values.push_back((first + i) * step + 0.0); // adding zero turns -0 into 0
    return values;
}

std::vector<AxisTick> calendarTicks(AxisSpan span, double leastMonths)
{
    const int months = static_cast<int>(leastMonths > 12.0 ? 12.0 * roundStep(leastMonths / 12.0)
                                                           : firstAtLeast({1, 2, 3, 6, 12}, leastMonths));
    const bool oneYear = span.length() < 367.0 * secondsPerDay;
    std::vector<AxisTick> ticks;
    for (int month = Date::ofUtc(span.low).year * 12 / months * months;; month += months) {
        const UnixTime time = Date{month / 12, month % 12 + 1, 1}.midnightUtc();
        if (time > span.high)
            return ticks;
        if (time >= span.low)
            ticks.push_back({time, formatTime(time, months >= 12 ? "yyyy" : oneYear ? "MMM" : "MMM yyyy")});
    }
}

std::vector<AxisTick> timeTicks(AxisSpan span, int most)
{
    const double least = span.length() / most;
    if (least > 14.0 * secondsPerDay)
        return calendarTicks(span, least / (30.5 * secondsPerDay));
    const double stepMinutes =
        firstAtLeast({1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 7200, 10080, 20160}, least / 60.0);
    std::vector<AxisTick> ticks;
    for (const UnixTime time : multiples(span, stepMinutes * 60.0))
        ticks.push_back({time, formatTime(time, std::fmod(time, secondsPerDay) == 0.0 ? "d MMM" : "HH:mm")});
    return ticks;
}

} // namespace

QString ChartAxis::caption() const
{
    QString shown = prettyUnit(unit.toStdString());
    if (kind == AxisKind::Time && unit.isEmpty())
        shown = utcOffsetHours == 0.0 ? "UTC"
                                      : (utcOffsetHours > 0.0 ? "UTC+" : "UTC−") + clockTime(std::abs(utcOffsetHours));
    if (shown.isEmpty() || title.isEmpty())
        return title + shown;
    return title + " (" + shown + ")";
}

QString ChartAxis::format(double value) const
{
    if (!std::isfinite(value))
        return valueText(NAN);
    switch (kind) {
    case AxisKind::Time:
        return formatTime(value + utcOffsetHours * secondsPerHour, "yyyy-MM-dd HH:mm");
    case AxisKind::HourOfDay:
        return clockTime(value);
    case AxisKind::Category:
        return categories.value(std::lround(value));
    case AxisKind::Number:
        break;
    }
    return valueText(value, unit.toStdString());
}

std::vector<AxisTick> ticksOf(const ChartAxis& axis, AxisSpan span, int most)
{
    std::vector<AxisTick> ticks;
    most = std::max(most, 2);
    if (!(span.length() > 0.0) || !std::isfinite(span.length()))
        return ticks;
    if (axis.kind == AxisKind::Time) {
        const double shift = axis.utcOffsetHours * secondsPerHour;
        ticks = timeTicks({span.low + shift, span.high + shift}, most);
        for (AxisTick& tick : ticks)
            tick.value -= shift;
    } else if (axis.kind == AxisKind::Number) {
        double step = roundStep(span.length() / most);
        for (int more = most + 1; more <= 5 && multiples(span, step).size() < 2; ++more) // one tick is no scale
            step = roundStep(span.length() / more);
        const int decimals = std::max(0, static_cast<int>(-std::floor(std::log10(step) + 1e-9)));
        for (const double value : multiples(span, step))
            ticks.push_back({value, QString::number(value, 'f', decimals).replace('-', u'−')});
    } else {
        const double least = span.length() / most;
        const double step =
            axis.kind == AxisKind::Category ? std::ceil(least) : firstAtLeast({0.25, 0.5, 1, 2, 3, 6, 12}, least);
        for (const double value : multiples(span, step))
            ticks.push_back({value, axis.format(value)});
    }
    return ticks;
}

} // namespace firnlight
