#include "engine/radiation/surface/surface_light.h"

#include "engine/radiation/model/timeline.h"
#include "engine/sun/position.h"

#include <algorithm>
#include <cmath>

namespace firnlight {

MeltFactors MeltFactors::scaled(double ofWarmth, double ofLight) const noexcept
{
    if (model == MeltModel::Enhanced)
        return {model, ofWarmth * temperature, ofLight * radiation, degreeDay, onSnow, onIce};
    return {model, temperature, radiation, ofWarmth * degreeDay, ofLight * onSnow, ofLight * onIce};
}

SurfaceLight::SurfaceLight(std::unique_ptr<WindowLight> light, const Dem& dem, const Window& window, LightModel model,
                           std::optional<Melting> melting, double stepSeconds, const Progress& progress)
    : m_light(std::move(light)), m_window(window), m_model(std::move(model)), m_melting(std::move(melting)),
      m_stepSeconds(stepSeconds), m_elevationsM(m_melting ? dem.read(window) : Grid()),
      m_up(dem.geometry().frameAtCentreOf(dem.frameAt(window.col, window.row)).up)
{
    if (m_melting && m_melting->factors.model == MeltModel::Hock)
        m_clear = std::make_unique<TerrainLight>(dem, window, LightModel{.reflection = Reflection::None}, nullptr,
                                                 TerrainLightOptions{stepSeconds}, progress.part(0.0));
}

void SurfaceLight::shareShadows(Interval period, int days)
{
    m_light->shareShadows(period, days);
}

void SurfaceLight::sumGlobalOnly()
{
    m_withParts = false;
    m_light->sumGlobalOnly();
}

bool SurfaceLight::beginDay(Interval day, const Progress& progress)
{
    if (m_model.cellAlbedoOn)
        m_albedo = m_model.cellAlbedoOn(m_window, day.middle());
    else if (!m_model.albedo.field)
        m_albedo = Grid(m_window.width, m_window.height,
                        float(m_model.albedoOn ? m_model.albedoOn(day.middle()) : m_model.albedo.number));
    else if (m_albedo.empty())
        m_albedo = m_model.albedo.field->read(m_window);
    return m_light->beginDay(day, progress) && (!m_clear || m_clear->beginDay(day, progress));
}

void SurfaceLight::add(Interval span, const Progress& progress)
{
    for (const Interval piece : m_melting ? regularPieces(span, secondsPerHour) : std::vector{span}) {
        const Progress part = progress.part(weightOf(piece) / weightOf(span));
        m_light->add(piece, part);
        LightMaps light = m_light->take(m_withParts, part.part(0.0));
        light.absorbed = light.global;
        for (std::size_t i = 0; i < light.absorbed.size(); ++i)
            light.absorbed[i] *= 1.0F - m_albedo[i];
        if (m_melting)
            addMelt(piece, light.absorbed, part.part(0.0));
        for (std::size_t map = 0; map < light.all().size(); ++map) {
            Grid &sum = *m_sums.all()[map], &more = *light.all()[map];
            if (sum.empty())
                sum = std::move(more);
            else
                std::ranges::transform(sum.values(), more.values(), sum.values().begin(), std::plus());
        }
    }
}

/// The clear sky's beam holds each cell's shadow and incidence; only its strength is exchanged for Hock's.
Grid SurfaceLight::potentialBeamJm2(Interval hour, const Progress& progress)
{
    constexpr double transmissivity = 0.75, lowestM = -500.0, levelM = 100.0;
    std::array<float, 97> ratios{};
    Grid sum(m_window.width, m_window.height);
    for (const Interval step : timeSteps(hour, m_stepSeconds)) {
        const Sun sun = sunAt(step.middle());
        const double mu = m_up.dot(sun.direction);
        if (mu <= 0.0)
            continue;
        for (std::size_t level = 0; level < ratios.size(); ++level) {
            const double elevationM = lowestM + levelM * double(level);
            ratios[level] = float(sun.topWm2 * std::pow(transmissivity, pressureRatio(elevationM) / mu) /
                                  std::max(ClearSky().light(mu, sun.topWm2, elevationM, 0.0).beamNormalWm2, 1.0));
        }
        m_clear->add(step, progress);
        const Grid beam = m_clear->take(true, progress).direct;
        for (std::size_t i = 0; i < sum.size(); ++i)
            if (const auto at = float((m_elevationsM[i] - lowestM) / levelM); at >= 0.0F && at < ratios.size() - 1.0F)
                sum[i] += beam[i] * std::lerp(ratios[int(at)], ratios[int(at) + 1], at - std::floor(at));
    }
    return sum;
}

void SurfaceLight::addMelt(Interval hour, const Grid& lightJm2, const Progress& progress)
{
    constexpr float leastSnowAlbedo = 0.5F;
    const MeltFactors& factors = m_melting->factors;
    const bool isHock = factors.model == MeltModel::Hock;
    const auto seaLevelC = float(m_melting->seaLevelC(hour)), lapse = float(m_melting->lapseCPerM);
    const float thresholdC = isHock ? 0.0F : 1.0F;
    const auto melts = [&](float elevationM) { return seaLevelC + lapse * elevationM > thresholdC; };
    if (m_terms[0].empty())
        m_terms.fill(Grid(m_window.width, m_window.height));
    if (std::ranges::none_of(m_elevationsM.values(), melts))
        return;
    const Grid beamJm2 = isHock ? potentialBeamJm2(hour, progress) : Grid();
    const double perDegree =
        (isHock ? factors.degreeDay / 24.0 : factors.temperature) * hour.seconds() / secondsPerHour;
    for (std::size_t i = 0; i < m_elevationsM.size(); ++i) {
        if (!melts(m_elevationsM[i]))
            continue;
        const float airC = seaLevelC + lapse * m_elevationsM[i];
        m_terms[0][i] += float(perDegree * airC);
        m_terms[1][i] +=
            float((isHock ? (m_albedo[i] > leastSnowAlbedo ? factors.onSnow : factors.onIce) * airC * beamJm2[i]
                          : factors.radiation * lightJm2[i]) /
                  secondsPerHour);
    }
}

LightMaps SurfaceLight::take(bool /*withParts*/, const Progress& /*progress*/)
{
    auto [warmth, light] = std::exchange(m_terms, {});
    for (std::size_t i = 0; i < warmth.size(); ++i)
        warmth[i] = std::isnan(m_sums.absorbed[i]) ? noData : warmth[i] + light[i];
    m_sums.meltMm = std::move(warmth);
    return std::exchange(m_sums, {});
}

} // namespace firnlight
