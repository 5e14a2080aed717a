#pragma once

#include "engine/core/quantity.h"
#include "engine/radiation/maps/period_sum.h"
#include "engine/study/maps/map_model.h"
#include "engine/study/terrain.h"

namespace firnlight {

/// One map that a run makes of the light's sums.
struct MapOutput {
    MapInfo info;
    std::function<Grid(const LightSum&, Interval, const Window& tile)> make;
    std::string series;       ///< the name of the series that holds it, if any
    std::size_t variable = 0; ///< its place in that
};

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
    std::vector<MapOutput> outputs;

    /// A shard may be empty where the whole may not, so it leaves that verdict to `merge`.
    [[nodiscard]] bool isShard() const { return window != area.window; }
};

/// Where the parts of an output's series wait until all tiles are done.
[[nodiscard]] std::vector<Path> spoolsOf(const MapJob& job, const MapOutput& output);

/// Cuts the checkpoints of an interrupted run with larger tiles to these.
void adoptCheckpoints(const MapJob& job, const std::vector<Window>& tiles);

struct TileResult {
    LightSum sum;
    std::vector<float> coverage; ///< of each stretch
    double resumedShare = 0.0;   ///< of the period, that came from a checkpoint
};

/// Sums a tile over the whole period, going on from its checkpoint if it has one. It leaves checkpoints on the
/// way, when anything stops it, and with `saveWhenDone` at the end.
[[nodiscard]] TileResult sumTile(const MapJob& job, const Window& tile, bool saveWhenDone, const Progress& progress);

} // namespace firnlight
