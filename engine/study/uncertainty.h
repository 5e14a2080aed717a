#pragma once

#include "engine/study/maps/map_model.h"
#include "engine/study/radiation.h"

namespace firnlight {

/// Gives the maps their uncertainty. The DEM must outlive the model.
void addUncertainty(MapModel& model, const Dem& dem, const ClearSky& clearSky, SkyErrors errors);

/// One standard deviation of `light`, a mean over `interval` at a site.
[[nodiscard]] double uncertaintyAtWm2(const Site& site, Interval interval, const SlopeLight& light,
                                      const ClearSky& clearSky, const SkyErrors& errors);

/// What a source's uncertainty rests on, as a sentence.
[[nodiscard]] std::string basisOf(const Radiation& radiation, const SkyErrors& errors);

} // namespace firnlight
