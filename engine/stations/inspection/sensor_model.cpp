#include "engine/stations/inspection/sensor_model.h"

#include "engine/radiation/model/slope_light.h"

namespace firnlight {

SensorModel::SensorModel(const Station& station)
    : axes(station.place.value()), elevationM(station.elevationM.value_or(1000.0))
{
    terms[east] = std::tan(station.sensor.slopeRad) * std::sin(station.sensor.aspectRad);
    terms[north] = std::tan(station.sensor.slopeRad) * std::cos(station.sensor.aspectRad);
    terms[circumsolar] = 0.5;
}

Tilt SensorModel::tilt() const noexcept
{
    return {std::atan(std::hypot(terms[east], terms[north])), wrapAzimuth(std::atan2(terms[east], terms[north]))};
}

SensorModel::Reading SensorModel::at(UnixTime stamp, double linke) const
{
    const Sun sun = sunAt(stamp - clockErrorS());
    const double mu = sun.direction.dot(axes.up), toEast = sun.direction.dot(axes.east);
    if (mu <= 0.0)
        return {.mu = mu};
    const double cosTilt = 1.0 / std::sqrt(1.0 + terms[east] * terms[east] + terms[north] * terms[north]);
    const double incidence =
        std::max(0.0, cosTilt * (mu + terms[east] * toEast + terms[north] * sun.direction.dot(axes.north)));
    const SkyLight sky =
        clearSkyEsra(mu, sun.topWm2, pressureRatio(elevationM), std::max(0.6, linke - terms[afternoonHaze] * toEast));
    const double diffuse = sky.diffuseWm2 * std::exp(terms[logDiffuse]);
    const double aroundSun = terms[circumsolar] * sky.beamNormalWm2 / sun.topWm2;
    const double skyView = 0.5 * (1.0 + cosTilt), x = 2.0 * mu - 1.0, low = (1.0 - mu) * (1.0 - mu);
    const double gain =
        std::exp(terms[logGain] + terms[bowed] * (1.5 * x * x - 0.5) + terms[waved] * x * (2.5 * x * x - 1.5) +
                 toEast * (terms[lopsidedLow] * low * low + terms[lopsidedHigh] * mu));
    constexpr double albedo = 0.3;
    return {.beamWm2 = gain * (sky.beamNormalWm2 + diffuse * aroundSun / std::max(mu, smallestCircumsolarMu)) *
                       incidence * (1.0 + terms[cosineError] * (1.0 - incidence) * (1.0 - incidence)),
            .restWm2 = gain * (diffuse * (1.0 - aroundSun) * skyView + albedo * sky.globalWm2(mu) * (1.0 - skyView)),
            .mu = mu};
}

SensorModel::Reading SensorModel::over(Interval stamps, double linke) const
{
    if (stamps.seconds() <= 900.0)
        return at(stamps.middle(), linke);
    const double gaussPointS = stamps.seconds() * 0.5 * std::numbers::inv_sqrt3;
    const Reading a = at(stamps.middle() - gaussPointS, linke), b = at(stamps.middle() + gaussPointS, linke);
    return {0.5 * (a.beamWm2 + b.beamWm2), 0.5 * (a.restWm2 + b.restWm2), std::min(a.mu, b.mu)};
}

} // namespace firnlight
