#pragma once

#include "engine/radiation/model/light_maps.h"
#include "engine/radiation/model/slope_light.h"
#include "engine/terrain/relief.h"

namespace firnlight {

struct TraceSettings {
    int photons = 200; ///< for each cell; at least 2
    int seed = 1;
};

/// For each cell of the mesh, at the peak; the mesh also covers Relief::nearMargin cells around the window.
inline constexpr std::size_t traceBytesPerCell = 160;

/// The clear sky's light on the relief's window at one instant [W/m2], by Monte Carlo, with its standard error.
///
/// The physics is that of LESS (Qi et al. 2019, Remote Sensing of Environment 221, 695-706): Lambertian triangles,
/// any number of bounces, and no air between the slopes. Photons are followed backwards from each cell, which by
/// reciprocity gives the same means, wastes none on ground outside the window, and does not mind a low sun.
/// Ground beyond the DEM is level and unshaded. `sunshine` is the lit share of each cell.
/// A cell's photons depend on the seed and on its column and row alone.
[[nodiscard]] LightMaps tracePhotons(const Relief& relief, const LightModel& model, UnixTime time,
                                     const TraceSettings& settings, const Progress& progress = {});

} // namespace firnlight
