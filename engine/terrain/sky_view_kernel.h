#pragma once

#include "engine/terrain/shadow_kernel.h"

#include <array>

namespace firnlight {

enum class SkyViewKind;

/// 64 cells of one row, looking in one direction.
struct HorizonRow {
    static constexpr int cells = 64;
    /// The nearest terrain is read on each cell's own ray; the hulls of the lines beside it serve for the rest.
    static constexpr int nearSteps = 8;

    const float* cellsM = nullptr;
    std::array<Between, nearSteps> nearM{}; ///< one step away, two steps away, and so on
    int nearCount = 0;
    /// The horizon of each line: how many steps away, and how high after the Earth's curve.
    /// Cell i lies `lineShare` of the way from line i to line i + 1.
    const float* horizonSteps = nullptr;
    const float* horizonM = nullptr;
    float lineShare = 0.0F;
    float stepM = 1.0F;
};

/// The tangent of each cell's horizon, and not below 0.
using HorizonTangents = std::array<float, HorizonRow::cells>;

void findHorizonTangents(const HorizonRow& row, HorizonTangents& tangents);

/// The same cells, looking in one direction and in its opposite.
struct HorizonPair {
    const HorizonTangents &ahead, &behind;
    /// The level part of each cell's normal, and the direction ahead, in the same two axes.
    const float* normalA = nullptr;
    const float* normalB = nullptr;
    float viewA = 0.0F, viewB = 0.0F;
};

/// Adds both directions' terms of the sky view to `sums`, and those of the horizon's band to `band`, unless that is
/// null.
void addSkyViewTerms(const HorizonPair& pair, SkyViewKind kind, float* sums, float* band);

} // namespace firnlight
