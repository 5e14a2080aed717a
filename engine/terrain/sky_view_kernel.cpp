#include "engine/terrain/sky_view_kernel.h"

#include "engine/atmosphere/sky_shape.h"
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

void findHorizonTangentsLanes(const HorizonRow& row, HorizonTangents& tangents)
{
    for (int i = 0; i < HorizonRow::cells; i += int(hn::Lanes(Tag())))
        hn::StoreU(horizonTangent(row, i), Tag(), &tangents[i]);
}

/// The squared sine of the horizon's zenith angle.
HWY_INLINE Floats sinSquared(Floats tangent)
{
    const Floats one = hn::Set(Tag(), 1.0F);
    return one / hn::MulAdd(tangent, tangent, one);
}

void addSkyViewTermsLanes(const HorizonPair& pair, SkyViewKind kind, float* sums, float* band)
{
    const Tag d;
    const Floats one = hn::Set(d, 1.0F);
    for (int i = 0; i < HorizonRow::cells; i += int(hn::Lanes(d))) {
        Floats ahead = hn::LoadU(d, &pair.ahead[i]), behind = hn::LoadU(d, &pair.behind[i]), terms = one;
        if (band) {
            const Floats facing = hn::MulAdd(hn::LoadU(d, pair.normalA + i), hn::Set(d, pair.viewA),
                                             hn::LoadU(d, pair.normalB + i) * hn::Set(d, pair.viewB));
            const Floats hidden =
                hn::IfThenElse(facing > hn::Zero(d), ahead, behind) * hn::Set(d, float(1.0 / horizonBandTangent));
            hn::StoreU(hn::MulAdd(hn::Abs(facing), hn::Max(one - hidden, hn::Zero(d)), hn::LoadU(d, band + i)), d,
                       band + i);
        }
        if (kind == SkyViewKind::Slope) {
            const Floats a = hn::LoadU(d, pair.normalA + i), b = hn::LoadU(d, pair.normalB + i);
            const Floats cosSlope = hn::Sqrt(hn::Max(one - a * a - b * b, hn::Set(d, 1e-8F)));
            const Floats facing = hn::MulAdd(a, hn::Set(d, pair.viewA), b * hn::Set(d, pair.viewB));
            const Floats ownRise = facing / cosSlope;
            ahead = hn::Max(ahead, hn::Neg(ownRise));
            behind = hn::Max(behind, ownRise);
            const Floats openAhead = sinSquared(ahead), openBehind = sinSquared(behind);
            // The slope faces the two with opposite signs, so only the difference of their zenith angles counts.
            const Floats angles = hn::Atan(d, (behind - ahead) / hn::MulAdd(ahead, behind, one));
            terms = hn::MulAdd(cosSlope, openAhead + openBehind,
                               facing * (angles + hn::MulSub(behind, openBehind, ahead * openAhead)));
        } else if (kind == SkyViewKind::Level) {
            terms = sinSquared(ahead) + sinSquared(behind);
        } else {
            terms = one - ahead * hn::Sqrt(sinSquared(ahead)) + one - behind * hn::Sqrt(sinSquared(behind));
        }
        hn::StoreU(hn::LoadU(d, sums + i) + terms, d, sums + i);
    }
}

} // namespace
} // namespace firnlight::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace firnlight {

HWY_EXPORT(findHorizonTangentsLanes);
HWY_EXPORT(addSkyViewTermsLanes);

void findHorizonTangents(const HorizonRow& row, HorizonTangents& tangents)
{
    HWY_DYNAMIC_DISPATCH(findHorizonTangentsLanes)(row, tangents);
}

void addSkyViewTerms(const HorizonPair& pair, SkyViewKind kind, float* sums, float* band)
{
    HWY_DYNAMIC_DISPATCH(addSkyViewTermsLanes)(pair, kind, sums, band);
}

} // namespace firnlight
#endif
