#include "engine/io/results/results.h"

#include "engine/core/error.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/results/table_file.h"

namespace firnlight {

bool Results::hasTable(const std::string& name) const
{
    std::error_code ignored;
    return m_tables.contains(name) || std::filesystem::exists(m_folder / (name + ".csv"), ignored);
}

ResultMap Results::map(const std::string& name) const
{
    if (m_maps.contains(name))
        return m_maps.at(name);
    const Path file = m_folder / (name + ".tif");
    const std::optional<MapInfo> info = readMapInfo(file);
    if (!info)
        throw BadInput("damaged-file", file.string() + " was changed by another program. Run its tool again.").in(file);
    return {*info, openRaster(file).values};
}

std::shared_ptr<const MapSeries> Results::series(const std::string& name) const
{
    return m_series.contains(name) ? m_series.at(name) : std::make_shared<SeriesReader>(m_folder / (name + ".nc"));
}

Table Results::table(const std::string& name, const Progress& progress) const
{
    return m_tables.contains(name) ? m_tables.at(name) : readTable(m_folder / (name + ".csv"), progress);
}

} // namespace firnlight
