#include "engine/sun/position.h"

#include <erfa.h>
#include <erfam.h>

#include <mutex>
#include <unordered_map>

namespace firnlight {
namespace {

constexpr double unixEpochJulianDay = 2440587.5;

/// The sun at 00:00 UTC, in axes that do not turn with the Earth.
Sun celestialSun(long unixDay)
{
    constexpr double terrestrialMinusUtcDays = 69.0 / secondsPerDay; // a minute off moves the sun by 0.0007 degrees
    const double day = double(unixDay) + terrestrialMinusUtcDays;
    double heliocentric[2][3], barycentric[2][3], toSun[3], velocity[3], apparent[3], toIntermediate[3][3], out[3];
    double distanceAu = 0.0;
    eraEpv00(unixEpochJulianDay, day, heliocentric, barycentric);
    eraPn(heliocentric[0], &distanceAu, toSun);
    eraSxp(-1.0, toSun, toSun);
    eraSxp(1.0 / ERFA_DC, barycentric[1], velocity);
    eraAb(toSun, velocity, distanceAu, std::sqrt(1.0 - eraPdp(velocity, velocity)), apparent);
    eraC2i00b(unixEpochJulianDay, day, toIntermediate);
    eraRxp(toIntermediate, apparent, out);
    return {{out[0], out[1], out[2]}, solarConstantWm2 / (distanceAu * distanceAu)};
}

Sun cachedCelestialSun(long unixDay)
{
    static std::mutex mutex;
    static std::unordered_map<long, Sun> days;
    const std::lock_guard lock(mutex);
    const auto [entry, isNew] = days.try_emplace(unixDay);
    if (isNew)
        entry->second = celestialSun(unixDay);
    return entry->second;
}

} // namespace

Sun sunAt(UnixTime time)
{
    // The ephemeris is slow, and the sun's path among the stars is straight enough for one day.
    thread_local double knownDay = NAN;
    thread_local Sun before, after;
    const double days = time / secondsPerDay, day = std::floor(days), share = days - day;
    if (day != knownDay) {
        before = cachedCelestialSun(std::lround(day));
        after = cachedCelestialSun(std::lround(day) + 1);
        knownDay = day;
    }
    const Vec3 sky = (before.direction + (after.direction - before.direction) * share).unit();
    const double turnRad = eraEra00(unixEpochJulianDay, days), c = std::cos(turnRad), s = std::sin(turnRad);
    return {{c * sky.x + s * sky.y, c * sky.y - s * sky.x, sky.z}, std::lerp(before.topWm2, after.topWm2, share)};
}

SunPosition sunPosition(UnixTime time, GeoPoint place)
{
    const Sun sun = sunAt(time);
    const LocalAxes axes(place);
    return {axes.elevationRad(sun.direction), axes.azimuthRad(sun.direction), sun.topWm2};
}

} // namespace firnlight
