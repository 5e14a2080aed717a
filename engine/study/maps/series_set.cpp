#include "engine/study/maps/series_set.h"

#include "engine/terrain/sky_view.h"

#include <map>

namespace firnlight {
namespace {

struct Pending {
    SeriesLayout layout;
    std::vector<Path> spools;
};

void addTerrain(const MapJob& job, const std::vector<Window>& tiles, Pending& series, const Progress& progress)
{
    const std::size_t first = series.layout.variables.size();
    for (const char* name : {"elevation", "slope", "aspect", "sky_view"})
        series.layout.variables.push_back(MapInfo::of(name));
    series.layout.fixedMaps = series.layout.variables.size() - first;
    SeriesSpool spool(series.spools.emplace_back(job.checkpoints / "terrain"), series.layout.georef.bounds());
    for (const Window& tile : tiles) {
        std::size_t variable = first;
        const auto add = [&](Grid values) {
            job.area.maskOutside(values, tile);
            spool.add(0, values, tile.col - job.window.col, tile.row - job.window.row, variable++);
        };
        const Relief relief(job.area.dem, tile, progress);
        SlopeMaps slopes = slopeAndAspect(relief);
        add(job.area.dem.read(tile));
        add(std::move(slopes.slopeDeg));
        add(std::move(slopes.aspectDeg));
        add(skyView(relief, surfaceNormals(relief), SkyViewKind::Slope, progress));
    }
}

} // namespace

void writeAllSeries(const MapJob& job, const std::vector<Window>& tiles, const SeriesLayout& layout, Outputs& outputs,
                    const Progress& progress)
{
    std::map<std::string, Pending> all;
    for (const MapOutput& output : job.outputs)
        if (!output.series.empty()) {
            Pending& series = all.try_emplace(output.series, Pending{layout}).first->second;
            series.layout.variables.push_back(output.info);
            std::ranges::copy(spoolsOf(job, output), std::back_inserter(series.spools));
        }
    if (all.contains("components"))
        addTerrain(job, tiles, all["components"], progress.part(0.0));
    for (const MapOutput& output : job.outputs)
        if (!output.series.empty() && output.variable == 0)
            outputs.addSeries(output.series, all[output.series].layout, all[output.series].spools,
                              progress.part(1.0 / double(all.size())));
}

} // namespace firnlight
