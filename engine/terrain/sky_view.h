#pragma once

#include "engine/terrain/slope.h"

namespace firnlight {

enum class SkyViewKind {
    Slope,      ///< V of Dozier & Frew (1990), on each cell's own slope
    Level,      ///< V of a level sensor under the cell's horizon
    SolidAngle, ///< Viso of Zaksek et al. (2011)
};

/// The sky view of each cell of the relief's window, from its horizon in 32 directions; noData in voids.
/// @param band  if set, gets Horizon::band() of each cell's slope
[[nodiscard]] Grid skyView(const Relief& relief, const Normals& normals, SkyViewKind kind,
                           const Progress& progress = {}, Grid* band = nullptr);

} // namespace firnlight
