#pragma once

#include "engine/radiation/maps/period_sum.h"
#include "engine/study/maps/map_model.h"
#include "engine/study/terrain.h"

namespace firnlight {

/// What all tiles of a mapping run have in common.
struct MapJob {
    const StudyArea& area;
    Window window; ///< that the results cover: the area, or one shard of it
    const MapModel& model;
    Schedule schedule;
    Average average;
    bool withParts;
    int shadowDays;
    std::size_t spareBytes;
    Path checkpoints;

    /// A shard may be empty where the whole may not, so it leaves that verdict to `merge`.
    [[nodiscard]] bool isShard() const { return window != area.window; }
};

/// Where a tile's part of the series waits until all tiles are done.
[[nodiscard]] Path spoolOf(const MapJob& job, const Window& tile);

struct TileResult {
    LightSum sum;
    double resumedShare = 0.0; ///< of the period, that came from a checkpoint
};

/// Sums a tile over the whole period, going on from its checkpoint if it has one. It leaves checkpoints on the
/// way, when it is cancelled, and with `saveWhenDone` at the end.
[[nodiscard]] TileResult sumTile(const MapJob& job, const Window& tile, bool saveWhenDone, const Progress& progress);

} // namespace firnlight
