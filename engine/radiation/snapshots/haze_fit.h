#pragma once

#include "engine/radiation/model/slope_light.h"
#include "engine/radiation/snapshots/snapshot.h"

#include <span>

namespace firnlight {

/// The clear sky whose haze best explains the contrast between sunny and shaded slopes in the snapshots, each of
/// which keeps a brightness of its own. One ratio cannot carry haze through a day, as haze dims a low sun most and
/// brightens shadows.
///
/// Nothing if the model's haze was set, or if no other haze at least halves the misfit, as on a plain or under
/// patchy cloud. It looks at one part of the DEM, the nearest to its centre where the first snapshot has values.
[[nodiscard]] std::optional<ClearSky> fitHaze(const Dem& dem, const LightModel& model,
                                              std::span<const Snapshot> slopeSnapshots, const Progress& progress = {});

} // namespace firnlight
