#pragma once

#include "engine/radiation/maps/terrain_light.h"

namespace firnlight {

/// A method's own part in mapping a period: the light on one tile.
struct MapModel {
    /// @param spareBytes  memory left over for caches
    using Maker =
        std::function<std::unique_ptr<WindowLight>(const Window& tile, std::size_t spareBytes, const Progress&)>;

    Maker make;
    std::string title = "Downward shortwave radiation";
    std::size_t bytesPerCell = 64; ///< of a tile, at the peak
    int marginCells = 0;           ///< by which it grows each tile, at that cost per cell
    bool hasParts = true;          ///< whether it tells direct, diffuse and reflected apart
    bool hasError = false;         ///< whether it gives a standard error
    /// Ends the message for a period with no usable day: "FILE covers START to END."
    std::string coverage;
};

/// The usual model: TerrainLight under a clear sky (null) or a real one.
[[nodiscard]] MapModel terrainMapModel(const Dem& dem, const LightModel& model, SkySourcePtr sky, double stepSeconds);

} // namespace firnlight
