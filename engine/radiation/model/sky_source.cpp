#include "engine/radiation/model/sky_source.h"

namespace firnlight {

SkyState SkyField::at(UnixTime time, int col, int row) const
{
    const auto patch = std::make_unique_for_overwrite<SkyPatch>();
    fill(time, {col, row, 1, 1}, *patch);
    return {patch->index[0], patch->hasBeamIndex ? patch->beamIndex[0] : NAN,
            patch->hasExtraDiffuse ? patch->extraDiffuseWm2[0] : 0.0, patch->scalesSlopeLight};
}

} // namespace firnlight
