#pragma once

#include "engine/radiation/kernels/light_kernel.h"

namespace firnlight {

/// How far a fitted part of the light may be from the equations, at the extremes of a block's height and sky index
/// together. Few cells lie there, and the errors change sign from cell to cell.
inline constexpr double fitToleranceWm2 = 2.0;

/// As addBlockLight(), and faster. The light on open ground varies little within a block, so it is worked out at a few
/// points and carried to the cells by polynomials. Steps that those do not fit are worked out for each cell.
void addSmoothLight(const BlockTerrain& terrain, const BlockSky& sky, std::span<const BlockStep> steps,
                    BlockSums& sums);

} // namespace firnlight
