#include "engine/study/maps/map_set.h"
#include "engine/study/maps/tile_plan.h"
#include "engine/sun/position.h"
#include "engine/terrain/shadows.h"
#include "engine/terrain/sky_view.h"
#include "engine/tools/options/map_options.h"

namespace firnlight {
namespace {

class TerrainTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        m_terrain.declare(declare);
        declare.group("Period");
        declare(m_time, {.name = "time", .help = "Also map which cells are in direct sun at this instant"});
        declare.group("Computer");
        declareShard(declare, m_shard);
    }

    void run(Run& run) override
    {
        constexpr std::size_t bytesPerCell = 40;
        const StudyArea area = m_terrain.open(run.progress);
        const Window window = rowsOf(area, m_shard);
        const TilePlan plan = planTiles(area, window, bytesPerCell, 0, run.memoryBytes);
        std::vector<MapInfo> maps{MapInfo::of("slope"), MapInfo::of("aspect"), MapInfo::of("sky_view")};
        if (m_time)
            maps.push_back(MapInfo::of("lit", Interval{m_time->time, m_time->time}));
        MapSet files(maps, area.dem.georef(), window, run);
        for (const Window& tile : plan.tiles) {
            const Progress progress = run.progress.part(double(tile.cells()) / double(plan.cells), "Tracing horizons");
            const auto write = [&](std::size_t map, Grid values) {
                area.maskOutside(values, tile);
                files.write(map, values, tile);
            };
            const Relief relief(area.dem, tile, progress.part(0.2));
            SlopeMaps slopes = slopeAndAspect(relief);
            write(0, std::move(slopes.slopeDeg));
            write(1, std::move(slopes.aspectDeg));
            const Normals normals = surfaceNormals(relief);
            write(2, skyView(relief, normals, SkyViewKind::Slope, progress.part(0.8)));
            if (m_time) {
                const Vec3 sun = sunAt(m_time->time).direction;
                write(3, litMap(relief, normals, ShadowCaster(relief).cast(sun), sun));
            }
        }
        const std::vector<MapStatistics> statistics = files.finish();
        if (statistics[0].cells == 0 && window == area.window)
            throw BadInput("no-data",
                           m_terrain.files.front().string() +
                               " has only voids in the area. Check ‹dem-nodata›, or give another area.",
                           "dem");
        for (std::size_t i = 0; i < maps.size(); ++i)
            reportMap(maps[i], statistics[i], run);
    }

private:
    TerrainOptions m_terrain;
    std::optional<Moment> m_time;
    std::optional<std::string> m_shard;
};

const ToolRegistration<TerrainTool>
    registration({.name = "terrain",
                  .title = "Slope, aspect and sky view",
                  .help = "Maps slope, aspect and sky view, and the shadows of one instant.",
                  .category = "Maps"});

} // namespace
} // namespace firnlight
