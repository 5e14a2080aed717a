#include "engine/study/maps/map_files.h"

#include "engine/io/results/qgis_style.h"

namespace firnlight {

MapFiles::MapFiles(std::vector<MapInfo> maps, const Georef& grid, const Window& window, const Run& run)
    : m_maps(std::move(maps)), m_window(window), m_run(run)
{
    for (const MapInfo& info : m_maps)
        m_writers.emplace_back(run.stage(info.quantity + ".tif"), grid.cropped(window), info);
}

void MapFiles::write(std::size_t map, const Grid& values, const Window& tile)
{
    m_run.progress.throwIfCancelled();
    m_writers[map].write(values, tile.col - m_window.col, tile.row - m_window.row);
}

std::vector<MapStatistics> MapFiles::finish()
{
    std::vector<MapStatistics> statistics;
    for (std::size_t i = 0; i < m_maps.size(); ++i) {
        statistics.push_back(m_writers[i].finish());
        OutputFile style(m_run.stage(m_maps[i].quantity + ".qml"));
        style.write(formatQgisStyle(m_maps[i], statistics.back()));
        style.close();
    }
    return statistics;
}

void reportMap(const MapInfo& info, const MapStatistics& statistics, Run& run)
{
    if (info.quantity == "slope")
        run.report.update({{"cells", statistics.cells}, {"mean_slope", statistics.mean}});
    if (info.quantity == "sky_view")
        run.report["mean_sky_view"] = statistics.mean;
    if (info.quantity == "lit")
        run.report["lit_percent"] = 100.0 * statistics.mean;
    if (info.quantity != "dssr")
        return;
    if (info.period)
        run.report.update({{"start", formatIsoTime(info.period->start)}, {"end", formatIsoTime(info.period->end)}});
    run.report.update({{"unit", info.unit},
                       {"cells", statistics.cells},
                       {"mean", statistics.mean},
                       {"min", statistics.min},
                       {"max", statistics.max}});
}

} // namespace firnlight
