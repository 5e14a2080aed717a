#include "engine/stations/records/day_sun.h"

#include "engine/sun/position.h"

#include <algorithm>

namespace firnlight {

DaySun::DaySun(Date date, GeoPoint place)
    : sinLat(std::sin(radians(place.latDeg))), cosLat(std::cos(radians(place.latDeg)))
{
    const Sun sun = sunAt(solarDay(date, place.lonDeg).middle());
    sinDeclination = sun.direction.z;
    cosDeclination = std::sqrt(1.0 - sinDeclination * sinDeclination);
    topWm2 = sun.topWm2;
    sunsetRad = hourAngleRad(0.0);
}

double DaySun::hourAngleRad(double mu) const noexcept
{
    return std::acos(std::clamp((mu - sinLat * sinDeclination) / std::max(cosLat * cosDeclination, 1e-12), -1.0, 1.0));
}

double DaySun::azimuthRad(double hourAngleRad) const noexcept
{
    return wrapAzimuth(std::atan2(-cosDeclination * std::sin(hourAngleRad),
                                  cosLat * sinDeclination - sinLat * cosDeclination * std::cos(hourAngleRad)));
}

double DaySun::meanTopWm2() const noexcept
{
    return topWm2 / pi * (sunsetRad * sinLat * sinDeclination + cosLat * cosDeclination * std::sin(sunsetRad));
}

RowDays daysOfRow(const Station& station, std::size_t row)
{
    const double lonDeg = station.place ? station.place->lonDeg : 0.0;
    if (station.stepSeconds != secondsPerMonth) {
        const int count = static_cast<int>(std::clamp(std::round(station.stepSeconds / secondsPerDay), 1.0, 366.0));
        return {solarDate(station.times[row] - 0.5 * (count - 1) * secondsPerDay, lonDeg), count};
    }
    const Date middle = solarDate(station.times[row], lonDeg), first{middle.year, middle.month, 1};
    return {first, 32 - first.plusDays(31).day};
}

MeanSun meanSun(RowDays days, GeoPoint place)
{
    MeanSun mean;
    for (int day = 0; day < days.count; ++day) {
        const DaySun sun(day == 0 ? days.first : days.first.plusDays(day), place);
        mean.topWm2 += sun.meanTopWm2() / days.count;
        mean.dayHours += sun.dayHours() / days.count;
    }
    return mean;
}

} // namespace firnlight
