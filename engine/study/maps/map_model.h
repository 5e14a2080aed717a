#pragma once

#include "engine/radiation/surface/surface_light.h"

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
    /// The sky over a window alone, to learn its gaps before the work. Empty if it can have none.
    std::function<std::unique_ptr<SkyField>(const Window&, const Progress&)> skyOver;
    /// One standard deviation of the mean light on a tile's slopes, from that and the mean on open level ground.
    std::function<Grid(const Window& tile, Interval, const Grid& slopeWm2, const Grid& levelWm2)> uncertainty;
    bool absorbs = false, melts = false;
};

/// The usual model: TerrainLight under a clear sky (null) or a real one.
[[nodiscard]] MapModel terrainMapModel(const Dem& dem, const LightModel& model, SkySourcePtr sky, double stepSeconds);

/// Makes the model also map absorbed light, and with `melting` also melt. The DEM must outlive it.
void addSurface(MapModel& maps, const Dem& dem, const LightModel& model, const std::optional<Melting>& melting,
                double stepSeconds, const Progress& progress);

} // namespace firnlight
