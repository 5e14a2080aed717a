#include "engine/study/maps/map_set.h"

namespace firnlight {

MapSet::MapSet(const std::vector<MapInfo>& maps, const Georef& grid, const Window& window, const Work& work)
    : m_window(window), m_progress(work.progress)
{
    for (const MapInfo& info : maps)
        m_writers.push_back(work.outputs->beginMap(info, grid.cropped(window)));
}

void MapSet::write(std::size_t map, const Grid& values, const Window& tile)
{
    m_progress.throwIfCancelled();
    m_writers[map]->write(values, tile.col - m_window.col, tile.row - m_window.row);
}

std::vector<MapStatistics> MapSet::finish()
{
    std::vector<MapStatistics> statistics;
    for (const auto& writer : m_writers)
        statistics.push_back(writer->finish());
    return statistics;
}

} // namespace firnlight
