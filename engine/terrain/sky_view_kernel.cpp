#include "engine/terrain/sky_view_kernel.h"

#include "engine/terrain/sky_view.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/terrain/sky_view_kernel.cpp"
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

/// The tangent of the horizon, and not below 0.
HWY_INLINE Floats horizonTangent(const HorizonRow& row, int i)
{
    const Tag d;
    const Floats cells = hn::LoadU(d, row.cellsM + i);
    Floats nearRise = hn::Zero(d); // per step
    for (int k = 0; k < row.nearCount; ++k) {
        const Floats left = hn::LoadU(d, row.nearM[k].values + i), right = hn::LoadU(d, row.nearM[k].values + i + 1);
        const Floats terrain = hn::MulAdd(right - left, hn::Set(d, row.nearM[k].share), left);
        nearRise = hn::Max(nearRise, (terrain - cells) * hn::Set(d, 1.0F / float(k + 1)));
    }
    Floats rise = hn::Zero(d);
    for (int side = 0; side < 2; ++side) {
        const Floats steps = hn::LoadU(d, row.horizonSteps + i + side);
        const Floats farRise = hn::IfThenElseZero(steps > hn::Set(d, float(HorizonRow::nearSteps)),
                                                  (hn::LoadU(d, row.horizonM + i + side) - cells) / steps);
        rise =
            hn::MulAdd(hn::Max(nearRise, farRise), hn::Set(d, side == 0 ? 1.0F - row.lineShare : row.lineShare), rise);
    }
    return rise * hn::Set(d, 1.0F / row.stepM);
}

void addSkyViewTermLanes(const HorizonRow& row, SkyViewKind kind, float* sums)
{
    const Tag d;
    const Floats one = hn::Set(d, 1.0F);
    for (int i = 0; i < HorizonRow::cells; i += int(hn::Lanes(d))) {
        Floats tangent = horizonTangent(row, i), term = one;
        if (kind == SkyViewKind::Slope) {
            const Floats a = hn::LoadU(d, row.normalA + i), b = hn::LoadU(d, row.normalB + i);
            const Floats cosSlope = hn::Sqrt(hn::Max(one - a * a - b * b, hn::Set(d, 1e-8F)));
            const Floats facing = hn::MulAdd(a, hn::Set(d, row.viewA), b * hn::Set(d, row.viewB));
            tangent = hn::Max(tangent, hn::Neg(facing) / cosSlope);
            const Floats sinSquared = one / hn::MulAdd(tangent, tangent, one); // of the horizon's zenith angle
            const Floats zenithAngle = hn::Set(d, float(pi / 2)) - hn::Atan(d, tangent);
            term = hn::MulAdd(cosSlope, sinSquared, facing * hn::NegMulAdd(tangent, sinSquared, zenithAngle));
        } else {
            const Floats secantSquared = hn::MulAdd(tangent, tangent, one);
            term = kind == SkyViewKind::Level ? one / secantSquared : one - tangent / hn::Sqrt(secantSquared);
        }
        hn::StoreU(hn::LoadU(d, sums + i) + term, d, sums + i);
    }
}

} // namespace
} // namespace firnlight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace firnlight {

HWY_EXPORT(addSkyViewTermLanes);

void addSkyViewTerm(const HorizonRow& row, SkyViewKind kind, float* sums)
{
    HWY_DYNAMIC_DISPATCH(addSkyViewTermLanes)(row, kind, sums);
}

} // namespace firnlight
#endif
