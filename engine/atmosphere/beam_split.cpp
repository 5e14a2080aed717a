#include "engine/atmosphere/beam_split.h"

#include "engine/atmosphere/diffuse_fraction.h"
#include "engine/core/angles.h"
#include "engine/sun/position.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace firnlight {
namespace {

/// By six bins of clearness, each with six of zenith angle; then by six of change, and for an unknown one.
constexpr std::array<std::array<float, 7>, 36> dirintFactors{{
    {0.31744F, 0.50365F, 0.26944F, 0.45737F, 1.03637F, 1.97654F, 0.56995F},
    {0.12794F, 0.19394F, 0.24461F, 0.57944F, 1.05227F, 2.31692F, 0.66497F},
    {0.83249F, 0.68164F, 0.35047F, 0.98379F, 1.99263F, 3.31082F, 0.89873F},
    {0.12697F, 0.81082F, 2.29144F, 1.96557F, 8.79239F, 21.7442F, 2.33162F},
    {0.12697F, 0.81082F, 2.29144F, 1.96557F, 8.79239F, 21.7442F, 2.33162F},
    {0.12697F, 0.81082F, 2.29144F, 1.96557F, 8.79239F, 21.7442F, 2.33162F},
    {1.11608F, 0.6239F, 0.90848F, 1.2893F, 1.85283F, 2.11723F, 1.4764F},
    {0.79694F, 0.6493F, 0.68546F, 0.78537F, 1.33559F, 2.51867F, 0.98658F},
    {0.66529F, 0.58259F, 0.61228F, 0.8026F, 1.29295F, 2.1771F, 0.95873F},
    {0.6076F, 0.5028F, 0.49051F, 0.68111F, 0.97843F, 2.39418F, 0.73541F},
    {0.41351F, 0.44246F, 0.46161F, 0.67149F, 1.02383F, 2.13399F, 0.8045F},
    {0.80092F, 0.23704F, 0.58199F, 0.89857F, 3.40039F, 2.50878F, 1.40938F},
    {1.24221F, 0.92516F, 1.2053F, 1.23334F, 1.41184F, 1.6716F, 1.29467F},
    {0.94583F, 1.06662F, 1.09731F, 1.09611F, 1.19806F, 1.91159F, 1.11933F},
    {0.8136F, 0.92884F, 0.911F, 0.98809F, 1.04238F, 1.08295F, 1.00458F},
    {0.66574F, 0.66914F, 0.70904F, 0.84435F, 0.93691F, 0.97513F, 0.82922F},
    {0.59718F, 0.71855F, 0.6943F, 0.84767F, 0.94702F, 0.88858F, 0.82388F},
    {0.62979F, 0.65814F, 0.58278F, 0.89826F, 0.88561F, 1.12039F, 0.79613F},
    {1.17809F, 1.13169F, 1.1146F, 1.12632F, 1.01793F, 1.13226F, 1.12711F},
    {1.09659F, 1.04242F, 1.05006F, 1.01578F, 0.96996F, 0.8991F, 1.03231F},
    {1.0097F, 1.03647F, 1.00014F, 0.9521F, 0.89369F, 0.91792F, 0.97299F},
    {0.98024F, 1.03825F, 0.99984F, 0.91523F, 0.85156F, 0.64671F, 0.94795F},
    {0.93284F, 1.03015F, 1.0449F, 0.94447F, 0.81819F, 0.6693F, 0.97997F},
    {0.85399F, 0.95501F, 1.04164F, 0.96633F, 0.72683F, 0.49805F, 0.96021F},
    {1.06922F, 1.0462F, 1.01274F, 0.98444F, 0.96218F, 0.96155F, 1.0378F},
    {1.04562F, 1.02206F, 0.98177F, 0.94656F, 0.88342F, 0.84513F, 1.01724F},
    {1.02424F, 0.99961F, 0.94971F, 0.9131F, 0.85346F, 0.68905F, 0.9879F},
    {1.01745F, 1.00725F, 0.95273F, 0.87153F, 0.79589F, 0.71566F, 0.98164F},
    {1.01116F, 1.03484F, 0.98987F, 0.82105F, 0.73855F, 0.69651F, 0.99149F},
    {0.99847F, 0.98856F, 0.94726F, 0.72523F, 0.54863F, 0.53994F, 0.93768F},
    {1.04951F, 0.99653F, 0.97194F, 0.95184F, 0.92873F, 0.77395F, 1.03456F},
    {1.03578F, 0.97746F, 0.95168F, 0.88385F, 0.83987F, 0.78841F, 1.01168F},
    {1.03294F, 0.97815F, 0.93032F, 0.86531F, 0.82714F, 0.6512F, 1.00165F},
    {1.03525F, 0.98255F, 0.91781F, 0.86304F, 0.78312F, 0.71566F, 0.99518F},
    {1.00588F, 0.98372F, 0.92428F, 0.84452F, 0.7335F, 0.62885F, 0.94903F},
    {0.95632F, 0.95011F, 0.85611F, 0.69578F, 0.56015F, 0.52023F, 0.79439F},
}};

constexpr double lowestMu = 0.052335956; // sin 3 degrees

/// The terms of DISC: Maxwell (1987), SERI/TR-215-3087.
struct Disc {
    double zenithDeg, mass, topWm2, clearness;

