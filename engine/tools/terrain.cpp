#include "engine/study/maps/map_files.h"
#include "engine/study/maps/tile_plan.h"
#include "engine/sun/position.h"
#include "engine/terrain/shadows.h"
#include "engine/terrain/sky_view.h"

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
        m_shard.declare(declare);
    }

    void run(Run& run) override
    {
        constexpr std::size_t bytesPerCell = 40;
        const StudyArea area = m_terrain.open(run);
        const Window window = m_shard.rowsOf(area);
        const TilePlan plan = planTiles(area, window, bytesPerCell, 0, run.memoryBytes);
        std::vector<MapInfo> maps{
            {"slope", "Slope", "degrees"}, {"aspect", "Aspect", "degrees"}, {"sky_view", "Sky view", ""}};
        if (m_time)
            maps.push_back({"lit", "In direct sun", "", Interval{m_time->time, m_time->time}});
        MapFiles files(maps, area.dem.georef(), window, run);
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
            throw BadInput("no-data", m_terrain.files.front().string() +
                               " has only voids in the area. Check ‹dem-nodata›, or give another area.",
                           "dem");
        for (std::size_t i = 0; i < maps.size(); ++i)
            reportMap(maps[i], statistics[i], run);
    }

private:
    TerrainOptions m_terrain;
    std::optional<Moment> m_time;
    ShardOption m_shard;
};

const ToolRegistration<TerrainTool>
    registration({.name = "terrain",
                  .title = "Slope, aspect and sky view",
                  .help = "Maps slope, aspect and sky view, and the shadows of one instant.",
                  .category = "Maps"});

} // namespace
} // namespace firnlight
