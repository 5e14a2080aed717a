#include "engine/radiation/kernels/fitted_light_kernel.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/radiation/kernels/fitted_light_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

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

/// The parts of a fit that are the same along a row.
HWY_INLINE float constantOnRow(const CellFit& fit, int row)
{
    return fit.constant + fit.perRow * (float(row) - middle);
}

template <bool Cloudy>
HWY_INLINE Floats evaluate(const CellFit& fit, float onRow, Floats cols, Floats height, Floats index, Floats rest)
{
    Floats value = hn::MulAdd(cols, all(fit.perCol), all(onRow));
    Floats perHeight = hn::MulAdd(height, all(fit.perHeightSquared), all(fit.perHeight));
    if constexpr (Cloudy) {
        value = hn::MulAdd(rest, all(fit.perRest), value);
        perHeight = hn::MulAdd(index, all(fit.perHeightAndIndex), perHeight);
        value = hn::MulAdd(index, hn::MulAdd(index, all(fit.perIndexSquared), all(fit.perIndex)), value);
    }
    return hn::MulAdd(height, perHeight, value);
}

/// One step on one row.
struct RowStep {
    const FittedStep* step;
    float direct, circumsolar;
    std::array<std::uint8_t, 16> open; ///< the row's bits, and room to read eight bytes from any of theirs
};

/// A fit may dip just below zero where the light vanishes.
HWY_INLINE void addTo(BlockPlane& plane, int cell, Floats more)
{
    hn::Store(hn::Load(Tag(), &plane[cell]) + hn::Max(more, all(0.0F)), Tag(), &plane[cell]);
}

template <bool Cloudy, bool WithParts>
HWY_INLINE void addRow(const BlockTerrain& terrain, const FittedLight& light, int row, std::span<const RowStep> steps,
                       BlockSums& sums)
{
    const Tag d;
    const float isotropic = constantOnRow(light.isotropic, row), horizontal = constantOnRow(light.horizontal, row),
                band = constantOnRow(light.band, row);
    for (int col = 0; col < terrain.cols; col += int(hn::Lanes(d))) {
        const int cell = row * side + col;
        const Floats cols = hn::Iota(d, 0) + all(float(col) - middle), height = hn::Load(d, &terrain.height[cell]);
        const Floats index = Cloudy ? hn::Load(d, light.index + cell) - all(light.middleIndex) : all(0.0F);
        const Floats rest = Cloudy && light.rest ? hn::Load(d, light.rest + cell) - all(light.middleRest) : all(0.0F);
        const Floats x = hn::Load(d, &terrain.normalX[cell]), y = hn::Load(d, &terrain.normalY[cell]),
                     z = hn::Load(d, &terrain.normalZ[cell]);
        Floats direct = all(0.0F), circumsolar = direct, sunshine = direct;
        for (const RowStep& onRow : steps) {
            const FittedStep& step = *onRow.step;
            const auto shifted = std::uint64_t(onRow.open[col / 8] >> col % 8);
            const auto open = hn::LoadMaskBits(
                d, hn::MaxLanes(d) >= 8 ? &onRow.open[col / 8] : reinterpret_cast<const std::uint8_t*>(&shifted));
            const Floats incidence = hn::MulAdd(x, all(step.sunX), hn::MulAdd(y, all(step.sunY), z * all(step.sunZ)));
            const auto lit = hn::And(open, incidence > all(0.0F));
            const Floats litIncidence = hn::IfThenElseZero(lit, incidence);
            direct = hn::MulAdd(evaluate<Cloudy>(step.direct, onRow.direct, cols, height, index, rest), litIncidence,
                                direct);
            if constexpr (WithParts) {
                circumsolar =
                    hn::MulAdd(evaluate<Cloudy>(step.circumsolar, onRow.circumsolar, cols, height, index, rest),
                               litIncidence, circumsolar);
                sunshine += hn::IfThenElseZero(lit, all(step.weight));
            }
        }
        addTo(sums.direct, cell, direct);
        if constexpr (WithParts) {
            addTo(sums.circumsolar, cell, circumsolar);
            addTo(sums.sunshine, cell, sunshine);
        }
        addTo(sums.isotropic, cell, evaluate<Cloudy>(light.isotropic, isotropic, cols, height, index, rest));
        hn::Store(hn::Load(d, &sums.band[cell]) + evaluate<Cloudy>(light.band, band, cols, height, index, rest), d,
                  &sums.band[cell]);
        addTo(sums.horizontal, cell, evaluate<Cloudy>(light.horizontal, horizontal, cols, height, index, rest));
    }
}

