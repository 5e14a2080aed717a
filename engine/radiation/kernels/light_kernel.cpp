#include "engine/radiation/kernels/light_kernel.h"

#include "engine/radiation/model/slope_light.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/radiation/kernels/light_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// After highway.h, which it builds on.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace firnlight::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, 16>;
using Floats = hn::Vec<Tag>;

constexpr int side = 64;
constexpr float middle = 31.5F;

HWY_INLINE Floats all(float value)
{
    return hn::Set(Tag(), value);
}

/// Coefficients from the constant term up.
template <class... Higher>
HWY_INLINE Floats polynomial(Floats x, float constant, Higher... higher)
{
    if constexpr (sizeof...(higher) == 0)
        return all(constant);
    else
        return hn::MulAdd(polynomial(x, higher...), x, all(constant));
}

HWY_INLINE Floats evaluate(const BlockTerm& term, Floats height, Floats muChange)
{
    return hn::Max(
        hn::MulAdd(muChange, all(term.perMu), polynomial(height, term.constant, term.perHeight, term.perHeightSquared)),
        all(0.0F));
}

HWY_INLINE Floats erbsHourly(Floats kt)
{
    const Floats between = polynomial(kt, 0.9511F, -0.1604F, 4.388F, -16.638F, 12.336F);
    return hn::IfThenElse(kt > all(0.22F), hn::IfThenElse(kt > all(0.80F), all(0.165F), between),
                          polynomial(kt, 1.0F, -0.09F));
}

HWY_INLINE Floats anchoredBeamIndex(Floats index, Floats clearness)
{
    const Floats clearDirectShare = hn::Max(all(1.0F) - erbsHourly(clearness), all(1e-6F));
    return index * hn::Min((all(1.0F) - erbsHourly(index * clearness)) / clearDirectShare, all(1.0F));
}

/// The light on level ground at one vector of cells, for a run of steps. It passes through three short loops, since
/// the processor overlaps the steps of a short loop, and waits on the chain of operations in a long one.
struct StepLights {
    static constexpr std::size_t mostSteps = 12;
    using Row = std::array<float, 16>;
    struct alignas(64) Light {
        Row mu, perMu, clearBeam, clearDiffuse, beam, diffuse, shaped;
    };
    std::array<Light, mostSteps> at;
};

HWY_INLINE Floats get(const StepLights::Row& row)
{
    return hn::Load(Tag(), row.data());
}

HWY_INLINE void put(StepLights::Row& row, Floats values)
{
    hn::Store(values, Tag(), row.data());
}

HWY_INLINE Floats loadOr(const float* plane, int cell, float otherwise)
{
    return plane ? hn::Load(Tag(), plane + cell) : all(otherwise);
}

HWY_INLINE void findClearSky(const BlockTerrain& terrain, const BlockSky& sky, std::span<const BlockStep> steps,
                             int cell, StepLights& lights)
{
    const Tag d;
    const int row = cell / side, col = cell % side;
    const Floats cols = hn::Iota(d, 0) + all(float(col) - middle), rows = all(float(row) - middle);
    const Floats height = hn::Load(d, &terrain.height[cell]);
    for (std::size_t i = 0; i < steps.size(); ++i) {
        const BlockStep& step = steps[i];
        StepLights::Light& light = lights.at[i];
        const Floats muChange = hn::MulAdd(cols, all(step.muPerCol), rows * all(step.muPerRow));
        const Floats mu = muChange + all(step.mu);
        put(light.mu, mu);
        put(light.perMu, all(1.0F) / hn::Max(mu, all(1e-6F)));
        put(light.clearBeam,
            sky.clearBeamWm2 ? hn::Load(d, sky.clearBeamWm2 + cell) : evaluate(step.beam, height, muChange));
        put(light.clearDiffuse,
            sky.clearBeamWm2 ? hn::Load(d, sky.clearDiffuseWm2 + cell) : evaluate(step.diffuse, height, muChange));
    }
}

HWY_INLINE void applyClouds(const BlockSky& sky, std::span<const BlockStep> steps, int cell, StepLights& lights)
{
    const Floats gain = loadOr(sky.gain, cell, 1.0F), index = hn::Max(loadOr(sky.index, cell, 1.0F), all(0.0F));
    const Floats givenBeamIndex = hn::Max(loadOr(sky.beamIndex, cell, 1.0F), all(0.0F));
    const Floats extra = hn::Max(loadOr(sky.extraDiffuseWm2, cell, 0.0F), all(0.0F));
    for (std::size_t i = 0; i < steps.size(); ++i) {
        StepLights::Light& light = lights.at[i];
        const Floats mu = get(light.mu), perMu = get(light.perMu), clearBeam = get(light.clearBeam);
        const Floats clear = hn::Max(hn::MulAdd(clearBeam, mu, get(light.clearDiffuse)), all(0.0F)) * gain;
        const Floats beamIndex =
            sky.beamIndex ? givenBeamIndex : anchoredBeamIndex(index, clear * perMu * all(steps[i].perTopWm2));
        const Floats global = index * clear;
        const Floats most =
            sky.scalesSlopeLight ? all(1e6F) : polynomial(mu, 1.0F, 3.0F, 120.0F); // mostDirectedIndex()
        const Floats beam =
            hn::Min(hn::Min(hn::Min(beamIndex, most) * gain * clearBeam, all(steps[i].topWm2)), global * perMu);
        const Floats diffuse = hn::Max(hn::NegMulAdd(beam, mu, global), all(0.0F)) + extra;
        put(light.beam, beam);
        put(light.diffuse, diffuse);
        put(light.shaped, hn::Min(diffuse, most * gain * get(light.clearDiffuse)));
    }
}

