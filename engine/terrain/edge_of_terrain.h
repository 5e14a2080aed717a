#pragma once

#include "engine/terrain/dem.h"

namespace firnlight {

/// The share of directions, from some points of `cells`, in which terrain beyond the DEM could lift the horizon above
/// 5 degrees: it still rises at the edge, or a ridge as high as the DEM's own would show from 1 km beyond that.
/// 0 for a window of over 20 km.
[[nodiscard]] double shareOfOpenEnds(const Dem& dem, const Window& cells, const Progress& progress = {});

} // namespace firnlight
