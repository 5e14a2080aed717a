#pragma once

#include "engine/terrain/dem.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// The sharp snapshot among the run's results.
inline constexpr const char* demoSnapshotName = "snapshots/slope.tif";

/// Stages synthetic inputs for the tools snapshot, extrapolate and fuse, below snapshots/: a sharp snapshot and a
/// Sentinel-2 scene of the clear day, and coarse level snapshots and cloud fractions of the cloudy one.
/// @param cloudIndex  the demo's clear-sky index at a place and time
void addDemoSnapshots(const Dem& dem, Date clearDay, Date cloudyDay,
                      const std::function<double(GeoPoint, UnixTime)>& cloudIndex, const Run& run);

} // namespace firnlight
