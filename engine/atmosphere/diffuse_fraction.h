#pragma once

#include "engine/atmosphere/clear_sky.h"

#include <limits>

namespace firnlight {

/// Diffuse over global irradiance, for an hour or less. Erbs et al. (1982), Solar Energy 28, 293-302.
/// @param clearness  global over top-of-atmosphere horizontal irradiance
[[nodiscard]] double diffuseFractionErbsHourly(double clearness) noexcept;
/// The same for a day or more; the sunset hour angle picks the season's curve.
[[nodiscard]] double diffuseFractionErbsDaily(double clearness, double sunsetHourAngleRad) noexcept;

/// The share of the clear sky's direct part that cloud turns diffuse: w of the anchored split.
/// @param fraction, clearFraction  Erbs's diffuse fraction of the real sky and of the clear one
[[nodiscard]] double cloudWeight(double fraction, double clearFraction) noexcept;

/// How the real sky differs from the clear one, at one place and time.
struct SkyState {
    double index = 1.0; ///< k: global over clear-sky global
    /// Direct over clear-sky direct; NaN leaves it to the hourly anchored split.
    double beamIndex = std::numeric_limits<double>::quiet_NaN();
    /// Twilight glow that a ratio to the faint clear sky cannot carry; added while the sun is up.
    double extraDiffuseWm2 = 0.0;
    /// The index scales the clear sky's light on the slope as a whole, so the circumsolar share stays the clear sky's.
    bool scalesSlopeLight = false;
};

/// How many times the clear sky's light can come from the direction of the sun. Under a low sun a bright sky is a
/// glow of clouds, or a small error of time, and dividing it by mu would make a searchlight of it.
[[nodiscard]] constexpr double mostDirectedIndex(double mu) noexcept
{
    return 1.0 + mu * (3.0 + 120.0 * mu);
}

/// The real sky's light. The beam never exceeds the global irradiance or its value above the atmosphere.
[[nodiscard]] SkyLight underSky(const SkyLight& clear, const SkyState& state, double mu, double topWm2) noexcept;

} // namespace firnlight
