#include "engine/radiation/kernels/light_fit.h"

#include "engine/radiation/kernels/fitted_light_kernel.h"
#include "engine/radiation/model/slope_light.h"

#include <Eigen/Core>

namespace firnlight {
namespace {

enum Part { Direct, Circumsolar, Isotropic, Band, Horizontal };
using Parts = Eigen::Array<double, 5, 1>;

/// The sky index runs from `middle - half` to `middle + half` on the block.
struct IndexRange {
    double middle = 1.0, half = 0.0;
    /// A beam index is `slope` times the sky index, and a rest with a range of its own.
    double slope = 0.0, middleRest = NAN, halfRest = 0.0;
};

/// How far mu can be from its value at the block's middle.
double muSpread(const BlockStep& step)
{
    return 32.0 * (std::abs(step.muPerCol) + std::abs(step.muPerRow));
}

/// A place in the block's ranges of height, sky index and mu, each from -1 to 1.
struct Node {
    double height = 0.0, index = 0.0, mu = 0.0, rest = 0.0;
};

Parts lightAt(Node node, const BlockStep& step, const BlockSky& sky, IndexRange range)
{
    const double muChange = node.mu * muSpread(step), mu = step.mu + muChange;
    const auto term = [&](const BlockTerm& fit) {
        return std::max(0.0, fit.constant + (fit.perHeight + fit.perHeightSquared * node.height) * node.height +
                                 fit.perMu * muChange);
    };
    const SkyLight clear{term(step.beam), term(step.diffuse)};
    const double index = range.middle + range.half * node.index;
    const double beamIndex = std::max(range.middleRest + range.halfRest * node.rest + range.slope * index, 0.0);
    const SkyLight light =
        sky.index ? underSky(clear, {index, beamIndex, 0.0, sky.scalesSlopeLight}, mu, step.topWm2) : clear;
    const double scale = sky.scalesSlopeLight ? index : 1.0;
    const DiffuseParts parts =
        partsOfDiffuse(sky.scalesSlopeLight ? clear : light, mu, step.topWm2, sky.diffuse, &step.perez);
    return Parts{light.beamNormalWm2, scale * parts.aroundSunWm2, scale * parts.evenWm2, scale * parts.bandWm2,
                 light.globalWm2(mu)};
}

/// The terms of all the parts, in a Node's coordinates.
struct PartsFit {
    Parts constant, perHeight, perHeightSquared, perIndex, perIndexSquared, perHeightAndIndex, perMu, perRest;

    [[nodiscard]] Parts at(Node node) const
    {
        return constant + (perHeight + perHeightSquared * node.height + perHeightAndIndex * node.index) * node.height +
               (perIndex + perIndexSquared * node.index) * node.index + perMu * node.mu + perRest * node.rest;
    }

