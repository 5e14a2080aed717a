#include "engine/radiation/model/slope_light.h"

#include "engine/radiation/model/albedo.h"

namespace firnlight {

SlopeLight lightOnSlope(const SkyLight& sky, double topWm2, const Exposure& exposure, DiffuseModel diffuse) noexcept
{
    if (exposure.mu <= 0.0)
        return {};
    const bool lit = exposure.sunVisible && exposure.incidence > 0.0;
    const double litIncidence = lit ? exposure.incidence : 0.0, horizontal = sky.globalWm2(exposure.mu);
    const DiffuseParts parts = partsOfDiffuse(sky, exposure.mu, topWm2, diffuse);
    return {.direct = sky.beamNormalWm2 * litIncidence,
            .diffuse = parts.aroundSunWm2 * litIncidence +
                       std::max(parts.evenWm2 * exposure.skyView + parts.bandWm2 * exposure.horizonBand, 0.0),
            .reflected = exposure.albedo * horizontal * (1.0 - exposure.skyView),
            .horizontal = horizontal,
            .lit = lit};
}

PointLight::PointLight(Site site, Tilt sensor, const LightModel& model, const Dem* dem)
    : m_site(std::move(site)), m_sensor(sensor), m_clearSky(model.clearSky), m_diffuse(model.diffuse),
      m_skyView(model.solidAngleSkyView ? m_site.horizon.openSolidAngle() : m_site.horizon.skyView(sensor))
{
    const Window cell{int(m_site.cell.col), int(m_site.cell.row), 1, 1};
    const auto valueOf = [&](const RasterPtr& field, std::optional<double> otherwise) {
        const float value = field && dem ? field->read(cell)[0] : noData;
        return std::isnan(value) ? otherwise : value;
    };
    m_clearSky.aod550 = valueOf(model.aod550, m_clearSky.aod550);
    m_clearSky.waterCm = valueOf(model.waterCm, m_clearSky.waterCm);
    m_gain = *valueOf(model.clearSkyGain, 1.0);
    if (m_diffuse == DiffuseModel::Perez)
        m_horizonBand = m_site.horizon.band(sensor);
    if (model.reflection == Reflection::Simple)
        m_albedoOn = model.albedoOn;
    if (model.reflection != Reflection::None)
        m_albedo = dem ? surroundingAlbedo(model.albedo, *dem, cell)[0] : model.albedo.number;
}

SkyLight PointLight::clearSky(double mu, double topWm2) const noexcept
{
    const SkyLight light = m_clearSky.light(mu, topWm2, m_site.elevationM, m_site.place.latDeg);
    return {m_gain * light.beamNormalWm2, m_gain * light.diffuseWm2};
}

SlopeLight PointLight::at(UnixTime time, const SkyState& state) const
{
    const SunPosition sun = sunPosition(time, m_site.place);
    const double mu = std::sin(sun.elevationRad);
    if (mu <= 0.0)
        return {};
    const Exposure exposure{mu,
                            m_sensor.incidence(sun.elevationRad, sun.azimuthRad),
                            sun.elevationRad > m_site.horizon.elevationRad(sun.azimuthRad),
                            m_skyView,
                            m_albedoOn ? m_albedoOn(time) : m_albedo,
                            m_horizonBand};
    // The top of the atmosphere only sets the circumsolar share here.
    const double topWm2 = state.scalesSlopeLight && state.index > 0.0 ? state.index * sun.topWm2 : sun.topWm2;
    return lightOnSlope(underSky(clearSky(mu, sun.topWm2), state, mu, sun.topWm2), topWm2, exposure, m_diffuse);
}

} // namespace firnlight
