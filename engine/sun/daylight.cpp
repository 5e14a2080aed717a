#include "engine/sun/daylight.h"

#include "engine/sun/position.h"

#include <array>

namespace firnlight {
namespace {

UnixTime solarNoon(Interval day, GeoPoint place)
{
    const Vec3 sun = sunAt(day.middle()).direction;
    return day.middle() + wrapLongitude(degrees(std::atan2(sun.y, sun.x)) - place.lonDeg) / 360.0 * secondsPerDay;
}

/// Calls `visit(lit, rises, sets)` for each stretch of the day with the sun up.
template <class Visitor>
void visitLitStretches(Interval day, UnixTime noon, GeoPoint place, Visitor visit)
{
    const Vec3 up = LocalAxes(place).up;
    const auto isUp = [&](UnixTime time) { return sunAt(time).direction.dot(up) > 0.0; };
    // Between the sun's highest and lowest points it crosses the horizon at most once.
    const std::array turns{day.start, std::max(day.start, noon - secondsPerDay / 2), noon,
                           std::min(day.end, noon + secondsPerDay / 2), day.end};
    for (std::size_t i = 0; i + 1 < turns.size(); ++i) {
        Interval bracket{turns[i], turns[i + 1]};
        const bool startsUp = isUp(bracket.start), endsUp = isUp(bracket.end);
        while (startsUp != endsUp && bracket.seconds() > 0.1)
            (isUp(bracket.middle()) == startsUp ? bracket.start : bracket.end) = bracket.middle();
        if (startsUp || endsUp)
            visit(Interval{startsUp ? turns[i] : bracket.middle(), endsUp ? turns[i + 1] : bracket.middle()}, !startsUp,
                  !endsUp);
    }
}

} // namespace

Daylight daylightOn(Date date, GeoPoint place)
{
    Daylight light{.day = solarDay(date, place.lonDeg)};
    light.noon = solarNoon(light.day, place);
    visitLitStretches(light.day, light.noon, place, [&](Interval lit, bool rises, bool sets) {
        light.seconds += lit.seconds();
        if (rises && lit.start < light.noon)
            light.sunrise = lit.start;
        if (sets && lit.end > light.noon)
            light.sunset = lit.end;
    });
    return light;
}

double daylightSeconds(Interval interval, GeoPoint place)
{
    double seconds = 0.0;
    for (Interval day = solarDay(solarDate(interval.start, place.lonDeg), place.lonDeg); day.start < interval.end;
         day = {day.end, day.end + secondsPerDay})
        visitLitStretches(day, solarNoon(day, place), place,
                          [&](Interval lit, bool, bool) { seconds += lit.overlapSeconds(interval); });
    return seconds;
}

} // namespace firnlight
