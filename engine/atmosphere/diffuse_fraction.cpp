#include "engine/atmosphere/diffuse_fraction.h"

#include <algorithm>
#include <cmath>

namespace firnlight {

double diffuseFractionErbsHourly(double clearness) noexcept
{
    const double kt = clearness;
    if (kt <= 0.22)
        return std::min(1.0, 1.0 - 0.09 * kt);
    return kt > 0.80 ? 0.165 : 0.9511 + kt * (-0.1604 + kt * (4.388 + kt * (-16.638 + 12.336 * kt)));
}

double diffuseFractionErbsDaily(double clearness, double sunsetHourAngleRad) noexcept
{
    const double k = clearness;
    if (sunsetHourAngleRad < 1.4208)
        return k >= 0.715 ? 0.143 : std::min(1.0 + k * (-0.2727 + k * (2.4495 + k * (-11.9514 + 9.3879 * k))), 1.0);
    return k >= 0.722 ? 0.175 : std::min(1.0 + k * (0.2832 + k * (-2.5557 + 0.8448 * k)), 1.0);
}

double cloudWeight(double fraction, double clearFraction) noexcept
{
    return std::clamp((fraction - clearFraction) / std::max(1.0 - clearFraction, 1e-6), 0.0, 1.0);
}

SkyLight underSky(const SkyLight& clear, const SkyState& state, double mu, double topWm2) noexcept
{
    if (mu <= 0.0)
        return {};
    const double clearGlobal = clear.globalWm2(mu), global = state.index * clearGlobal;
    double beamIndex = state.beamIndex;
    if (std::isnan(beamIndex)) {
        const double clearness = clearGlobal / (topWm2 * mu);
        beamIndex = state.index * (1.0 - cloudWeight(diffuseFractionErbsHourly(state.index * clearness),
                                                     diffuseFractionErbsHourly(clearness)));
    }
    const double most = state.scalesSlopeLight ? 1e6 : mostDirectedIndex(mu);
    const double beam = std::min({std::min(beamIndex, most) * clear.beamNormalWm2, topWm2, global / mu});
    const double diffuse = std::max(global - beam * mu, 0.0) + state.extraDiffuseWm2;
    return {beam, diffuse, std::max(diffuse - most * clear.diffuseWm2, 0.0)};
}

} // namespace firnlight