/// Perez's F1 and F2.
HWY_INLINE void perezWeights(const PerezSun& sun, Floats beam, Floats diffuse, Floats& aroundSun, Floats& band)
{
    const Floats zeta = beam / hn::Max(hn::MulAdd(diffuse, all(1.0F + sun.bend), beam), all(1e-6F));
    const auto start = [&](const PerezSun::Spline& spline)
                           HWY_ATTR { return polynomial(zeta, spline[0], spline[1], spline[2]); };
    Floats f1 = start(sun.splines[0]), f1PerDelta = start(sun.splines[1]), f2 = start(sun.splines[2]),
           f2PerDelta = start(sun.splines[3]);
    for (std::size_t i = 0; i < PerezSun::knots.size(); ++i) {
        const Floats excess = hn::Max(zeta - all(PerezSun::knots[i]), all(0.0F)), term = excess * excess;
        f1 = hn::MulAdd(term, all(sun.splines[0][i + 3]), f1);
        f1PerDelta = hn::MulAdd(term, all(sun.splines[1][i + 3]), f1PerDelta);
        f2 = hn::MulAdd(term, all(sun.splines[2][i + 3]), f2);
        f2PerDelta = hn::MulAdd(term, all(sun.splines[3][i + 3]), f2PerDelta);
    }
    const Floats delta = diffuse * all(sun.deltaPerWm2);
    aroundSun = hn::Clamp(hn::MulAdd(delta, f1PerDelta, f1), all(0.0F), all(0.9F));
    band = hn::MulAdd(delta, f2PerDelta, f2);
}

template <bool Cloudy>
HWY_INLINE void addToSlope(const BlockTerrain& terrain, const BlockSky& sky, std::span<const BlockStep> steps, int cell,
                           const StepLights& lights, BlockSums& sums)
{
    const Tag d;
    const int row = cell / side, col = cell % side;
    const Floats x = hn::Load(d, &terrain.normalX[cell]), y = hn::Load(d, &terrain.normalY[cell]),
                 z = hn::Load(d, &terrain.normalZ[cell]);
    Floats direct = all(0.0F), circumsolar = direct, isotropic = direct, horizontal = direct, sunshine = direct,
           band = direct;
    for (std::size_t i = 0; i < steps.size(); ++i) {
        const BlockStep& step = steps[i];
        const StepLights::Light& light = lights.at[i];
        const Floats mu = get(light.mu), weight = hn::IfThenElseZero(mu > all(0.0F), all(step.weight));
        const Floats beam = get(Cloudy ? light.beam : light.clearBeam);
        Floats diffuse = get(Cloudy ? light.diffuse : light.clearDiffuse);
        horizontal = hn::MulAdd(hn::MulAdd(beam, mu, diffuse), weight, horizontal);
        const std::uint64_t bits = step.open[row] >> col;
        const Floats incidence = hn::MulAdd(x, all(step.sunX), hn::MulAdd(y, all(step.sunY), z * all(step.sunZ)));
        const auto lit =
            hn::And(hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t*>(&bits)), incidence > all(0.0F));
        const Floats litWeight = hn::IfThenElseZero(lit, weight), litIncidence = litWeight * incidence;
        const Floats shaped = Cloudy ? get(light.shaped) : diffuse, room = all(step.topWm2) - beam;
        const Floats shapingBeam = sky.scalesSlopeLight ? get(light.clearBeam) : beam;
        if (sky.diffuse == DiffuseModel::HayDavies) {
            const Floats perMu = hn::Min(get(light.perMu), all(float(1.0 / smallestCircumsolarMu)));
            const Floats normal = hn::Min(shaped * shapingBeam * all(step.perTopWm2) * perMu, room);
            circumsolar = hn::MulAdd(normal, litIncidence, circumsolar);
            diffuse = hn::NegMulAdd(normal, hn::Max(mu, all(float(smallestCircumsolarMu))), diffuse);
        } else if (sky.diffuse == DiffuseModel::Perez) {
            Floats aroundSun = all(0.0F), inBand = aroundSun;
            perezWeights(step.perez, shapingBeam, sky.scalesSlopeLight ? get(light.clearDiffuse) : shaped, aroundSun,
                         inBand);
            const Floats normal =
                hn::Min(shaped * aroundSun * hn::Min(get(light.perMu), all(float(1.0 / smallestPerezMu))), room);
            circumsolar = hn::MulAdd(normal, litIncidence, circumsolar);
            band = hn::MulAdd(shaped * inBand, weight, band);
            diffuse = hn::NegMulAdd(normal, mu, diffuse);
        }
        direct = hn::MulAdd(beam, litIncidence, direct);
        isotropic = hn::MulAdd(diffuse, weight, isotropic);
        sunshine += litWeight;
    }

    // An index of noData marks a cell that the sky's source does not cover, and spoils its sum for good.
    if (sky.index)
        horizontal += hn::Load(d, sky.index + cell) * all(0.0F);
    const auto addTo = [&](BlockPlane& plane, Floats more)
                           HWY_ATTR { hn::Store(hn::Load(d, &plane[cell]) + more, d, &plane[cell]); };
    addTo(sums.direct, direct);
    addTo(sums.circumsolar, circumsolar);
    addTo(sums.isotropic, isotropic);
    addTo(sums.band, band);
    addTo(sums.horizontal, horizontal);
    addTo(sums.sunshine, sunshine);
}

