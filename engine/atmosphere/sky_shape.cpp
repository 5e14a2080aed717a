#include "engine/atmosphere/sky_shape.h"

#include <algorithm>
#include <cmath>

namespace firnlight {
namespace {

using Coefficients = std::array<double, 10>;

/// f11, f12, f13, f21, f22 and f23, as quadratic B-splines.
constexpr std::array<Coefficients, 6> published{{
    {-0.053, -0.008, 0.131, 0.328, 0.557, 0.861, 1.212, 1.099, 0.544, 0.544},
    {0.529, 0.588, 0.770, 0.471, 0.241, -0.323, -1.239, -1.847, 0.157, 0.157},
    {-0.028, -0.062, -0.167, -0.216, -0.300, -0.355, -0.444, -0.365, -0.213, -0.213},
    {-0.071, -0.060, -0.026, 0.069, 0.086, 0.240, 0.305, 0.275, 0.118, 0.118},
    {0.061, 0.072, 0.106, -0.105, -0.085, -0.467, -0.797, -1.132, -1.455, -1.455},
    {-0.019, -0.022, -0.032, -0.028, -0.012, -0.008, 0.047, 0.124, 0.292, 0.292},
}};

/// The same curve in a form that vector code can evaluate without a table. Its slope is linear between the knots.
constexpr PerezSun::Spline asPowers(const Coefficients& c)
{
    std::array<double, 11> t{}; // the knots, with both ends twice
    std::ranges::copy(PerezSun::knots, t.begin() + 2);
    t[9] = t[10] = 1.0;
    const auto slopeAtKnot = [&](std::size_t i) { return 2.0 * (c[i + 1] - c[i]) / (t[i + 2] - t[i]); };
    PerezSun::Spline powers{float(c[0]), float(slopeAtKnot(0))};
    double before = 0.0;
    for (std::size_t i = 0; i < 8; ++i) {
        const double curve = 0.5 * (slopeAtKnot(i + 1) - slopeAtKnot(i)) / (t[i + 2] - t[i + 1]);
        powers[i + 2] = float(curve - before);
        before = curve;
    }
    return powers;
}

constexpr std::array<PerezSun::Spline, 6> curves{asPowers(published[0]), asPowers(published[1]),
                                                 asPowers(published[2]), asPowers(published[3]),
                                                 asPowers(published[4]), asPowers(published[5])};

DiffuseParts perezParts(const SkyLight& sky, double mu, double topWm2, const PerezSun& sun)
{
    const double shapedWm2 = sky.diffuseWm2 - sky.glowWm2;
    const double plain = sky.beamNormalWm2 / std::max(shapedWm2 + sky.beamNormalWm2, 1e-6);
    const double zeta = plain / (1.0 + sun.bend * (1.0 - plain)), delta = shapedWm2 * sun.deltaPerWm2;
    double aroundSun = 0.0, band = 0.0;
    for (std::size_t i = 0; i < sun.splines[0].size(); ++i) {
        const double excess = i < 3 ? zeta : std::max(zeta - PerezSun::knots[i - 3], 0.0);
        const double term = i == 0 ? 1.0 : i == 1 ? zeta : excess * excess;
        aroundSun += term * (sun.splines[0][i] + delta * sun.splines[1][i]);
        band += term * (sun.splines[2][i] + delta * sun.splines[3][i]);
    }
    const double normalWm2 = std::min(shapedWm2 * std::clamp(aroundSun, 0.0, 0.9) / std::max(mu, smallestPerezMu),
                                      std::max(topWm2 - sky.beamNormalWm2, 0.0));
    return {normalWm2, sky.diffuseWm2 - normalWm2 * mu, shapedWm2 * band};
}

} // namespace

PerezSun PerezSun::at(double mu, double topWm2) noexcept
{
    const auto zenithRad = float(std::acos(std::clamp(mu, 0.0, 1.0)));
    PerezSun sun{{curves[0], curves[1], curves[3], curves[4]},
                 1.041F * zenithRad * zenithRad * zenithRad,
                 float(airMassKastenYoung1989(std::max(mu, 0.0)) / topWm2)};
    for (std::size_t i = 0; i < curves[0].size(); ++i) {
        sun.splines[0][i] += zenithRad * curves[2][i];
        sun.splines[2][i] += zenithRad * curves[5][i];
    }
    return sun;
}

DiffuseParts partsOfDiffuse(const SkyLight& sky, double mu, double topWm2, DiffuseModel model,
                            const PerezSun* sun) noexcept
{
    if (model == DiffuseModel::Perez)
        return sun ? perezParts(sky, mu, topWm2, *sun) : perezParts(sky, mu, topWm2, PerezSun::at(mu, topWm2));
    if (model == DiffuseModel::Isotropic)
        return {.evenWm2 = sky.diffuseWm2};
    const double floored = std::max(mu, smallestCircumsolarMu);
    const double normalWm2 = std::min((sky.diffuseWm2 - sky.glowWm2) * sky.beamNormalWm2 / (topWm2 * floored),
                                      std::max(topWm2 - sky.beamNormalWm2, 0.0));
    return {normalWm2, sky.diffuseWm2 - normalWm2 * floored};
}

} // namespace firnlight
