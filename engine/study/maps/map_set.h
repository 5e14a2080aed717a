#pragma once

#include "engine/study/work.h"

namespace firnlight {

/// Several maps of one window, written a tile at a time.
class MapSet {
public:
    /// @param window  the part of `grid` that the maps cover
    MapSet(const std::vector<MapInfo>& maps, const Georef& grid, const Window& window, const Work& work);

    /// @param tile  on the grid
    void write(std::size_t map, const Grid& values, const Window& tile);
    std::vector<MapStatistics> finish();

private:
    Window m_window;
    Progress m_progress;
    std::vector<std::unique_ptr<MapWriter>> m_writers;
};

} // namespace firnlight