void addFittedLightLanes(const BlockTerrain& terrain, const FittedLight& light, BlockSums& sums)
{
    std::vector<RowStep> steps(light.steps.size());
    for (int row = 0; row < terrain.rows; ++row) {
        for (std::size_t i = 0; i < steps.size(); ++i) {
            const FittedStep& step = light.steps[i];
            steps[i] = {&step, constantOnRow(step.direct, row), constantOnRow(step.circumsolar, row)};
            hwy::CopyBytes<sizeof(std::uint64_t)>(&step.open[row], steps[i].open.data());
        }
        if (light.index && light.withParts)
            addRow<true, true>(terrain, light, row, steps, sums);
        else if (light.index)
            addRow<true, false>(terrain, light, row, steps, sums);
        else if (light.withParts)
            addRow<false, true>(terrain, light, row, steps, sums);
        else
            addRow<false, false>(terrain, light, row, steps, sums);
    }
}

void restOnBlockLanes(const BlockTerrain& terrain, const BlockSky& sky, float slope, BlockPlane& rest)
{
    const Tag d;
    for (int cell = 0; cell < terrain.rows * side; cell += int(hn::Lanes(d)))
        hn::Store(hn::NegMulAdd(hn::Load(d, sky.index + cell), all(slope), hn::Load(d, sky.beamIndex + cell)), d,
                  &rest[cell]);
}

void rangeOnBlockLanes(const BlockTerrain& terrain, const float* plane, std::pair<float, float>& range)
{
    const Tag d;
    Floats low = all(plane[0]), high = low, sum = low;
    for (int col = 0; col < terrain.cols; col += int(hn::Lanes(d))) {
        const auto inside = hn::FirstN(d, std::min<std::size_t>(hn::Lanes(d), terrain.cols - col));
        for (int cell = col; cell < terrain.rows * side; cell += side) {
            const Floats values = hn::IfThenElse(inside, hn::Load(d, plane + cell), all(plane[0]));
            low = hn::Min(low, values);
            high = hn::Max(high, values);
            sum += values;
        }
    }
    range = {hn::GetLane(hn::MinOfLanes(d, low)), hn::GetLane(hn::MaxOfLanes(d, high))};
    if (std::isnan(hn::GetLane(hn::SumOfLanes(d, sum))))
        range = {NAN, NAN};
}

} // namespace
} // namespace firnlight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace firnlight {

HWY_EXPORT(addFittedLightLanes);
HWY_EXPORT(rangeOnBlockLanes);
HWY_EXPORT(restOnBlockLanes);

void restOnBlock(const BlockTerrain& terrain, const BlockSky& sky, float slope, BlockPlane& rest)
{
    HWY_DYNAMIC_DISPATCH(restOnBlockLanes)(terrain, sky, slope, rest);
}

void addFittedLight(const BlockTerrain& terrain, const FittedLight& light, BlockSums& sums)
{
    HWY_DYNAMIC_DISPATCH(addFittedLightLanes)(terrain, light, sums);
}

std::pair<float, float> rangeOnBlock(const BlockTerrain& terrain, const float* plane)
{
    std::pair<float, float> range;
    HWY_DYNAMIC_DISPATCH(rangeOnBlockLanes)(terrain, plane, range);
    return range;
}

} // namespace firnlight
#endif
