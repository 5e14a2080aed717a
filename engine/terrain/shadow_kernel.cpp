#include "engine/terrain/shadow_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/terrain/shadow_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace firnlight::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, 16>;
using Floats = hn::Vec<Tag>;

HWY_INLINE Floats lifted(Between row, Lift lift, int i, Floats positions)
{
    const Tag d;
    const Floats left = hn::LoadU(d, row.values + i), right = hn::LoadU(d, row.values + i + 1);
    return hn::MulAdd(right - left, hn::Set(d, row.share), left) +
           hn::MulAdd(positions, hn::Set(d, lift.perColM), hn::Set(d, lift.firstM));
}

void raiseShadowLanes(float* topsM, Between terrainM, Lift lift, int count)
{
    const Tag d;
    const int lanes = int(hn::Lanes(d));
    Floats positions = hn::Iota(d, 0);
    for (int i = 0; i < count; i += lanes, positions += hn::Set(d, float(lanes))) {
        const Floats tops = hn::LoadU(d, topsM + i), raised = hn::Max(tops, lifted(terrainM, lift, i, positions));
        hn::StoreU(hn::IfThenElse(positions < hn::Set(d, float(count)), raised, tops), d, topsM + i);
    }
}

void testShadowLanes(const ShadowTest& test, int count, std::uint64_t* words, std::size_t wordStride)
{
    const Tag d;
    const ShadowTest row = test;
    const int lanes = int(hn::Lanes(d));
    Floats positions = hn::Iota(d, 0);
    for (int first = 0; first < count; first += 64, words += wordStride) {
        std::uint64_t word = 0;
        for (int bit = 0; bit < 64; bit += lanes, positions += hn::Set(d, float(lanes))) {
            const int i = first + bit;
            const Floats cells = hn::LoadU(d, row.cellsM + i) + hn::MulAdd(positions, hn::Set(d, row.cellLift.perColM),
                                                                           hn::Set(d, row.cellLift.firstM));
            const Floats left = hn::LoadU(d, row.topsM.values + i), right = hn::LoadU(d, row.topsM.values + i + 1);
            const Floats tops = hn::MulAdd(right - left, hn::Set(d, row.topsM.share), left);
            std::uint64_t open = 0;
            hn::StoreMaskBits(d, cells >= hn::Max(tops, lifted(row.previousRowM, row.previousLift, i, positions)),
                              reinterpret_cast<std::uint8_t*>(&open));
            word |= open << bit;
        }
        *words = word;
    }
}

/// Swaps the two off-diagonal quarters of each square of 2 x Half bits.
template <int Half>
HWY_INLINE void swapQuarters(std::uint64_t* rows)
{
    constexpr std::uint64_t lowHalves = ~std::uint64_t{0} / ((std::uint64_t{1} << Half) + 1);
    const hn::CappedTag<std::uint64_t, Half> d;
    for (int square = 0; square < 64; square += 2 * Half)
        for (int row = square; row < square + Half; row += int(hn::Lanes(d))) {
            const auto upper = hn::LoadU(d, rows + row), lower = hn::LoadU(d, rows + row + Half);
            const auto differing = (hn::ShiftRight<Half>(upper) ^ lower) & hn::Set(d, lowHalves);
            hn::StoreU(upper ^ hn::ShiftLeft<Half>(differing), d, rows + row);
            hn::StoreU(lower ^ differing, d, rows + row + Half);
        }
    if constexpr (Half > 1)
        swapQuarters<Half / 2>(rows);
}

void transposeBitsLanes(const std::uint64_t* from, std::uint64_t* to)
{
    hwy::CopyBytes<64 * sizeof(std::uint64_t)>(from, to);
    swapQuarters<32>(to);
}

} // namespace
} // namespace firnlight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace firnlight {

HWY_EXPORT(raiseShadowLanes);
HWY_EXPORT(testShadowLanes);
HWY_EXPORT(transposeBitsLanes);

void raiseShadow(float* topsM, Between terrainM, Lift lift, int count)
{
    HWY_DYNAMIC_DISPATCH(raiseShadowLanes)(topsM, terrainM, lift, count);
}

void testShadow(const ShadowTest& row, int count, std::uint64_t* words, std::size_t wordStride)
{
    HWY_DYNAMIC_DISPATCH(testShadowLanes)(row, count, words, wordStride);
}

void transposeBits(const std::uint64_t* from, std::uint64_t* to)
{
    HWY_DYNAMIC_DISPATCH(transposeBitsLanes)(from, to);
}

} // namespace firnlight
#endif
