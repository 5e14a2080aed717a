#pragma once

#include "engine/radiation/kernels/light_kernel.h"

#include <vector>

// The short form of addBlockLight(), for light that varies smoothly over a block.
namespace firnlight {

/// Light within a block, in a cell's height, and in its sky index, column and row counted from the block's middle.
struct CellFit {
    float constant = 0.0F, perHeight = 0.0F, perHeightSquared = 0.0F;
    float perIndex = 0.0F, perIndexSquared = 0.0F, perHeightAndIndex = 0.0F;
    float perRest = 0.0F;
    float perCol = 0.0F, perRow = 0.0F;
};

/// One time step. Its fits are for a surface that faces the sun, and include the weight.
struct FittedStep {
    float sunX = 0.0F, sunY = 0.0F, sunZ = 0.0F, weight = 0.0F;
    const std::uint64_t* open = nullptr;
    CellFit direct, circumsolar;
};

/// A run of steps under one state of the sky.
struct FittedLight {
    const float* index = nullptr; ///< null for a clear sky
    float middleIndex = 1.0F;
    /// What the sky index does not explain of the beam index; null where there is none.
    const float* rest = nullptr;
    float middleRest = 0.0F;
    bool withParts = true; ///< if not, the steps' `circumsolar` is passed over, and no sunshine is counted
    std::vector<FittedStep> steps;
    /// No shadow touches these, so they are summed over the steps before they reach the cells.
    CellFit isotropic, band, horizontal;
};

void addFittedLight(const BlockTerrain& terrain, const FittedLight& light, BlockSums& sums);

/// rest = beamIndex - slope * index
void restOnBlock(const BlockTerrain& terrain, const BlockSky& sky, float slope, BlockPlane& rest);

/// The least and greatest value on the block's cells; NaN if one of them is.
[[nodiscard]] std::pair<float, float> rangeOnBlock(const BlockTerrain& terrain, const float* plane);

} // namespace firnlight