template <bool Cloudy>
HWY_INLINE void addLight(const BlockTerrain& terrain, const BlockSky sky, std::span<const BlockStep> steps,
                         BlockSums& sums)
{
    StepLights lights;
    for (int cell = 0; cell < terrain.rows * side; cell += int(hn::Lanes(Tag())))
        for (std::size_t first = 0; first < steps.size(); first += StepLights::mostSteps) {
            const auto some = steps.subspan(first, std::min(StepLights::mostSteps, steps.size() - first));
            findClearSky(terrain, sky, some, cell, lights);
            if constexpr (Cloudy)
                applyClouds(sky, some, cell, lights);
            addToSlope<Cloudy>(terrain, sky, some, cell, lights, sums);
        }
}

void addBlockLightLanes(const BlockTerrain& terrain, const BlockSky& sky, std::span<const BlockStep> steps,
                        BlockSums& sums)
{
    if (sky.index || sky.gain)
        addLight<true>(terrain, sky, steps, sums);
    else
        addLight<false>(terrain, sky, steps, sums);
}

HWY_INLINE Floats power(Floats base, float exponent)
{
    return hn::CallExp(Tag(), hn::CallLog(Tag(), base) * all(exponent));
}

void yangOnBlockLanes(const BlockStep& step, int rows, BlockAir& air)
{
    const Tag d;
    constexpr YangAir defaults;
    for (int i = 0; i < rows * side; i += int(hn::Lanes(d))) {
        const int row = i / side, col = i % side;
        const Floats rowMu = all(step.mu + step.muPerRow * (float(row) - middle));
        const Floats mu = hn::Clamp(hn::MulAdd(hn::Iota(d, 0) + all(float(col) - middle), all(step.muPerCol), rowMu),
                                    all(0.0F), all(1.0F));
        const Floats m =
            all(1.0F) / hn::MulAdd(power(polynomial(hn::CallAsin(d, mu), 3.885F, 57.296F), -1.253F), all(0.15F), mu);
        const Floats mc = m * hn::Load(d, &air.pressureRatio[i]),
                     x = hn::Min(m * hn::Load(d, &air.beta[i]), all(20.0F));
        const Floats absorbing = hn::MulAdd(power(m * all(float(defaults.ozoneCm)), 0.7136F), all(-0.0365F),
                                            power(mc, 0.3139F) * all(-0.0117F));
        const Floats water =
            hn::Min(polynomial(hn::CallLog(d, m * hn::Load(d, &air.waterCm[i])), 0.909F, -0.036F), all(1.0F));
        const Floats rayleigh = mc * all(0.008735F) * power(polynomial(mc, 0.547F, 0.014F, -0.00038F, 4.6e-6F), -4.08F);
        const Floats aerosol = x * power(polynomial(x, 0.6777F, 0.1464F, -0.00626F), -1.3F);
        const Floats unabsorbed = hn::CallExp(d, absorbing) * water;
        const Floats through =
            hn::MulSub(unabsorbed, hn::CallExp(d, hn::Neg(rayleigh + aerosol)), all(float(defaults.beamToDiffuse)));
        hn::Store(hn::Max(through, all(0.0F)) * all(step.topWm2), d, &air.beamWm2[i]);
        hn::Store((unabsorbed - through) * mu * all(0.5F * step.topWm2), d, &air.diffuseWm2[i]);
    }
}

} // namespace
} // namespace firnlight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace firnlight {

HWY_EXPORT(addBlockLightLanes);
HWY_EXPORT(yangOnBlockLanes);

void addBlockLight(const BlockTerrain& terrain, const BlockSky& sky, std::span<const BlockStep> steps, BlockSums& sums)
{
    HWY_DYNAMIC_DISPATCH(addBlockLightLanes)(terrain, sky, steps, sums);
}

void yangOnBlock(const BlockStep& step, int rows, BlockAir& air)
{
    HWY_DYNAMIC_DISPATCH(yangOnBlockLanes)(step, rows, air);
}

} // namespace firnlight
#endif
