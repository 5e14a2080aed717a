#pragma once

#include "engine/core/raster_source.h"
#include "engine/terrain/dem.h"

#include <string>
#include <vector>

namespace firnlight {

struct DemTile {
    std::string name; ///< for messages
    RasterPtr elevationsM;
};

/// Tiles and surveys as one DEM, on the finest one's grid. Where they overlap the finest wins, and of equally fine
/// ones the first. A coarser one is bent to meet a finer one without a step.
[[nodiscard]] RasterPtr joinedTerrain(std::vector<DemTile> tiles, const Progress& progress);

/// Whether each covers nearly all of the other, as two surveys do and tiles never.
[[nodiscard]] bool coverSameGround(const Georef& a, const Georef& b);

/// The side of a square as large as the central cell, on the ground.
[[nodiscard]] double cellSizeM(const Georef& grid);

/// Whether `outer` is at least as coarse as `inner`, holds all of it, and reaches well beyond it.
[[nodiscard]] bool surrounds(const Dem& outer, const Dem& inner);

struct SurroundedTerrain {
    RasterPtr elevationsM; ///< on the DEM's grid, grown by as much on opposite sides
    Window own;            ///< where the DEM lies on that
};

/// `dem` set into the terrain around it, as far as that can cast shadows on it. The terrain also fills its voids.
[[nodiscard]] SurroundedTerrain surrounded(const RasterPtr& dem, const RasterPtr& surroundings);

} // namespace firnlight
