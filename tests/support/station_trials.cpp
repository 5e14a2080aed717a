#include "tests/support/station_trials.h"

#include "engine/atmosphere/clear_sky.h"
#include "engine/core/random.h"
#include "engine/sun/position.h"

namespace firnlight::test {
namespace {

double between(RandomStream& random, double low, double high)
{
    return std::lerp(low, high, random.uniform());
}

double normal(RandomStream& random)
{
    return std::sqrt(-2.0 * std::log(1.0 - random.uniform())) * std::cos(2.0 * pi * random.uniform());
}

class Weather {
public:
    explicit Weather(const StationTrial& trial)
        : m_trial(trial), m_skyView(trial.horizon.skyView(trial.tilt)), m_levelSkyView(trial.horizon.skyView({}))
    {
        RandomStream random({trial.seed, 1});
        m_linke = between(random, 2.0, 4.0);
        m_albedo = trial.rough ? between(random, 0.1, 0.8) : 0.2;
    }

    [[nodiscard]] double irradianceWm2(UnixTime time) const
    {
        const double sinceStart = (time - solarDay(m_trial.start, m_trial.place.lonDeg).start) / secondsPerDay;
        const int day = int(std::floor(sinceStart));
        RandomStream daily({m_trial.seed, 2, day}), passing({m_trial.seed, 3, std::lround(time / 1200.0)});
        const bool cloudsOverAtNoon = m_trial.rough && day % 5 == m_trial.clearOfFive;
        const bool clear = cloudsOverAtNoon ? sinceStart - day < 0.5 : day % 5 < m_trial.clearOfFive;
        const double cloud = clear ? 1.0 : between(passing, 0.15, cloudsOverAtNoon ? 1.15 : 0.6);

        const SunPosition sun = sunPosition(time, m_trial.place);
        const double mu = std::sin(sun.elevationRad);
        if (mu <= 0.0)
            return m_trial.rough ? cloud * m_skyView * 9.0 * std::exp(degrees(sun.elevationRad) / 1.2) : 0.0;
        const SkyLight sky = clearSky(daily, sinceStart - day, mu, sun.topWm2);
        if (!clear)
            return cloud * sky.globalWm2(mu) * m_levelSkyView;
        const bool lit = sun.elevationRad > m_trial.horizon.elevationRad(sun.azimuthRad);
        const double incidence = lit ? std::max(m_trial.tilt.incidence(sun.elevationRad, sun.azimuthRad), 0.0) : 0.0;
        const double aroundSun = m_trial.rough ? 0.7 * sky.beamNormalWm2 / sun.topWm2 : 0.0;
        return (sky.beamNormalWm2 + sky.diffuseWm2 * aroundSun / std::max(mu, 0.05)) * incidence +
               sky.diffuseWm2 * (1.0 - aroundSun) * m_skyView + m_albedo * sky.globalWm2(mu) * (1.0 - m_skyView);
    }

private:
    [[nodiscard]] SkyLight clearSky(RandomStream& daily, double dayShare, double mu, double topWm2) const
    {
        const double pressure = pressureRatio(m_trial.elevationM);
        if (!m_trial.rough)
            return clearSkyEsra(mu, topWm2, pressure, m_linke);
        const double haze = 0.4 * normal(daily), drift = (0.3 + normal(daily)) * (dayShare - 0.5);
        SkyLight sky = clearSkyYang(mu, topWm2,
                                    {.pressureRatio = pressure,
                                     .waterCm = defaultWaterCm(m_trial.elevationM) * std::exp(haze + drift),
                                     .beta = 0.06 * std::exp(haze + drift - m_trial.elevationM / 2000.0)});
        sky.diffuseWm2 += 9.0 * std::exp(-10.0 * mu);
        return sky;
    }

    const StationTrial& m_trial;
    double m_skyView, m_levelSkyView, m_linke = 0.0, m_albedo = 0.0;
};

} // namespace

Station recordOf(const StationTrial& trial)
{
    Station station{.name = "synthetic",
                    .place = trial.place,
                    .elevationM = trial.elevationM,
                    .stepSeconds = 60.0 * trial.stepMinutes};
    const Weather weather(trial);
    RandomStream random({trial.seed, 4});
    const double gain = trial.rough ? 1.0 + 0.025 * normal(random) : 1.0,
                 offset = trial.rough ? between(random, -4.0, 1.0) : 0.0;
    const UnixTime first = std::ceil(solarDay(trial.start, trial.place.lonDeg).start / secondsPerHour) * secondsPerHour;
    const int parts = int(std::ceil(trial.stepMinutes / 5.0));
    for (int row = 0; row < trial.days * 1440.0 / trial.stepMinutes; ++row) {
        double mean = 0.0;
        for (int part = 0; part < parts; ++part)
            mean += weather.irradianceWm2(first + station.stepSeconds * (row + (part + 0.5) / parts)) / parts;
        const double value =
            mean * gain * (1.0 + 0.005 * normal(random)) + offset + (trial.rough ? 0.4 * normal(random) : 0.0);
        station.times.push_back(first + station.stepSeconds * (row + 0.5) + 60.0 * trial.lateMinutes);
        station.globalWm2.push_back(float(std::round(10.0 * value) / 10.0));
    }
    return station;
}

Horizon ridge(double azimuthDeg, double heightDeg)
{
    Horizon horizon;
    for (int azimuth = 0; azimuth < 360; ++azimuth)
        horizon.elevationsRad.push_back(
            float(radians(heightDeg) * std::exp2(-std::pow(std::remainder(azimuth - azimuthDeg, 360.0) / 40.0, 2))));
    return horizon;
}

StationTrial randomTrial(int seed, bool rough)
{
    RandomStream random({seed, 0});
    StationTrial trial{.elevationM = between(random, 0.0, 4500.0), .rough = rough, .seed = seed};
    do {
        trial.place = {between(random, -70.0, 70.0), between(random, -180.0, 180.0)};
        trial.start = Date{2021, 1, 1}.plusDays(int(random.below(365)));
    } while (sunPosition(solarDay(trial.start.plusDays(10), trial.place.lonDeg).middle(), trial.place).elevationRad <
             radians(15.0));
    trial.stepMinutes = std::array{10.0, 10.0, 30.0, 60.0}[random.below(4)];
    if (random.below(2) == 0)
        trial.horizon =
            ridge(between(random, 60.0, 120.0) + (random.below(2) == 0 ? 180.0 : 0.0), between(random, 8.0, 30.0));
    if (random.below(2) == 0)
        trial.tilt = {radians(between(random, 3.0, 20.0)), between(random, 0.0, 2.0 * pi)};
    if (random.below(2) == 0)
        trial.lateMinutes = between(random, 15.0, 120.0) * (random.below(2) == 0 ? 1.0 : -1.0);
    return trial;
}

} // namespace firnlight::test
