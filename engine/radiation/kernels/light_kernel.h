#pragma once

#include "engine/atmosphere/sky_shape.h"

#include <array>
#include <cstdint>
#include <span>

// The vector loops that add up light on a block of 64 x 64 cells. Every plane is aligned to 64 bytes.
namespace firnlight {

/// One cache line longer than its cells, so that the same cell of several planes does not compete for one cache set.
using BlockPlane = std::array<float, std::size_t{64} * 64 + 16>;

/// The terrain of a block; 0 in voids.
struct BlockTerrain {
    alignas(64) BlockPlane height; ///< from -1 at the block's lowest cell to 1 at its highest
    alignas(64) BlockPlane normalX, normalY, normalZ;
    int cols = 0, rows = 0;
};

/// Sums over time. The sky view and the albedo are applied to them afterwards.
struct BlockSums {
    alignas(64) BlockPlane direct, circumsolar, isotropic, band, horizontal, sunshine;
};

/// A clear-sky term within a block: quadratic in height, and linear in mu's difference from the block's middle.
struct BlockTerm {
    float constant = 0.0F, perHeight = 0.0F, perHeightSquared = 0.0F, perMu = 0.0F;
};

/// One time step on one block.
struct BlockStep {
    float sunX = 0.0F, sunY = 0.0F, sunZ = 0.0F;
    float mu = 0.0F, muPerCol = 0.0F, muPerRow = 0.0F; ///< about the block's middle
    BlockTerm beam, diffuse;
    float topWm2 = 1.0F, perTopWm2 = 1.0F;
    float weight = 0.0F;
    const std::uint64_t* open = nullptr; ///< the block's rows of the SunMask
    PerezSun perez;                      ///< for that model only
};

/// What varies from cell to cell, and is the same for a run of steps. Null where it does not apply.
struct BlockSky {
    const float* clearBeamWm2 = nullptr; ///< with the next, replaces the steps' terms
    const float* clearDiffuseWm2 = nullptr;
    const float* gain = nullptr;
    const float* index = nullptr; ///< this and the next two as in SkyState
    const float* beamIndex = nullptr;
    const float* extraDiffuseWm2 = nullptr;
    DiffuseModel diffuse = DiffuseModel::Isotropic;
    bool scalesSlopeLight = false;
    bool withParts = true; ///< if not, `direct` may take in the circumsolar light, and `sunshine` means nothing
};

/// Clear sky, cloud, split, shadow and incidence in one pass; the vector form of underSky() and lightOnSlope().
void addBlockLight(const BlockTerrain& terrain, const BlockSky& sky, std::span<const BlockStep> steps, BlockSums& sums);

/// The air over each cell of a block, where rasters of aerosol or water make it vary.
struct BlockAir {
    alignas(64) BlockPlane pressureRatio, beta, waterCm;
    alignas(64) BlockPlane beamWm2, diffuseWm2;
};

/// The vector form of clearSkyYang(): fills the last two planes from the first three.
void yangOnBlock(const BlockStep& step, int rows, BlockAir& air);

} // namespace firnlight
