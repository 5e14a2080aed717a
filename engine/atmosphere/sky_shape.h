#pragma once

#include "engine/atmosphere/clear_sky.h"

#include <array>

namespace firnlight {

enum class DiffuseModel { HayDavies, Isotropic, Perez };

/// Where in the sky the diffuse light comes from.
struct DiffuseParts {
    double aroundSunWm2 = 0.0; ///< on a surface that faces the sun
    double evenWm2 = 0.0;      ///< from an even dome, on open level ground
    double bandWm2 = 0.0;      ///< from a band along the horizon, on an open wall; negative where that is dark
};

/// The circumsolar part is divided by mu, which each model floors so that it stays finite: at sin 1 and sin 5 degrees.
inline constexpr double smallestCircumsolarMu = 0.017452406437283512, smallestPerezMu = 0.08715574274765817;
/// The height of Perez's horizon band.
inline constexpr double horizonBandTangent = 0.11393560830164545;

/// The sky of Driesse, Jensen & Perez (2024), Solar Energy 267, 112093, under one height of the sun.
struct PerezSun {
    static constexpr std::array<float, 7> knots{0.061F, 0.187F, 0.333F, 0.487F, 0.643F, 0.778F, 0.839F};
    /// A spline of zeta: the factors of 1, zeta and zeta squared, and of the square of its excess over each knot.
    using Spline = std::array<float, 3 + knots.size()>;

    /// F1 = [0] + delta [1], and F2 = [2] + delta [3].
    std::array<Spline, 4> splines{};
    float bend = 0.0F;        ///< 1.041 times the cube of the zenith angle
    float deltaPerWm2 = 0.0F; ///< of diffuse light

    [[nodiscard]] static PerezSun at(double mu, double topWm2) noexcept;
};

/// @param sun  spares working it out, for the Perez model
[[nodiscard]] DiffuseParts partsOfDiffuse(const SkyLight& sky, double mu, double topWm2, DiffuseModel model,
                                          const PerezSun* sun = nullptr) noexcept;

} // namespace firnlight
