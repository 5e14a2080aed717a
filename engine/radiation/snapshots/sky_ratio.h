#pragma once

#include "engine/radiation/model/slope_light.h"
#include "engine/radiation/snapshots/snapshot.h"

#include <span>

namespace firnlight {

/// A sun that grazes a surface more closely than this cosine of incidence tells little about the sky.
inline constexpr double grazingIncidence = 0.1;

/// Two programs never draw a shadow's edge through quite the same cells.
/// @param lit  1 in direct sun, else 0
[[nodiscard]] bool isAtShadowEdge(const Grid& lit, int col, int row) noexcept;

/// Each snapshot over the modelled clear sky of its instant and surface; noData where the snapshot has none.
/// On slopes, a cell in shadow, at a shadow's edge or under a grazing sun takes the ratio of well-lit cells nearby.
/// Nothing is computed until it is read. The DEM and the model are copied.
[[nodiscard]] std::vector<RasterPtr> skyRatios(const Dem& dem, const LightModel& model,
                                               std::span<const Snapshot> snapshots, Surface surface,
                                               std::size_t cacheBytes, const Progress& progress = {});

} // namespace firnlight
