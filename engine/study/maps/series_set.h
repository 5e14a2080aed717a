#pragma once

#include "engine/io/results/outputs.h"
#include "engine/study/maps/tile_work.h"

namespace firnlight {

/// Joins the spools of a finished job into its series. That of the light's parts also gets the terrain.
/// @param layout  the grid, times and coverage of them all
void writeAllSeries(const MapJob& job, const std::vector<Window>& tiles, const SeriesLayout& layout, Outputs& outputs,
                    const Progress& progress);

} // namespace firnlight
