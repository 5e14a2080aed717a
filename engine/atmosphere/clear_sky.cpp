#include "engine/atmosphere/clear_sky.h"

#include "engine/core/angles.h"

#include <algorithm>

namespace firnlight {

double pressureRatio(double elevationM) noexcept
{
    return std::exp(-elevationM / 8434.5);
}

double airMassKastenYoung1989(double mu) noexcept
{
    const double h = std::asin(std::min(mu, 1.0));
    const double refracted =
        h + 0.061359 * (0.1594 + h * (1.123 + 0.065656 * h)) / (1.0 + h * (28.9344 + 277.3971 * h));
    return 1.0 / (std::sin(refracted) + 0.50572 * std::pow(degrees(refracted) + 6.07995, -1.6364));
}

SkyLight clearSkyEsra(double mu, double topWm2, double pressureRatio, double linke) noexcept
{
    if (mu <= 0.0)
        return {};
    const double m = pressureRatio * airMassKastenYoung1989(mu);
    const double inverseRayleigh =
        m <= 20.0 ? 6.6296 + m * (1.7513 + m * (-0.1202 + m * (0.0065 - 0.00013 * m))) : 10.4 + 0.718 * m;
    const double zenithDiffuse = -0.015843 + linke * (0.030543 + 0.0003797 * linke);
    const double a0 = std::max(0.26463 + linke * (-0.061581 + 0.0031408 * linke), 0.0022 / zenithDiffuse);
    const double a1 = 2.0402 + linke * (0.018945 - 0.011161 * linke);
    const double a2 = -1.3025 + linke * (0.039231 + 0.0085079 * linke);
    return {topWm2 * std::exp(-0.8662 * linke * m / inverseRayleigh),
            topWm2 * zenithDiffuse * (a0 + mu * (a1 + a2 * mu))};
}

double defaultLinke(double elevationM) noexcept
{
    return std::max(1.0, 3.0 * pressureRatio(elevationM));
}

SkyLight clearSkyYang(double mu, double topWm2, const YangAir& air) noexcept
{
    if (mu <= 0.0)
        return {};
    const double m = 1.0 / (mu + 0.15 * std::pow(57.296 * std::asin(std::min(mu, 1.0)) + 3.885, -1.253));
    const double mc = m * air.pressureRatio;
    const double x = std::min(m * air.beta, 20.0); // the aerosol fit turns negative at 27.3
    const double ozoneAndGases = std::exp(-0.0365 * std::pow(m * air.ozoneCm, 0.7136) - 0.0117 * std::pow(mc, 0.3139));
    const double water = std::min(1.0, 0.909 - 0.036 * std::log(m * air.waterCm));
    const double rayleighDepth = 0.008735 * mc * std::pow(0.547 + mc * (0.014 + mc * (-0.00038 + 4.6e-6 * mc)), -4.08);
    const double aerosolDepth = x * std::pow(0.6777 + x * (0.1464 - 0.00626 * x), -1.3);
    const double unabsorbed = ozoneAndGases * water, unscattered = std::exp(-rayleighDepth - aerosolDepth);
    return {topWm2 * std::max(0.0, unabsorbed * unscattered - air.beamToDiffuse),
            topWm2 * mu * 0.5 * (unabsorbed * (1.0 - unscattered) + air.beamToDiffuse)};
}

double precipitableWaterCm(double temperatureC, double humidityPercent) noexcept
{
    const double kelvin = temperatureC + 273.15;
    return 0.00493 * humidityPercent * std::exp(26.23 - 5416.0 / kelvin) / kelvin;
}

double defaultWaterCm(double elevationM) noexcept
{
    return 1.5 * std::exp(-elevationM / 2200.0);
}

double betaFromAod(double aod550) noexcept
{
    return 0.4597 * aod550;
}

double betaFromVisibility(double visibilityKm) noexcept
{
    const double km = std::max(visibilityKm, 5.0);
    return std::max(0.0, betaFromAod(1.0) * (3.912 / km - 0.01162) * (0.02472 * (km - 5.0) + 1.132));
}

double defaultBeta(double latDeg, double elevationM) noexcept
{
    const double cosLat = std::cos(radians(latDeg));
    return (0.025 + 0.1 * cosLat * cosLat) * std::exp(-0.7 * elevationM / 1000.0);
}

YangAir ClearSky::yangAir(double elevationM, double latDeg) const noexcept
{
    return {.pressureRatio = pressureRatio(elevationM),
            .waterCm = waterCm ? *waterCm : defaultWaterCm(elevationM),
            .beta = aod550 ? betaFromAod(*aod550) : defaultBeta(latDeg, elevationM)};
}

SkyLight ClearSky::light(double mu, double topWm2, double elevationM, double latDeg) const noexcept
{
    if (mu <= 0.0)
        return {};
    if (model == ClearSkyModel::Yang)
        return clearSkyYang(mu, topWm2, yangAir(elevationM, latDeg));
    return clearSkyEsra(mu, topWm2, pressureRatio(elevationM), linke ? *linke : defaultLinke(elevationM));
}

} // namespace firnlight
