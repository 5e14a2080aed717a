#pragma once

#include "engine/io/results/geotiff.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// A run's maps, each named after its quantity and written a tile at a time.
class MapFiles {
public:
    /// @param window  the part of `grid` that the maps cover
    MapFiles(std::vector<MapInfo> maps, const Georef& grid, const Window& window, const Run& run);

    /// @param tile  on the grid
    void write(std::size_t map, const Grid& values, const Window& tile);
    [[nodiscard]] std::vector<MapStatistics> finish();

private:
    std::vector<MapInfo> m_maps;
    Window m_window;
    const Run& m_run;
    std::vector<GeoTiffWriter> m_writers;
};

/// Adds what a run's report says of this map, if anything.
void reportMap(const MapInfo& info, const MapStatistics& statistics, Run& run);

} // namespace firnlight