    void addTo(CellFit& fit, Part part, const BlockStep& step, IndexRange range) const
    {
        const double weight = step.weight, spread = muSpread(step);
        const double index = range.half > 0.0 ? 1.0 / range.half : 0.0, mu = spread > 0.0 ? 1.0 / spread : 0.0;
        fit.constant += float(weight * constant[part]);
        fit.perHeight += float(weight * perHeight[part]);
        fit.perHeightSquared += float(weight * perHeightSquared[part]);
        fit.perIndex += float(weight * perIndex[part] * index);
        fit.perIndexSquared += float(weight * perIndexSquared[part] * index * index);
        fit.perHeightAndIndex += float(weight * perHeightAndIndex[part] * index);
        fit.perRest += range.halfRest > 0.0 ? float(weight * perRest[part] / range.halfRest) : 0.0F;
        fit.perCol += float(weight * perMu[part] * mu * step.muPerCol);
        fit.perRow += float(weight * perMu[part] * mu * step.muPerRow);
    }
};

/// Nothing where the sun rises or sets on the block, or where the light bends too sharply.
std::optional<PartsFit> fitStep(const BlockStep& step, const BlockSky& sky, IndexRange range)
{
    if (step.mu <= muSpread(step))
        return std::nullopt;
    constexpr double node = 0.8660254; // Chebyshev's
    constexpr std::array<Node, 6> checks{
        {{1, 1, 1, 1}, {-1, -1, 1, -1}, {1, -1, -1, 1}, {-1, 1, -1, -1}, {0, 0, 1}, {0, 0, -1}}};
    const auto light = [&](Node where) { return lightAt(where, step, sky, range); };
    const Parts centre = light({}), high = light({.height = node}), low = light({.height = -node});
    const bool varies = range.half > 0.0;
    const Parts bright = varies ? light({.index = node}) : centre, dark = varies ? light({.index = -node}) : centre;
    std::array<Parts, checks.size()> checked;
    std::ranges::transform(checks, checked.begin(), light);
    const Parts perMu = 0.5 * (checked[4] - checked[5]);
    const PartsFit fit{centre,
                       (high - low) / (2.0 * node),
                       (high + low - 2.0 * centre) / (2.0 * node * node),
                       (bright - dark) / (2.0 * node),
                       (bright + dark - 2.0 * centre) / (2.0 * node * node),
                       0.25 * (checked[0] + checked[1] - checked[2] - checked[3]) - perMu,
                       perMu,
                       range.halfRest > 0.0 ? Parts(light({.rest = 1.0}) - centre) : Parts::Zero()};
    for (std::size_t i = 0; i < checks.size(); ++i)
        if (!((fit.at(checks[i]) - checked[i]).abs() <= fitToleranceWm2).all())
            return std::nullopt;
    return fit;
}

/// Of the beam index on the sky index, by least squares through nine cells.
float slopeOnBlock(const BlockTerrain& terrain, const BlockSky& sky)
{
    Eigen::Array<double, 9, 1> index, beam;
    for (int i = 0; i < 9; ++i) {
        const int cell = (i / 3) * (terrain.rows - 1) / 2 * 64 + (i % 3) * (terrain.cols - 1) / 2;
        index[i] = sky.index[cell];
        beam[i] = sky.beamIndex[cell];
    }
    index -= index.mean();
    return float((index * beam).sum() / (index.square().sum() + 1e-6));
}

} // namespace

void addSmoothLight(const BlockTerrain& terrain, const BlockSky& sky, std::span<const BlockStep> steps, BlockSums& sums)
{
    // The fits know of no other fields than the two indices, and a single step would not repay them.
    if (steps.size() < 2 || sky.clearBeamWm2 || sky.gain || sky.extraDiffuseWm2)
        return addBlockLight(terrain, sky, steps, sums);
    const auto [low, high] = sky.index ? rangeOnBlock(terrain, sky.index) : std::pair(1.0F, 1.0F);
    if (!(low >= 0.0F))
        return addBlockLight(terrain, sky, steps, sums);

    FittedLight light{.index = sky.index, .middleIndex = 0.5F * (low + high), .withParts = sky.withParts};
    constexpr float rounding = 1e-6F;
    IndexRange range{light.middleIndex, high - low > rounding ? 0.5 * (high - low) : 0.0};
    alignas(64) BlockPlane beamRest;
    if (sky.beamIndex) {
        range.slope = slopeOnBlock(terrain, sky);
        restOnBlock(terrain, sky, float(range.slope), beamRest);
        const auto [least, most] = rangeOnBlock(terrain, beamRest.data());
        if (std::isnan(least))
            return addBlockLight(terrain, sky, steps, sums);
        light.rest = beamRest.data();
        range.middleRest = light.middleRest = 0.5F * (least + most);
        range.halfRest = most - least > rounding ? 0.5 * (most - least) : 0.0;
    }
    light.steps.reserve(steps.size());
    std::vector<BlockStep> rest;
    for (const BlockStep& step : steps) {
        const std::optional<PartsFit> fit = fitStep(step, sky, range);
        if (!fit) {
            rest.push_back(step);
            continue;
        }
        light.steps.push_back({step.sunX, step.sunY, step.sunZ, step.weight, step.open});
        fit->addTo(light.steps.back().direct, Direct, step, range);
        fit->addTo(sky.withParts ? light.steps.back().circumsolar : light.steps.back().direct, Circumsolar, step,
                   range);
        fit->addTo(light.isotropic, Isotropic, step, range);
        fit->addTo(light.band, Band, step, range);
        fit->addTo(light.horizontal, Horizontal, step, range);
    }
    if (!light.steps.empty())
        addFittedLight(terrain, light, sums);
    if (!rest.empty())
        addBlockLight(terrain, sky, rest, sums);
}

} // namespace firnlight
