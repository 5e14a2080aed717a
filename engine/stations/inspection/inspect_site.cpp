#include "engine/radiation/model/slope_light.h"
#include "engine/stations/inspection/inspection.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/records/station_site.h"
#include "engine/stats/quantiles.h"

namespace firnlight {
namespace {

/// Any year will do for figures that describe the place.
const Interval anyYear{Date{2021, 1, 1}.midnightUtc(), Date{2022, 1, 1}.midnightUtc()};

/// Of the clear sky's direct and diffuse energy, from up to 37 days spread evenly over `span`.
double shadingLossPercent(const Site& site, Tilt sensor, Interval span)
{
    const LightModel model{.reflection = Reflection::None};
    Site plain = site;
    plain.horizon = {};
    const PointLight shaded(site, sensor, model), open(plain, sensor, model);
    const int days = int(std::clamp(std::round(span.seconds() / secondsPerDay), 1.0, 37.0));
    constexpr int steps = 180;
    double withTerrain = 0.0, without = 0.0;
    for (int day = 0; day < days; ++day)
        for (int step = 0; step < steps; ++step) {
            const UnixTime time =
                span.start + span.seconds() * (day + 0.5) / days + secondsPerDay * ((step + 0.5) / steps - 0.5);
            withTerrain += shaded.at(time).global();
            without += open.at(time).global();
        }
    return without > 0.0 ? std::max(0.0, 100.0 * (1.0 - withTerrain / without)) : 0.0;
}

bool clearsTerrain(const Site& site, UnixTime time)
{
    const SunPosition sun = sunPosition(time, site.place);
    return sun.elevationRad > std::max(0.0, site.horizon.elevationRad(sun.azimuthRad));
}

int sunlessDays(const Site& site)
{
    int days = 0;
    for (int day = 0; day < 365; ++day) {
        const UnixTime noon = solarDay(Date::ofUtc(anyYear.start).plusDays(day), site.place.lonDeg).middle();
        bool seen = sunPosition(noon, site.place).elevationRad <= 0.0;
        for (int step = 0; step <= 144 && !seen; ++step)
            seen = clearsTerrain(site, noon - 300.0 * step) || clearsTerrain(site, noon + 300.0 * step);
        days += seen ? 0 : 1;
    }
    return days;
}

/// The DEM's sunrise or sunset, within the times at which the sensor could have told.
UnixTime demEdge(const Site& site, const SeenHorizon& seen)
{
    const Interval& span = seen.discernible;
    const int minutes = int(span.seconds() / 60.0);
    for (int minute = 0; minute <= minutes; ++minute) {
        const UnixTime time = seen.rising ? span.start + 60.0 * minute : span.end - 60.0 * minute;
        if (clearsTerrain(site, time))
            return time;
    }
    return span.middle();
}

std::optional<SiteInspection::Mismatch> mismatch(const std::vector<SeenHorizon>& skyline, bool rising, const Site& site,
                                                 double stepSeconds)
{
    std::vector<double> late, apart, higher;
    double east = 0.0, north = 0.0;
    for (const SeenHorizon& seen : skyline) {
        if (seen.rising != rising)
            continue;
        const UnixTime modelled = demEdge(site, seen);
        late.push_back((seen.time - modelled) / 60.0);
        apart.push_back(std::abs(late.back()));
        // Where the DEM's horizon is lower than the sensor can tell, the lowest sun that it can tell stands in.
        const double lowestRad =
            sunPosition(rising ? seen.discernible.start : seen.discernible.end, site.place).elevationRad;
        higher.push_back(degrees(seen.elevationRad - std::max(site.horizon.elevationRad(seen.azimuthRad), lowestRad)));
        east += std::sin(seen.azimuthRad);
        north += std::cos(seen.azimuthRad);
    }
    if (late.empty())
        return {};
    SiteInspection::Mismatch result{.days = late.size(),
                                    .lateMinutes = median(late),
                                    .apartMinutes = median(apart),
                                    .higherDeg = median(higher),
                                    .azimuthDeg = degrees(wrapAzimuth(std::atan2(east, north)))};
    // Low cloud can hide the sun on one or two days; a grazing sun turns a small angle into a long time, and a DEM
    // of 30 m cells misses a skyline by a degree or two.
    result.isFault = result.days >= 3 && std::abs(result.lateMinutes) > std::max(15.0, stepSeconds / 60.0 / 2.0) &&
                     std::abs(result.higherDeg) > 3.0;
    return result;
}

} // namespace

std::optional<double> SiteInspection::horizonMismatchMinutes() const
{
    if (sunrise && sunset)
        return 0.5 * (sunrise->apartMinutes + sunset->apartMinutes);
    if (sunrise)
        return sunrise->apartMinutes;
    return sunset ? std::optional(sunset->apartMinutes) : std::nullopt;
}

SiteInspection inspectSite(const Station& station, const RecordInspection& record, const Site& site, double cellSizeM)
{
    SiteInspection result{.demElevationM = site.elevationM, .skyView = site.horizon.skyView(station.sensor)};
    if (station.elevationM) {
        result.elevationErrorM = *station.elevationM - site.elevationM;
        result.elevationIsFault = std::abs(*result.elevationErrorM) > elevationToleranceM(site, cellSizeM);
    }
    result.yearShadingLossPercent = shadingLossPercent(site, station.sensor, anyYear);
    result.shadingLossPercent = station.times.empty() ? result.yearShadingLossPercent
                                                      : shadingLossPercent(site, station.sensor, recordSpan(station));
    result.sunlessDays = sunlessDays(site);
    result.sunrise = mismatch(record.skyline, true, site, station.stepSeconds);
    result.sunset = mismatch(record.skyline, false, site, station.stepSeconds);
    return result;
}

} // namespace firnlight