    explicit Disc(const LevelLight& light)
        : zenithDeg(degrees(std::acos(std::clamp(light.mu, 0.0, 1.0)))),
          mass(std::min(12.0, light.pressureRatio / (light.mu + 0.15 * std::pow(93.885 - zenithDeg, -1.253)))),
          topWm2(light.topWm2 * 1370.0 / solarConstantWm2),
          clearness(std::clamp(light.globalWm2 / (topWm2 * std::max(light.mu, 0.065)), 0.0, 1.0))
    {
    }

    /// kt', which does not depend on the sun's height.
    [[nodiscard]] double steadyClearness() const
    {
        return std::min(clearness / (1.031 * std::exp(-1.4 / (0.9 + 9.4 / mass)) + 0.1), 1.0);
    }

    [[nodiscard]] double beamNormalWm2() const
    {
        const double k = clearness, m = mass;
        const bool isDull = k <= 0.6;
        const double a =
            isDull ? 0.512 + k * (-1.56 + k * (2.286 - 2.222 * k)) : -5.743 + k * (21.77 + k * (-27.49 + 11.56 * k));
        const double b = isDull ? 0.37 + 0.962 * k : 41.4 + k * (-118.5 + k * (66.05 + 31.9 * k));
        const double c = isDull ? -0.28 + k * (0.932 - 2.048 * k) : -47.01 + k * (184.2 + k * (-222.0 + 73.81 * k));
        const double clear = 0.866 + m * (-0.122 + m * (0.0121 + m * (-0.000653 + 0.000014 * m)));
        return zenithDeg > 87.0 ? 0.0 : std::max(0.0, topWm2 * (clear - a - b * std::exp(c * m)));
    }
};

std::size_t binOf(double value, std::initializer_list<double> starts)
{
    return std::size_t(std::ranges::upper_bound(starts, value) - starts.begin());
}

LevelLight underClearSky(LevelLight light)
{
    light.globalWm2 = light.clearWm2;
    return light;
}

} // namespace

double dirintWm2(const LevelLight& now, std::span<const LevelLight> neighbours) noexcept
{
    const Disc disc(now);
    const double clearness = disc.steadyClearness();
    double change = 0.0;
    for (const LevelLight& other : neighbours)
        change += std::abs(clearness - Disc(other).steadyClearness()) / double(neighbours.size());
    const std::size_t row =
        6 * binOf(clearness, {0.24, 0.4, 0.56, 0.7, 0.8}) + binOf(disc.zenithDeg, {25.0, 40.0, 55.0, 70.0, 80.0});
    return disc.beamNormalWm2() *
           dirintFactors[row][neighbours.empty() ? 6 : binOf(change, {0.015, 0.035, 0.07, 0.15, 0.3})];
}

double beamIndexOf(Split split, const LevelLight& now, std::span<const LevelLight> neighbours) noexcept
{
    if (!(now.clearDirectWm2 > 0.0 && now.globalWm2 > 0.0))
        return 0.0;
    const double index = now.globalWm2 / now.clearWm2, levelTopWm2 = now.topWm2 * now.mu;
    const double fraction = diffuseFractionErbsHourly(now.globalWm2 / levelTopWm2);
    if (split == Split::Erbs)
        return now.globalWm2 * (1.0 - fraction) / now.clearDirectWm2;
    if (split == Split::Dirindex) {
        const auto higher = std::ranges::max_element(neighbours, {}, &LevelLight::mu);
        const bool leans = now.mu < lowestMu && higher != neighbours.end() && higher->globalWm2 > 0.0;
        const LevelLight& judged = leans ? *higher : now;
        const std::span<const LevelLight> around =
            leans ? std::span(&now, 1) : neighbours.first(std::min<std::size_t>(neighbours.size(), 2));
        std::array<LevelLight, 2> clear;
        std::ranges::transform(around, clear.begin(), underClearSky);
        if (const double clearWm2 = dirintWm2(underClearSky(judged), std::span(clear).first(around.size()));
            clearWm2 > 0.0)
            return std::min(dirintWm2(judged, around) / clearWm2 * index * judged.clearWm2 / judged.globalWm2,
                            now.globalWm2 / now.clearDirectWm2);
    }
    return index * (1.0 - cloudWeight(fraction, diffuseFractionErbsHourly(now.clearWm2 / levelTopWm2)));
}

} // namespace firnlight
